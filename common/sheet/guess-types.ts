import type { Column } from '../catalog.ts';
import { type Chunk, cellOf } from '../chunk.ts';

const NUMERAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]\d+)?$/;

/**
 * SQLite gives an expression no type. Where its first values are all numbers, it is shown, sorted and summed as
 * numbers. A column that can be written keeps taking any text.
 */
export function guessTypes(columns: Column[], first: Chunk): void {
  for (const [index, column] of columns.entries()) {
    const [{ type }, packed] = [column, first.columns[index]];
    if (type.name !== '' || type.kind !== 'text' || column.canUpdate || column.canInsert || column.list || !packed)
      continue;
    const values = Array.from({ length: first.rowCount }, (_, row) => cellOf(packed, row, 40)).filter(
      (value) => value !== null,
    );
    if (values.length > 0 && values.every((value) => typeof value === 'string' && NUMERAL.test(value)))
      column.type = { ...type, kind: 'decimal' };
  }
}
