import { expect, test } from 'vitest';
import { areRowChanges } from '../../common/changes.ts';

const update = (row: unknown, set: unknown) => [{ op: 'update', row: [['a', row]], set: [['a', set]] }];

test('changes hold text, NULL, bytes and, in what they set, the default', () => {
  expect([update('x', null), update({ hex: '0a' }, { useDefault: true }), []].map(areRowChanges)).toEqual([
    true,
    true,
    true,
  ]);
});

test.each([
  [null],
  [[null]],
  [[{ op: 'merge', row: [], set: [] }]],
  [update(1, 'x')],
  [update('x', undefined)],
  [update({ hex: "0a'" }, 'x')],
  [update({ useDefault: true }, 'x')],
  [update('x', { useDefault: true, hex: "'" })],
])('%j is refused', (changes) => {
  expect(areRowChanges(changes)).toBe(false);
});
