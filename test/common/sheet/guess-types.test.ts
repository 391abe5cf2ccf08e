import { expect, test } from 'vitest';
import { resultColumn } from '../../../common/catalog.ts';
import { packRows } from '../../../common/chunk.ts';
import { guessTypes } from '../../../common/sheet/guess-types.ts';

test.each([
  [['10', '9.5', null, '-1.0e+20'], {}, 'decimal'],
  [['007'], {}, 'text'],
  [['1', 'two'], {}, 'text'],
  [[null], {}, 'text'],
  [['1'], { canUpdate: true }, 'text'],
  [['1'], { type: { name: 'text', kind: 'text' } }, 'text'],
] as const)('an expression giving %j, with %j, is %s', (values, traits, kind) => {
  const column = { ...resultColumn('x', { name: '', kind: 'text' }), ...traits };
  const rows = values.map((value) => [value]);
  guessTypes([column], packRows(rows, 1));
  expect(column.type.kind).toBe(kind);
});
