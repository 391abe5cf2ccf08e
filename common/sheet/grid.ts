import type { Column } from '../catalog.ts';
import { formatCount } from '../counts.ts';
import { DbeditError } from '../errors.ts';
import { MAX_GESTURE_CELLS } from '../limits.ts';
import type { Locale } from '../locale/locale.ts';
import { showValue } from '../locale/show-value.ts';
import { type Input, isDefault, valueText } from '../values/value.ts';
import type { Layout } from '../workbook.ts';
import { labelFor, shownColumn } from './labels.ts';
import type { RowId } from './row-store.ts';
import { type Cell, cellCount, type Range } from './selection.ts';
import type { SheetData } from './sheet-data.ts';
import type { View } from './view.ts';

/** A sheet as it was shown at one moment, which is what gives a selection its meaning. */
export interface Grid {
  data: SheetData;
  view: View;
  columns: readonly Column[];
  locale: Locale;
}

export interface Place {
  row: RowId;
  column: Column;
}

export function placeOf({ view, columns }: Pick<Grid, 'view' | 'columns'>, cell: Cell): Place | null {
  const [row, column] = [view.rowAt(cell.row), columns[cell.column]];
  return row === undefined || !column ? null : { row, column };
}

/** The text that an editor starts with and the clipboard gets. */
export function textOf(column: Column, input: Input | undefined, locale: Locale): string {
  if (input === undefined || isDefault(input)) return '';
  return (
    labelFor(column, input) ??
    (typeof input === 'string' ? showValue(shownColumn(column), input, locale) : (valueText(input) ?? ''))
  );
}

/** What could not be read stays to the letter. */
export function cellText(data: SheetData, { row, column }: Place, locale: Locale, maxLength?: number): string {
  const edit = data.log.rows.get(row)?.cells.get(column.name);
  if (edit?.problem && edit.typed !== undefined && data.results?.shown(row, column) === undefined) return edit.typed;
  return textOf(column, data.current(row, column.name, maxLength), locale);
}

/** All the columns in the layout's order, the hidden ones too. */
export function arrangedColumns<Named extends { name: string }>(columns: readonly Named[], layout: Layout): Named[] {
  const positions = new Map(layout.columns.map(({ name }, position) => [name, position]));
  const positionOf = (column: Named): number => positions.get(column.name) ?? positions.size;
  return columns.toSorted((a, b) => positionOf(a) - positionOf(b));
}

export function visibleColumns(columns: readonly Column[], layout: Layout): Column[] {
  const hidden = new Set(layout.columns.filter((column) => column.hidden).map((column) => column.name));
  const visible = arrangedColumns(columns, layout).filter((column) => !hidden.has(column.name));
  return visible.length > 0 ? visible : [...columns];
}

export function checkGestureSize(cells: number): void {
  if (cells <= MAX_GESTURE_CELLS) return;
  const [asked, limit] = [cells, MAX_GESTURE_CELLS].map(formatCount);
  throw new DbeditError(
    'invalid',
    `That is ${asked} cells, and one step can take ${limit}. Do it in parts, or in a SQL sheet.`,
  );
}

export function totalCells(ranges: Range[]): number {
  return ranges.reduce((sum, range) => sum + cellCount(range), 0);
}
