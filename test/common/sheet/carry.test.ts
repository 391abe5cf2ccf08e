import { expect, test } from 'vitest';
import { finish } from '../../../common/job.ts';
import { carryEdits } from '../../../common/sheet/carry.ts';
import { deleteRows } from '../../../common/sheet/row-gestures.ts';
import type { SheetData } from '../../../common/sheet/sheet-data.ts';
import { DEFAULT, type Value } from '../../../common/values/value.ts';
import { apply, dataOf, named, PEOPLE, people, range, shown, tableOf, type } from './support.ts';

function reloaded(from: SheetData, rows: Value[][], complete = true) {
  const to = dataOf(from.description ?? PEOPLE, rows);
  finish(carryEdits(from, to, complete, []));
  return to;
}

test('edits and their history follow the key that was loaded', () => {
  const old = people();
  type(old, 0, 0, '2');
  type(old, 4, 1, 'New');
  const rows = [
    ['2', 'Bob', '20'],
    ['1', 'Ann', '99'],
  ];
  const data = reloaded(old, rows);
  expect(shown(data)).toEqual([rows[0], ['2', 'Ann', '99'], [DEFAULT, 'New', DEFAULT]]);
  data.log.undo();
  data.log.undo();
  expect(shown(data)).toEqual(rows);
});

test('an edit remembers what it overwrote, and goes once the database holds it', () => {
  const old = people();
  type(old, 0, 1, 'Mine');
  expect(
    reloaded(old, [['1', 'Theirs', '10']])
      .log.rows.get(0)
      ?.cells.get('name'),
  ).toMatchObject({ old: 'Ann', value: 'Mine' });
  expect(reloaded(old, [['1', 'Mine', '10']]).log.rows.size).toBe(0);
});

test('a missing row keeps its edit, and loses its deletion only when it is known to be gone', () => {
  const old = people();
  type(old, 0, 1, 'Mine');
  apply(old, deleteRows([range(1, 0)]));
  expect(shown(reloaded(old, []))).toEqual([['1', 'Mine', '10']]);
  expect([...reloaded(old, [], false).log.rows.values()].map(({ op }) => op)).toEqual(['update', 'delete']);
});

const LOOSE = tableOf([named('s', 'text')]);

test('each edited twin gets a row of its own', () => {
  const old = dataOf(LOOSE, [['x'], ['x'], ['x']]);
  type(old, 1, 0, 'a');
  type(old, 2, 0, 'b');
  expect(shown(reloaded(old, [['y'], ['x'], ['x'], ['x']])).flat()).toEqual(['y', 'a', 'b', 'x']);
});

test('NULL, bytes and text that resembles them are different rows', () => {
  const old = dataOf(LOOSE, [[null], [{ hex: 'ab' }]]);
  type(old, 0, 0, 'a');
  type(old, 1, 0, 'b');
  expect(shown(reloaded(old, [['\0'], ['\0ab.'], [null], [{ hex: 'ab' }]])).flat()).toEqual(['\0', '\0ab.', 'a', 'b']);
});
