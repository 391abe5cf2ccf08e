import { expect, test } from 'vitest';
import { finish } from '../../../common/job.ts';
import { advance, edgeFrom } from '../../../common/sheet/navigation.ts';
import {
  cellsOf,
  clampSelection,
  linesOf,
  mainRange,
  selectCell,
  selectRange,
} from '../../../common/sheet/selection.ts';
import { range } from './support.ts';

const SIZE = { rows: 4, columns: 3 };
const at = (row: number, column: number) => ({ row, column });

test('a range dragged up and left has its corners in order', () => {
  expect(mainRange({ ...selectCell(at(3, 2)), extent: at(1, 0) })).toEqual(range(1, 0, 3, 2));
});

test('overlapping ranges give each cell and line once', () => {
  expect([...cellsOf([range(0, 0, 0, 1), range(0, 1, 1, 1)])]).toEqual([at(0, 0), at(0, 1), at(1, 1)]);
  expect(linesOf([range(7, 0), range(1, 0, 4, 0), range(2, 0, 3, 0)], 'rows')).toEqual([1, 2, 3, 4, 7]);
});

test('a selection shrinks with the grid, and is otherwise the same object', () => {
  const selection = { ...selectRange(range(1, 1, 3, 2)), others: [range(0, 0), range(3, 0)] };
  expect(clampSelection(selection, SIZE)).toBe(selection);
  expect(clampSelection(selection, { rows: 2, columns: 2 })).toEqual({
    ...selectCell(at(1, 1)),
    others: [range(0, 0)],
  });
  expect(clampSelection(selection, { rows: 0, columns: 0 }).active).toEqual(at(0, 0));
});

test('Enter returns to the column where a run of Tabs began', () => {
  const tabbed = advance(selectCell(at(0, 1)), 'across', 1, SIZE);
  expect(advance(tabbed, 'down', 1, SIZE).active).toEqual(at(1, 1));
});

test('Tab wraps between rows, and stops at the ends', () => {
  expect(advance(selectCell(at(0, 2)), 'across', 1, SIZE).active).toEqual(at(1, 0));
  expect(advance(selectCell(at(1, 0)), 'across', -1, SIZE).active).toEqual(at(0, 2));
  expect(advance(selectCell(at(3, 2)), 'across', 1, SIZE).active).toEqual(at(3, 2));
});

test('Enter goes round a selected range', () => {
  let selection = selectRange(range(1, 1, 2, 2));
  for (const expected of [at(2, 1), at(1, 2), at(2, 2), at(1, 1)]) {
    selection = advance(selection, 'down', 1, SIZE);
    expect(selection.active).toEqual(expected);
  }
});

test.each([
  [0, 1, 2],
  [2, 1, 5],
  [3, 1, 5],
  [5, 1, 7],
  [7, 1, 7],
  [7, -1, 5],
  [2, -1, 0],
])('Ctrl and an arrow lead from row %i by %i to row %i', (from, row, to) => {
  const filled = (cell: { row: number }) => 'xxx..x..'[cell.row] === 'x';
  expect(finish(edgeFrom(at(from, 0), at(row, 0), { rows: 8, columns: 1 }, filled))).toEqual(at(to, 0));
});
