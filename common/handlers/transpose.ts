import type { Value } from '../values/value.ts';
import type { Target } from './target.ts';

export interface Table<Cell = Value> {
  columns: string[];
  rows: Cell[][];
}

/** A result as its target wants it: as it is, or with a row for each of its columns. */
export function transposed<Cell>(table: Table<Cell>, { transpose }: Target): Table<Cell | string | null> {
  const { columns, rows } = table;
  if (transpose === 'never' || (transpose === 'auto' && rows.length !== 1)) return table;
  const heads = rows.length === 1 ? ['Value'] : rows.map((_, index) => `Value ${index + 1}`);
  return {
    columns: ['Name', ...heads],
    rows: columns.map((name, index) => [name, ...rows.map((row) => row[index] ?? null)]),
  };
}
