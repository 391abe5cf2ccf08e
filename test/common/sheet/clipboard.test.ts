import { expect, test } from 'vitest';
import { finish } from '../../../common/job.ts';
import { pendingChanges } from '../../../common/sheet/change-set.ts';
import { copyCells, paste } from '../../../common/sheet/clipboard.ts';
import { DEFAULT, type Value } from '../../../common/values/value.ts';
import { apply, dataOf, gridOf, named, people, range, shown, tableOf } from './support.ts';

const COLUMNS = [named('a', 'text'), named('b', 'text')];
const pairs = (...rows: Value[][]) => dataOf(tableOf(COLUMNS), rows);
const blank = (count: number) => pairs(...Array.from({ length: count }, () => ['.', '.']));

test('a block with a line break, a tab and a quote copies back the same', () => {
  const [data, text] = [blank(2), '"x\ny"\t"p\tq"\r\n"""hi"" there"\tz'];
  apply(data, paste([range(0, 0)], `${text}\r\n`, null));
  expect(shown(data)).toEqual([
    ['x\ny', 'p\tq'],
    ['"hi" there', 'z'],
  ]);
  expect(finish(copyCells(gridOf(data), [range(0, 0, 1, 1)], false)).text).toBe(text);
});

test('a block tiles a selection that it fits, and only such a one', () => {
  const [fits, odd] = [blank(4), blank(3)];
  apply(fits, paste([range(0, 0, 3, 1)], 'x\ny', null));
  apply(odd, paste([range(0, 0, 2, 0)], 'x\ny', null));
  expect(shown(fits).join(' ')).toBe('x,x y,y x,x y,y');
  expect(shown(odd).join(' ')).toBe('x,. y,. .,.');
});

test('one value fills every selected range', () => {
  const data = blank(2);
  apply(data, paste([range(0, 0), range(1, 0, 1, 1)], 'x\r\n', null));
  expect(shown(data).join(' ')).toBe('x,. x,x');
});

test('a row of column names is left out, unless it was copied as data', () => {
  const data = blank(1);
  expect(apply(data, paste([range(0, 0)], 'A\t b\nx\ty', null)).message).toMatch(/column names/);
  expect(shown(data)).toEqual([['x', 'y']]);
  const source = pairs(['a', 'b'], ['c', 'd']);
  for (const withNames of [false, true]) {
    const [copied, target] = [finish(copyCells(gridOf(source), [range(0, 0, 1, 1)], withNames)), blank(0)];
    apply(target, paste([range(0, 0)], copied.text, copied));
    expect(shown(target)).toEqual(shown(source));
  }
});

test('a copy made here keeps NULL and empty text apart', () => {
  const [copied, data] = [finish(copyCells(gridOf(pairs([null, ''])), [range(0, 0, 0, 1)], false)), blank(1)];
  apply(data, paste([range(0, 0)], copied.text, copied));
  expect(shown(data)).toEqual([[null, '']]);
});

test('rows past the end are added, and one undo takes all back', () => {
  const data = people();
  const { select, message } = apply(data, paste([range(3, 1)], 'x\t1\textra\n\ny\t2', null));
  expect(shown(data).slice(3)).toEqual([
    ['4', 'x', '1'],
    [DEFAULT, 'y', '2'],
  ]);
  expect([select, message]).toEqual([range(3, 1, 4, 2), '1 column did not fit, and was left out.']);
  data.log.undo();
  expect(shown(data)).toEqual(shown(people()));
});

test('rows past the end are passed over where none can be added', () => {
  const data = dataOf(tableOf(COLUMNS, { can: { insert: false, update: true, delete: true } }), [['.', '.']]);
  expect(apply(data, paste([range(0, 0)], 'x\ny', null)).skipped).toEqual(['Rows cannot be added here.']);
  expect(shown(data)).toEqual([['x', '.']]);
});

test('an unreadable cell is kept and flagged, and the rest is read in the locale', () => {
  const data = people();
  expect(apply(data, paste([range(0, 2)], 'lots\n1.234,5', null), 'de').message).toBe(
    '1 cell must be corrected before saving.',
  );
  expect(shown(data).map((row) => row[2])).toEqual(['lots', '1234.5', null, '0.5']);
  expect(finish(pendingChanges(data))).toMatchObject({ rows: [1], faults: [{ row: 0, columns: ['n'] }] });
});

test('too many cells, and ranges that do not line up, are refused', () => {
  const data = blank(2);
  expect(() => apply(data, paste([range(0, 0, 2_999_999, 0)], 'x\ny', null))).toThrow(/3,000,000 cells/);
  expect(() => finish(copyCells(gridOf(data), [range(0, 0), range(1, 1)], false))).toThrow(/share their rows/);
  expect(data.log.rows.size).toBe(0);
});
