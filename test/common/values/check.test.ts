import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind, ColumnType } from '../../../common/catalog.ts';
import { checkInput } from '../../../common/values/check.ts';
import { DEFAULT, type Input } from '../../../common/values/value.ts';
import { columnOf, SEEDED } from '../support.ts';

test('a required column takes no NULL, and the default only if it has one', () => {
  const required = columnOf('text', {}, { nullable: false });
  expect([null, DEFAULT, ''].map((input) => checkInput(required, input))).toEqual(['is required', 'is required', null]);
  expect(checkInput({ ...required, default: "'a'" }, DEFAULT)).toBeNull();
  expect(checkInput({ ...required, generated: 'identity' }, DEFAULT)).toBeNull();
});

test.each<[kind: ColumnKind, limits: Partial<ColumnType>, fits: Input, fails: Input, problem: string]>([
  ['integer', {}, '9007199254740993', '1.5', 'whole number'],
  ['integer', { min: '-128', max: '127' }, '-128', '128', 'between -128 and 127'],
  ['decimal', { min: '0' }, '-0', '-0.1', 'at least 0'],
  ['decimal', { precision: 5, scale: 2 }, '1.230', '1.234', '2 decimal places'],
  ['decimal', { precision: 5, scale: 2 }, '-999.99', '1000', '3 digits before'],
  ['decimal', { precision: 2, scale: -2 }, '9900', '150', 'multiple of 100'],
  ['decimal', { alsoAccepts: 'nan' }, 'NaN', 'NaNa', 'a number'],
  ['decimal', { floatBits: 64, exactIntegers: true }, '-9223372036854775808', '9223372036854775809', 'would round'],
  ['float', { floatBits: 64 }, '0.1', '9007199254740993', 'would round'],
  ['float', { floatBits: 32 }, '16777216', '16777217', 'would round'],
  ['float', { floatBits: 32 }, '1e38', '1e39', 'this size'],
  ['float', { floatBits: 64 }, '5e-324', '1e-400', 'this size'],
  ['boolean', { booleans: ['f', 't'] }, 't', 'true', 'true or false'],
  ['date', {}, '2028-02-29', '2026-02-29', 'a date such as'],
  ['date', {}, '2026-12-31 00:00', '2026-12-31 00:00:00.1', 'no time of day'],
  ['datetime', {}, '2025-03-09 02:30:00', '2025-03-09 02:30:00Z', 'no time zone'],
  ['datetime', { fractionDigits: 0 }, '2026-12-31 09:00:00.0', '2026-12-31 09:00:00.5', 'whole seconds'],
  ['date', {}, '2028-02-29', '31.02.2026', 'a day that exists'],
  ['date', {}, '2028-02-29', '29.02.2028', 'a date such as'],
  ['time', {}, '24:00:00', '2026-12-31', 'a time such as'],
  ['time', { elapsed: true }, '-838:59:59', '839:00:00', 'a time such as'],
  ['enum', { members: ['a', 'b'] }, 'a', 'a,b', 'one of: a, b'],
  ['enum', { members: ['a', 'b'], multiple: true }, '', 'a,c', 'any of: a, b'],
  ['uuid', {}, '123e4567-e89b-12d3-a456-426614174000', '123e4567', 'UUID'],
  ['json', {}, '{"a":1.50}', '{a:1}', 'valid JSON'],
  ['bytes', { maxBytes: 1 }, { hex: '00' }, { hex: '0000' }, 'at most 1 byte,'],
  ['bytes', {}, { hex: '' }, 'text', 'holds bytes'],
  ['text', {}, '0x00', { hex: '00' }, 'cannot hold bytes'],
  ['text', {}, '😀', '\ud83d', 'half of a character'],
  ['text', { maxLength: 2 }, '😀😀', 'abc', 'at most 2 characters'],
  ['text', { maxBytes: 4 }, '😀', '€é', 'at most 4 bytes'],
  ['text', { rejectsNul: true }, 'a', 'a\0', 'NUL'],
  ['text', { coercesNumbers: true }, '7', '007', 'different number'],
  ['text', { coercesNumbers: true }, '1.0e+21', '1e1234567', 'different number'],
  ['text', { coercesNumbers: true }, '0.5', '1'.repeat(400), 'different number'],
  ['text', { trimsSpaces: true }, ' a', 'a ', 'no spaces at the end'],
  ['integer', { max: '5' }, '5', '6', 'must be at most 5'],
  ['time', { zoned: true }, '10:00-15:59', '10:00+99:99', 'a time such as'],
  ['date', { days: ['0001-01-01', '294276-12-31'] }, '30000-01-01', '0000-01-01', 'between 0001-01-01 and'],
  ['date', { eras: true }, '0001-02-29 BC', '0004-02-29 BC', 'a date such as'],
  ['uuid', {}, 'a'.repeat(32), `a-${'a'.repeat(31)}`, 'UUID'],
])('%s %j takes %j but not %j', (kind, limits, fits, fails, problem) => {
  expect(checkInput(columnOf(kind, limits), fits)).toBeNull();
  expect(checkInput(columnOf(kind, limits), fails)).toContain(problem);
});

test('every float fits its own column', () => {
  const finite = { noNaN: true, noDefaultInfinity: true };
  fc.assert(
    fc.property(fc.double(finite), fc.float(finite), (double, single) => {
      expect(checkInput(columnOf('float', { floatBits: 64 }), String(double))).toBeNull();
      expect(checkInput(columnOf('float', { floatBits: 32 }), single.toPrecision(9))).toBeNull();
    }),
    SEEDED,
  );
});
