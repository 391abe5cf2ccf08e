/** The gestures that add, delete and restore rows, or take edits back. */
import type { Job } from '../job.ts';
import { CELLS_PER_SLICE, copyCell, type Gesture, simply } from './gestures.ts';
import { checkGestureSize, type Grid } from './grid.ts';
import type { RowId } from './row-store.ts';
import { linesOf, type Range } from './selection.ts';

function* eachRow(grid: Grid, ranges: Range[], visit: (row: RowId) => void): Job {
  const indexes = linesOf(ranges, 'rows').filter((index) => index < grid.view.count);
  for (const [count, index] of indexes.entries()) {
    if (count % CELLS_PER_SLICE === 0) yield count / indexes.length;
    const row = grid.view.rowAt(index);
    if (row !== undefined) visit(row);
  }
}

function firstToFill(grid: Grid): number {
  return Math.max(
    0,
    grid.columns.findIndex(
      (column) => column.canInsert && !column.generated && !column.formula && column.preset === undefined,
    ),
  );
}

export const addRow: Gesture = function* (grid, draft) {
  yield;
  const [row, column] = [grid.view.count, firstToFill(grid)];
  return draft.addRow() === null ? undefined : { select: { top: row, bottom: row, left: column, right: column } };
};

/** The copies leave out what the database generates, and a key that has a default. */
export function duplicateRows(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    const { data, view } = grid;
    const key = data.description?.key ?? [];
    const copied = data.columns.filter(
      (column) =>
        column.canInsert &&
        !column.generated &&
        !column.formula &&
        !column.keepsFormulas &&
        !(key.length === 1 && key[0] === column.name && column.default !== null),
    );
    checkGestureSize(linesOf(ranges, 'rows').length * copied.length);
    let count = 0;
    yield* eachRow(grid, ranges, (source) => {
      const row = draft.addRow();
      if (row === null) return;
      count++;
      for (const column of copied) copyCell(grid, draft, { row: source, column }, { row, column });
    });
    const column = firstToFill(grid);
    return count === 0
      ? undefined
      : { select: { top: view.count, bottom: view.count + count - 1, left: column, right: column } };
  };
}

export function deleteRows(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    yield* eachRow(grid, ranges, (row) => draft.deleteRow(row));
    return undefined;
  };
}

/** Takes back the selected cells' edits, restores deleted rows, and drops new rows that are selected whole. */
export function revertCells(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    for (const range of ranges) {
      const columns = grid.columns.slice(range.left, range.right + 1);
      yield* eachRow(grid, [range], (row) => {
        const op = grid.data.log.rows.get(row)?.op;
        if (op && columns.length === grid.columns.length) draft.revertRow(row);
        else if (op === 'delete') draft.restoreRow(row);
        else if (op) for (const { name } of columns) draft.revertCell(row, name);
      });
    }
    return undefined;
  };
}

export const revertAll: Gesture = simply((draft) => {
  for (const row of draft.data.log.rows.keys()) draft.revertRow(row);
});
