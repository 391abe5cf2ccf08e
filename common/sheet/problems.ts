/** The cells and rows that stand in the way of a save. */
import type { Job } from '../job.ts';
import type { RowFault } from './change-set.ts';
import type { Grid } from './grid.ts';
import type { RowId } from './row-store.ts';
import type { Cell } from './selection.ts';
import type { SheetData } from './sheet-data.ts';
import { positionsIn } from './view.ts';

export interface Problem {
  row: RowId;
  /** Absent where the database refused the row as a whole. */
  column?: string;
}

/** The flagged cells, and what the last save was refused for. */
export function* problemsOf(data: SheetData, faults: readonly RowFault[]): Job<Problem[]> {
  const problems: Problem[] = [];
  let count = 0;
  for (const [row, { op, cells }] of data.log.rows) {
    if (++count % 1000 === 0) yield;
    if (op !== 'delete') for (const [column, { problem }] of cells) if (problem) problems.push({ row, column });
  }
  for (const { row, columns } of faults) {
    const [column] = columns;
    if (!data.log.rows.get(row)?.cells.get(column ?? '')?.problem) problems.push({ row, column });
  }
  return problems;
}

/** The nearest problem after or before a cell, in reading order and round the end. Those out of sight come last. */
export function nextProblem(
  { view, columns }: Grid,
  problems: Problem[],
  from: Cell,
  step: 1 | -1,
): Problem | undefined {
  const positions = positionsIn(
    view,
    problems.map(({ row }) => row),
  );
  const indexes = new Map(columns.map(({ name }, index) => [name, index]));
  const size = view.height * columns.length;
  const distanceOf = ({ row, column }: Problem): number => {
    const [position, index] = [positions.get(row), column === undefined ? from.column : indexes.get(column)];
    if (position === undefined || index === undefined) return size;
    const ahead = step * ((position - 1 - from.row) * columns.length + index - from.column);
    return ahead === 0 ? size + 1 : (ahead + size) % size;
  };
  let nearest: Problem | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const problem of problems) {
    const distance = distanceOf(problem);
    if (distance < least) [nearest, least] = [problem, distance];
  }
  return nearest;
}
