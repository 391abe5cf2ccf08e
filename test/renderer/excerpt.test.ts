import { expect, test } from 'vitest';
import type { Input } from '../../common/values/value.ts';
import { excerptOf } from '../../renderer/saving/excerpt.ts';

const both = (...rivals: [Input, Input]) => rivals.map((input) => excerptOf(input, rivals));
const x = (count: number) => 'x'.repeat(count);

test.each<[string, Input, Input, (string | undefined)[]]>([
  ['short values', 'open', null, [undefined, undefined]],
  ['texts that differ early', `a${x(500)}`, 'b', [`a${x(159)}…`, undefined]],
  ['texts that differ late', `${x(500)}yes`, `${x(500)}no`, [`…${x(40)}yes`, `…${x(40)}no`]],
  ['a text that goes on', x(500), x(900), [`…${x(40)}`, `…${x(160)}…`]],
  ['a cut through an emoji', `a${'😀'.repeat(100)}`, null, [`a${'😀'.repeat(79)}…`, undefined]],
  [
    'bytes with one header',
    { hex: `${'00'.repeat(50)}a1` },
    { hex: `${'00'.repeat(50)}a2` },
    ['0x…00000000a1', '0x…00000000a2'],
  ],
])('a conflict shows where its values part: %s', (_name, theirs, mine, shown) => {
  expect(both(theirs, mine)).toEqual(shown);
});
