import { expect, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import { fromNeutralText, meaningOf, sameMeaning, truthOf } from '../../../common/values/meaning.ts';
import type { Value } from '../../../common/values/value.ts';
import { typeOf } from '../support.ts';

test.each<[ColumnKind, Value, Value, boolean]>([
  ['decimal', '1.50', '15e-1', true],
  ['decimal', '1.5', '-1.5', false],
  ['integer', '9007199254740993', '9007199254740992', false],
  ['text', '1.50', '1.5', false],
  ['text', 'null', null, false],
  ['bytes', '0a', { hex: '0a' }, false],
  ['datetime', '2026-12-31', '2026-12-31T00:00:00.000', true],
  ['datetime', '2026-12-31 09:00+01', '2026-12-31 09:00', false],
  ['time', '09:05:00.1', '09:05:00.01', false],
  ['uuid', 'A'.repeat(32), 'a'.repeat(32), true],
  ['uuid', 'aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa', 'a'.repeat(32), true],
  ['time', '09:00+02', '09:00+02:00', true],
  ['time', '09:00Z', '09:00+0000', true],
  ['time', '09:00+02', '09:00-02', false],
  ['time', '09:00Z', '09:00', false],
])('%s: %j and %j mean the same: %s', (kind, a, b, same) => {
  expect(sameMeaning(typeOf(kind), a, b)).toBe(same);
  expect(meaningOf(typeOf(kind), a) === meaningOf(typeOf(kind), b)).toBe(same);
});

test('a duration is the same however it is padded, and a set whatever its order', () => {
  const elapsed = typeOf('time', { elapsed: true });
  expect(['09:05:00', '-09:05:00', '00:09:05'].map((other) => sameMeaning(elapsed, '9:05', other))).toEqual([
    true,
    false,
    false,
  ]);
  const set = typeOf('enum', { multiple: true });
  expect(['b,a', 'a'].map((other) => sameMeaning(set, 'a,b', other))).toEqual([true, false]);
});

test('a date that is kept as text is compared to the letter', () => {
  expect(sameMeaning(typeOf('datetime', { holdsAnything: true }), '2026-12-31', '2026-12-31 00:00')).toBe(false);
});

test('knows the words for true and false', () => {
  expect(['T', 'on', '0', 'No', '2', ''].map(truthOf)).toEqual([true, true, false, false, null, null]);
});

test.each<[ColumnKind, string, Value]>([
  ['boolean', 'TRUE', 't'],
  ['boolean', 'maybe', 'maybe'],
  ['bytes', '0x0A', { hex: '0a' }],
  ['integer', '1e3', '1000'],
  ['integer', '0xffffffffffffffff', '18446744073709551615'],
  ['integer', '1.5', '1.5'],
  ['integer', '1e999999', '1e999999'],
  ['text', '1e3', '1e3'],
])('%s takes %j as %j', (kind, text, value) => {
  expect(fromNeutralText(typeOf(kind, { booleans: ['f', 't'] }), text)).toEqual(value);
});
