import type { Column } from '../../common/catalog.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { formatted } from './configured-look.ts';
import { briefText, SHOWN_LENGTH } from './look.ts';

/** Room for the padding; a header also has its key and sort marks. */
const CELL_ROOM = 20;
const HEADER_ROOM = 46;
const NARROWEST = 64;
const WIDEST_UNASKED = 320;
const LABELS_MEASURED = 100;

let ruler: OffscreenCanvasRenderingContext2D | null = null;

function measure(text: string): number {
  ruler ??= new OffscreenCanvas(1, 1).getContext('2d');
  if (!ruler) return text.length * 8;
  ruler.font = '500 13px "Inter Variable", system-ui, sans-serif';
  // The cells use figures of equal width, which a canvas cannot ask for.
  return ruler.measureText(text.replace(/\d/g, '4').replaceAll('-', '+')).width;
}

/** The width that shows the column's name and its cells in `rows`, up to `widest`. */
function fittingWidth(sheet: Sheet, column: Column, rows: { from: number; count: number }, widest: number): number {
  const { data, view, locale } = sheet.grid;
  const texts: string[] = [];
  for (let index = Math.max(0, rows.from); index < Math.min(view.count, rows.from + rows.count); index++) {
    const input = data.current(view.rowAt(index) ?? 0, column.name, SHOWN_LENGTH);
    texts.push(formatted(sheet.state.layout, column, input, locale)?.text ?? briefText(column, input, locale));
  }
  // Any of a list's labels may come to stand here.
  if (column.list?.labelled) texts.push(...column.list.items.slice(0, LABELS_MEASURED).map(([, label]) => label));
  const longest = texts.sort((a, b) => b.length - a.length).slice(0, 3);
  const cells = column.type.kind === 'boolean' ? 0 : Math.max(0, ...longest.map(measure)) + CELL_ROOM;
  const roomToType =
    (column.list?.lookup ? 160 : undefined) ??
    (/SERIES/i.test(column.formula?.text ?? '') ? 190 : undefined) ??
    { text: 110, json: 140, date: 104, datetime: 166, enum: 100 }[shownColumn(column).type.kind as string] ??
    NARROWEST;
  const isKey = data.description?.key.includes(column.name) || !column.canUpdate;
  return Math.ceil(
    Math.min(widest, Math.max(cells, roomToType, measure(column.label) + HEADER_ROOM - (isKey ? 0 : 12))),
  );
}

const estimates = new WeakMap<Sheet, Map<string, number>>();

function estimatesOf(sheet: Sheet): Map<string, number> {
  const known = estimates.get(sheet) ?? new Map<string, number>();
  estimates.set(sheet, known);
  return known;
}

/** Estimated once from the first rows, so that columns do not jump about as rows are sorted or reloaded. */
export function usualWidth(sheet: Sheet, column: Column): number {
  const known = estimatesOf(sheet);
  const count = Math.max(5, Math.min(100, Math.floor(4000 / sheet.state.columns.length)));
  const width = known.get(column.name) ?? fittingWidth(sheet, column, { from: 0, count }, WIDEST_UNASKED);
  if (sheet.state.data.store.loadedCount > 0) known.set(column.name, width);
  return width;
}

/** A number must not lose digits, so its column grows. Gives the new width, unless the user has set one. */
export function widthForNumber(sheet: Sheet, name: string, text: string, present: number): number | null {
  const width = Math.min(WIDEST_UNASKED, Math.ceil(measure(text) + CELL_ROOM));
  if (width <= present || sheet.state.layout.columns.some((entry) => entry.name === name && entry.width)) return null;
  estimatesOf(sheet).set(name, width);
  return width;
}

export function fittedWidths(sheet: Sheet, columns: readonly Column[]): Map<string, number> {
  const count = Math.max(40, Math.min(1000, Math.floor(20_000 / columns.length)));
  const from = Math.max(0, Math.min(sheet.state.selection.active.row - count / 2, sheet.state.view.count - count));
  return new Map(
    columns.map((column) => [column.name, fittingWidth(sheet, column, { from: Math.floor(from), count }, 800)]),
  );
}
