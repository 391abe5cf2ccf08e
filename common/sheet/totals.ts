import { isNumeric } from '../catalog.ts';
import type { Job } from '../job.ts';
import { ExactSum } from '../values/exact-sum.ts';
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
    const numeric = isNumeric(column.type);
    const value = edit?.op === 'delete' ? null : data.value(row, column.name, numeric ? undefined : 1);
    if (value === null || value === '') return;
    count++;
    if (!numeric || typeof value !== 'string' || edit?.cells.get(column.name)?.problem) return;
    if (sum.add(value)) displayScale = Math.max(displayScale, column.type.displayScale ?? 0);
  });
  return { count, sum: sum.count > 0 ? sum.sum() : null, average: sum.average(), displayScale };
}
