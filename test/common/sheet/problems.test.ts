import { expect, test } from 'vitest';
import { finish } from '../../../common/job.ts';
import { paste } from '../../../common/sheet/clipboard.ts';
import { nextProblem, problemsOf } from '../../../common/sheet/problems.ts';
import { apply, dataOf, gridOf, named, range, tableOf } from './support.ts';

test('problems are counted once each, and visited in reading order round the end', () => {
  const data = dataOf(tableOf([named('a', 'decimal'), named('b', 'decimal')]), [
    ['1', '1'],
    ['2', '2'],
    ['3', '3'],
  ]);
  apply(data, paste([range(2, 0)], 'x\ty', null));
  apply(data, paste([range(0, 1)], 'z', null));
  const faults = [
    { row: 2, columns: ['a'], message: 'Flagged already.' },
    { row: 1, columns: [], message: 'Refused as a whole.' },
  ];
  const problems = finish(problemsOf(data, faults));
  expect(problems).toHaveLength(4);
  const from = (row: number, column: number, step: 1 | -1) =>
    nextProblem(gridOf(data), problems, { row, column }, step);
  expect([from(0, 1, 1), from(1, 1, 1), from(2, 0, 1), from(2, 1, 1), from(0, 0, -1)]).toEqual([
    { row: 1 },
    { row: 2, column: 'a' },
    { row: 2, column: 'b' },
    { row: 0, column: 'b' },
    { row: 2, column: 'b' },
  ]);
});
