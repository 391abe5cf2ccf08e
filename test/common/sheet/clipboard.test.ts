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

function pasted(kind: 'decimal' | 'date', text: string, tag: string) {
  const data = dataOf(tableOf([named('a', kind), named('b', kind)]), []);
  const { message } = apply(data, paste([range(0, 0)], text.replaceAll('|', '\n'), null), tag);
  const cells = [...data.log.rows.values()].flatMap((edit) => [...edit.cells.values()]);
  return { message, cells, values: cells.map(({ value, problem }) => problem ?? value).join('|') };
}

test.each([
  ['en-US', '1.200|1.234,50|12,50', '1200|1234.50|12.50'],
  ['en-US', '1.200\t12,50', '1200|12.50'],
  ['en-US', '1,200|12,50', '1.200|12.50'],
  ['en-US', '1.200 €|12,50 €', '1200|12.50'],
  ['en-US', '$1,200|1.234,50', '1200|1234.50'],
  ['en-US', '1.200|1,200|12.5', '1.200|1200|12.5'],
  ['en-US', '1.200|12,50|12.50', 'could be 1.200 or 1200: type the one you mean|12.50|12.50'],
  ['de', '1,200|1.200|1,234.50', '1200|1.200|1234.50'],
  ['de', '1.200|12,50', '1200|12.50'],
  ['fr', '1.234|12.5', '1.234|12.5'],
])('in %s, the numbers %j are read in one notation', (tag, text, values) => {
  expect(pasted('decimal', text, tag).values).toBe(values);
});

test.each([
  ['en-US', '03.04.2026|31.12.2026', '2026-04-03|2026-12-31'],
  ['en-US', '03/04/2026|31.12.2026', '2026-03-04|2026-12-31'],
  ['en-US', '03/04/2026\t31/12/2026', '2026-03-04|2026-12-31'],
  [
    'en-US',
    '03/04/2026|31/12/2026|12/31/2026',
    'could be 2026-04-03 or 2026-03-04: type the one you mean|2026-12-31|2026-12-31',
  ],
  ['en-US', '01.02.2026|01.03.2026', '2026-02-01|2026-03-01'],
  ['de', '01.02.2026|12.13.2026', 'could be 2026-02-01 or 2026-01-02: type the one you mean|2026-12-13'],
  ['en-GB', '03/04/26|12/31/26', '2026-03-04|2026-12-31'],
  ['ja', '03/04/05|26/12/01', '2003-04-05|2026-12-01'],
])('in %s, the dates %j are read in their column’s order', (tag, text, values) => {
  expect(pasted('date', text, tag).values).toBe(values);
});

test('a paste says so when it departs from the locale', () => {
  const [numbers, dates] = [pasted('decimal', '1.200|12,50', 'en-US'), pasted('date', '3.4.2026|13.4.2026', 'en-US')];
  expect(numbers.message).toBe('These numbers were read with “,” as the decimal separator.');
  expect(numbers.cells[0]?.note).toBe('Read as 1200, like the numbers pasted with it');
  expect(dates.message).toBe('The dates under “a” were read day first.');
  expect(dates.cells[0]?.note).toBe('Read as 3 April 2026');
});

test.each(['de', 'en-US'])('in %s, one slip does not change how the rest of a block is read', (tag) => {
  const dates = pasted('date', `${'31.12.2026|'.repeat(10)}03.04.2026|12.13.2026`, tag).values.split('|');
  expect(dates.slice(-2)).toEqual(['2026-04-03', 'must have the day first, like the dates pasted with it']);
  const numbers = pasted('decimal', `${'12,50|'.repeat(10)}12.50|1.200|1,200`, tag).values.split('|');
  expect(numbers.slice(-3)).toEqual(['12.50', '1200', expect.stringMatching(/^could be /)]);
});

test('a dash among numbers is an empty cell, and an accounting format’s is zero', () => {
  const { cells, message } = pasted('decimal', '-| -   € |–|-5', 'de');
  expect(cells.map(({ value }) => value)).toEqual([null, '0', null, '-5']);
  expect(message).toBe('A dash in place of a number was read as an empty cell.');
});

test('a row of names may differ in some, and is kept to stop the save when its columns are in another order', () => {
  const ledger = () =>
    dataOf(tableOf([named('item', 'text'), named('debit', 'decimal'), named('credit', 'decimal')]), []);
  const [near, swapped] = [ledger(), ledger()];
  expect(apply(near, paste([range(0, 0)], 'Text\tDebit\tCredit\nx\t1\t2', null)).message).toBe(
    'The row of column names was left out. “Text” went into item.',
  );
  expect(shown(near)).toEqual([['x', '1', '2']]);
  expect(apply(swapped, paste([range(0, 0)], 'Item\tCredit\tDebit\nx\t1\t2', null)).message).toBe(
    'The columns do not line up: “Credit” went into debit. 2 cells must be corrected before saving.',
  );
});

test('a paste says which empty cells will get a default', () => {
  const day = { ...named('day', 'date'), nullable: false, default: 'CURRENT_DATE' };
  const data = dataOf(tableOf([day, named('n', 'decimal')]), []);
  expect(apply(data, paste([range(0, 0)], '2026-01-01\t1\n\t2', null)).message).toBe(
    '1 empty cell in day will get the default.',
  );
});
