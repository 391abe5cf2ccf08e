import { expect, test } from 'vitest';
import { finish } from '../../../common/job.ts';
import { findNext, type Needle, replaceIn } from '../../../common/sheet/find.ts';
import { apply, dataOf, gridOf, named, people, range, shown, tableOf } from './support.ts';

const needle = (text: string, more: Partial<Needle> = {}) => ({ text, matchCase: false, wholeCell: false, ...more });
const at = (row: number, column: number) => ({ row, column });

test.each([
  [needle('1'), at(0, 0), 1, at(0, 2)],
  [needle('1'), at(0, 2), 1, at(0, 0)],
  [needle('1'), at(4, 1), 1, at(0, 0)],
  [needle('0'), at(4, 1), -1, at(3, 2)],
  [needle('.'), at(0, 0), 1, at(3, 2)],
  [needle('bob'), at(1, 1), -1, at(1, 1)],
  [needle('bob', { matchCase: true }), at(0, 0), 1, null],
  [needle('Bo', { wholeCell: true }), at(0, 0), 1, null],
  [needle(''), at(0, 0), 1, null],
] as const)('finding %j from %j by %i gives %j', (wanted, from, step, found) => {
  expect(finish(findNext(gridOf(people()), wanted, from, step))).toEqual(found);
});

test('numbers are found as they are shown', () => {
  const grid = gridOf(dataOf(tableOf([named('f', 'float')]), [['1.5'], ['-Infinity']]), 'de');
  expect(finish(findNext(grid, needle('1,5'), at(1, 0), 1))).toEqual(at(0, 0));
  expect(finish(findNext(grid, needle('nity'), at(0, 0), 1))).toEqual(at(1, 0));
});

test('a replacement is taken to the letter, within the ranges only', () => {
  const data = people();
  expect(apply(data, replaceIn([range(0, 1, 4, 1)], needle('b'), '$&0')).message).toBe('Replaced in 1 cell.');
  apply(data, replaceIn([range(0, 2)], needle('0'), '5'));
  expect(shown(data).slice(0, 2)).toEqual([
    ['1', 'Ann', '15'],
    ['2', '$&0o$&0', '20'],
  ]);
});

test('bytes in a text column are not replaced as if they were text', () => {
  const data = dataOf(tableOf([named('s', 'text')]), [[{ hex: 'ab' }], ['ab']]);
  apply(data, replaceIn([range(0, 0, 1, 0)], needle('a'), 'c'));
  expect(shown(data)).toEqual([[{ hex: 'ab' }], ['cb']]);
});
