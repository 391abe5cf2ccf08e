import { isNumeric } from '../catalog.ts';
import { scaleOf } from '../criteria/magnitude.ts';
import type { Job } from '../job.ts';
import { ExactSum } from '../values/exact-sum.ts';
import type { Layout } from '../workbook.ts';
import { eachPlace } from './gestures.ts';
import type { Grid } from './grid.ts';
import type { Range } from './selection.ts';

export interface Totals {
  /** Cells that are not empty. */
  count: number;
  /** Null when no number is selected. */
  sum: string | null;
  average: string | null;
  /** The most decimal places that a summed column shows. */
  displayScale: number;
}

/** Flagged cells and rows marked for deletion are left out of the sum. */
export function* totalsOf(grid: Grid, ranges: Range[]): Job<Totals> {
  const { data } = grid;
  const sum = new ExactSum();
  let count = 0;
  let displayScale = 0;
  yield* eachPlace(grid, ranges, ({ row, column }) => {
    const edit = data.log.rows.get(row);
    const type = column.shows ?? column.type;
    const numeric = isNumeric(type) && !column.list?.labelled;
    const value = edit?.op === 'delete' ? null : data.value(row, column.name, numeric ? undefined : 1);
    if (value === null || value === '') return;
    count++;
    if (!numeric || typeof value !== 'string' || edit?.cells.get(column.name)?.problem) return;
    if (sum.add(value)) displayScale = Math.max(displayScale, type.displayScale ?? 0);
  });
  return { count, sum: sum.count > 0 ? sum.sum() : null, average: sum.average(), displayScale };
}

export type TotalKind = NonNullable<Layout['columns'][number]['total']>;

/** What the totals row shows for a column, over the rows in sight; null when there is nothing to total. */
export function* columnTotal(grid: Grid, position: number, kind: TotalKind): Job<string | null> {
  const ranges = [{ top: 0, bottom: grid.view.count - 1, left: position, right: position }];
  if (grid.view.count === 0) return kind === 'count' ? '0' : null;
  if (kind !== 'min' && kind !== 'max') {
    const totals = yield* totalsOf(grid, ranges);
    return kind === 'count' ? String(totals.count) : totals[kind];
  }
  const type = grid.columns[position]?.shows ?? grid.columns[position]?.type;
  const scale = type && scaleOf(type);
  let best: { text: string; measure: number } | null = null;
  yield* eachPlace(grid, ranges, ({ row, column }) => {
    const text = grid.data.log.rows.get(row)?.op === 'delete' ? null : grid.data.value(row, column.name);
    const measure = scale && typeof text === 'string' ? scale.measure(text, 0, text.length) : Number.NaN;
    if (!scale || typeof text !== 'string' || Number.isNaN(measure)) return;
    const order = best && (measure - best.measure || scale.refine(text, best.text));
    if (order === null || (kind === 'min' ? order < 0 : order > 0)) best = { text, measure };
  });
  return (best as { text: string } | null)?.text ?? null;
}
