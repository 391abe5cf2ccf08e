import { expect, test } from 'vitest';
import { finish } from '../../../common/job.ts';
import { carryEdits } from '../../../common/sheet/carry.ts';
import { fillFromFirst, fillSeries } from '../../../common/sheet/fill-gestures.ts';
import { clearCells } from '../../../common/sheet/gestures.ts';
import { deleteRows, duplicateRows, revertCells } from '../../../common/sheet/row-gestures.ts';
import { dataWithEdits } from '../../../common/sheet/stored-edits.ts';
import { totalsOf } from '../../../common/sheet/totals.ts';
import { DEFAULT } from '../../../common/values/value.ts';
import { apply, gridOf, people, range, shown, type } from './support.ts';

test('fill down copies the first row, or into one row the one above', () => {
  const data = people();
  apply(data, fillFromFirst([range(2, 1, 3, 2)], 'down'));
  apply(data, fillFromFirst([range(1, 1)], 'down'));
  expect(shown(data).slice(1)).toEqual([
    ['2', 'Ann', '20'],
    ['3', '', null],
    ['4', '', null],
  ]);
});

test('fill right flags what the next column cannot hold', () => {
  const data = people();
  apply(data, fillFromFirst([range(0, 1, 0, 2)], 'right'));
  expect(data.log.rows.get(0)?.cells.get('n')).toMatchObject({ typed: 'Ann', problem: expect.any(String) });
});

test('the fill handle continues a series past the end, and backwards', () => {
  const data = people();
  apply(data, fillSeries(range(0, 1, 1, 2), range(0, 1, 4, 2)));
  expect(shown(data).slice(2)).toEqual([
    ['3', 'Ann', '30'],
    ['4', 'Bob', '40'],
    [DEFAULT, 'Ann', '50'],
  ]);
  apply(data, fillSeries(range(2, 0, 3, 0), range(0, 0, 3, 0)));
  expect(shown(data).map(([id]) => id)).toEqual(['1', '2', '3', '4', DEFAULT]);
});

test.each([
  ['fill right', fillFromFirst([range(4, 1, 4, 2)], 'right')],
  ['the fill handle', fillSeries(range(4, 1), range(4, 1, 4, 2))],
  ['a duplicate', duplicateRows([range(4, 0)])],
])('%s does not take a cell that is not loaded for NULL', (_name, gesture) => {
  const data = people();
  const stored = dataWithEdits([{ op: 'update', row: [['id', '9']], cells: [{ column: 'n', old: '1', value: '2' }] }]);
  finish(carryEdits(stored, data, false, []));
  expect(apply(data, gesture).skipped).toEqual(['The row to copy from is not loaded.']);
  expect(shown(data).slice(4).flat()).not.toContain(null);
});

test('a duplicate has the edits of its row, but not its generated key', () => {
  const data = people();
  type(data, 0, 1, 'Anne');
  expect(apply(data, duplicateRows([range(0, 0)])).select).toEqual(range(4, 1));
  expect(shown(data)[4]).toEqual([DEFAULT, 'Anne', '10']);
});

test('clearing gives NULL, and adds no row', () => {
  const data = people();
  apply(data, clearCells([range(2, 1, 4, 2), range(4, 0)]));
  expect(shown(data).slice(2)).toEqual([
    ['3', null, null],
    ['4', null, null],
  ]);
});

test('typing the original value takes the edit back', () => {
  const data = people();
  type(data, 0, 2, '11');
  type(data, 0, 2, '10');
  expect(data.log.rows.size).toBe(0);
});

test('a deleted row is locked, and comes back with its edits', () => {
  const data = people();
  type(data, 0, 1, 'Anne');
  apply(data, deleteRows([range(0, 0)]));
  expect(type(data, 0, 1, 'x').skipped).toHaveLength(1);
  apply(data, revertCells([range(0, 0)]));
  expect([data.log.rows.get(0)?.op, data.current(0, 'name')]).toEqual(['update', 'Anne']);
});

test('undo and redo go step by step, and a new edit ends the way forward', () => {
  const data = people();
  for (const name of ['x', 'y']) type(data, 0, 1, name);
  const travel = (way: 'undo' | 'redo') => data.log[way]() && data.current(0, 'name');
  expect([travel('undo'), travel('undo'), travel('undo'), travel('redo')]).toEqual(['x', 'Ann', null, 'x']);
  type(data, 1, 1, 'z');
  expect(data.log.canRedo).toBe(false);
});

test('totals are exact, and leave out flagged cells and deleted rows', () => {
  const data = people();
  type(data, 0, 2, '9007199254740993');
  type(data, 2, 2, 'lots');
  apply(data, deleteRows([range(1, 0)]));
  expect(finish(totalsOf(gridOf(data), [range(0, 1, 4, 2), range(0, 2)]))).toMatchObject({
    count: 4,
    sum: '9007199254740993.5',
    average: '4503599627370496.75',
  });
});
