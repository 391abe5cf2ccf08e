/** A sheet's cells as they go into a file. */
import { calculatorOf } from '../calc/attached.ts';
import { SIMULATED } from '../calc/graph.ts';
import { type Column, isNumeric } from '../catalog.ts';
import { csvField } from '../csv.ts';
import type { Job } from '../job.ts';
import type { Locale } from '../locale/locale.ts';
import { showValue } from '../locale/show-value.ts';
import { type Value, valueText } from '../values/value.ts';
import type { Grid } from './grid.ts';
import { labelFor, longLists, shownColumn, withLabels } from './labels.ts';
import type { RowId } from './row-store.ts';

const NUMERAL = /^-?[\d.]+(?:e[+-]?\d+)?$/i;

/** The rows and columns to write. With `asShown`, lists give their labels, and columns their translated names. */
export interface Block {
  grid: Grid;
  rows: ArrayLike<RowId>;
  columns: readonly Column[];
  asShown: boolean;
}

/** Of these rows, those that are not marked for deletion. */
export function keptRows({ data }: Grid, count: number, rowAt: (index: number) => RowId | undefined): Uint32Array {
  const rows = new Uint32Array(count);
  let length = 0;
  for (let index = 0; index < count; index++) {
    const row = rowAt(index);
    if (row !== undefined && data.log.rows.get(row)?.op !== 'delete') rows[length++] = row;
  }
  return rows.subarray(0, length);
}

/** Each is named as the file will have it. */
export function exportedColumns({ grid, rows, columns, asShown }: Block): Column[] {
  const first = Array.from({ length: Math.min(rows.length, 20) }, (_, index) => rows[index] as RowId);
  return columns.map((column) => {
    const isSimulated = first.some((row) => (calculatorOf(grid.data)?.outcome(row, column)?.marks ?? 0) & SIMULATED);
    const name = (asShown ? column.label : column.name) + (isSimulated ? ' (simulated)' : '');
    return { ...shownColumn(asShown ? column : { ...column, list: undefined }), name, label: name };
  });
}

export function exportedRows(
  { grid: { data }, rows, columns, asShown }: Block,
  from: number,
  count: number,
): Job<Value[][]> {
  return withLabels(data.stored, function* () {
    if (longLists(data.stored).length > 0) calculatorOf(data)?.touch('labels');
    const values: Value[][] = [];
    for (let index = from; index < Math.min(rows.length, from + count); index++) {
      if (index % 100 === 0) yield index / rows.length;
      values.push(
        columns.map((column) => {
          const value = data.value(rows[index] as RowId, column.name);
          return (asShown ? labelFor(column, value) : undefined) ?? value;
        }),
      );
    }
    return values;
  });
}

/** With a locale, numbers have its decimal sign, as a spreadsheet on this computer expects. */
export function csvLine(columns: readonly Column[], row: readonly Value[], separator: string, locale?: Locale): string {
  const fields = columns.map((column, place) => {
    const text = valueText(row[place] ?? null);
    const isNumber = text !== null && isNumeric(column.type) && NUMERAL.test(text);
    const isTyped = isNumber || column.type.kind === 'boolean';
    return csvField(text !== null && isTyped && locale ? showValue(column, text, locale) : text, !isNumber, separator);
  });
  return `${fields.join(separator)}\r\n`;
}
