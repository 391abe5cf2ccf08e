import { calculatorOf } from '../calc/attached.ts';
import { isNumeric } from '../catalog.ts';
import { scaleOf } from '../criteria/magnitude.ts';
import { ErrorValue } from '../formula/result.ts';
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
  /** The first error among the formulas. With one there is no sum, since it would lack that cell. */
  error?: ErrorValue;
  /** The marks of the formulas' results. */
  marks?: number;
}

/** Flagged cells and rows marked for deletion are left out of the sum. */
export function* totalsOf(grid: Grid, ranges: Range[]): Job<Totals> {
  const { data } = grid;
  const calculator = calculatorOf(data);
  const sum = new ExactSum();
  let count = 0;
  let displayScale = 0;
  let marks = 0;
  let error: ErrorValue | undefined;
  yield* eachPlace(grid, ranges, ({ row, column }) => {
    const edit = data.log.rows.get(row);
    const type = column.shows ?? column.type;
    const numeric = isNumeric(type) && !column.list?.labelled;
    const value = edit?.op === 'delete' ? null : data.value(row, column.name, numeric ? undefined : 1);
    if (value === null || value === '') return;
    count++;
    const outcome = column.formula || column.shows ? calculator?.outcome(row, column) : null;
    marks |= outcome?.marks ?? 0;
    if (outcome?.result instanceof ErrorValue) error ??= outcome.result;
    if (!numeric || typeof value !== 'string' || edit?.cells.get(column.name)?.problem) return;
    if (sum.add(value)) displayScale = Math.max(displayScale, type.displayScale ?? 0);
  });
  const totals = { count, displayScale, ...(marks > 0 && { marks }) };
  if (error) return { ...totals, sum: null, average: null, error };
  return { ...totals, sum: sum.count > 0 ? sum.sum() : null, average: sum.average() };
}

export type TotalKind = NonNullable<Layout['columns'][number]['total']>;

/** What the totals row shows for a column, over the rows in sight; null when there is nothing to total. */
export function* columnTotal(
  grid: Grid,
  position: number,
  kind: TotalKind,
): Job<Pick<Totals, 'error' | 'marks'> & { text: string | null }> {
  const ranges = [{ top: 0, bottom: grid.view.count - 1, left: position, right: position }];
  if (grid.view.count === 0) return { text: kind === 'count' ? '0' : null };
  const totals = yield* totalsOf(grid, ranges);
  const { error, marks } = totals;
  if (kind === 'count') return { text: String(totals.count), marks };
  if (error) return { text: error.code, error, marks };
  return {
    text: kind === 'min' || kind === 'max' ? yield* extreme(grid, ranges, position, kind) : totals[kind],
    marks,
  };
}

function* extreme(grid: Grid, ranges: Range[], position: number, kind: 'min' | 'max'): Job<string | null> {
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
