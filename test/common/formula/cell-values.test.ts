import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind, ColumnType } from '../../../common/catalog.ts';
import { type Fitted, fitResult, resultText, scalarReader } from '../../../common/formula/cell-values.ts';
import type { Scalar } from '../../../common/formula/result.ts';
import type { Value } from '../../../common/values/value.ts';
import { columnOf, SEEDED, typeOf } from '../support.ts';
import { calculate, show } from './support.ts';

test.each<[ColumnKind, Partial<ColumnType>, Value, string]>([
  ['decimal', {}, '12.5000000000000000', '12.5'],
  ['integer', {}, '9223372036854775807', '9223372036854775807'],
  ['integer', {}, 'n/a', '"n/a"'],
  ['float', {}, '0.30000000000000004', '0.3'],
  ['boolean', { booleans: ['f', 't'] }, 't', 'TRUE'],
  ['date', {}, '2008-01-01', '39448'],
  ['date', {}, 'infinity', '"infinity"'],
  ['time', { elapsed: true }, '-36:00:00', '-1.5'],
  ['text', {}, '12', '"12"'],
  ['text', { name: '', holdsAnything: true }, '12', '12'],
  ['other', {}, '007', '"007"'],
  ['bytes', {}, { hex: '00' }, '#VALUE!'],
  ['text', {}, null, 'empty'],
])('reads %s %j %j as %s', (kind, limits, value, expected) => {
  expect(show(scalarReader(typeOf(kind, limits))(value))).toBe(expected);
});

test('a timestamp survives to the millisecond', () => {
  const moments = fc.date({ min: new Date('0001-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true });
  fc.assert(
    fc.property(moments, (moment) => {
      const text = moment
        .toISOString()
        .replace('T', ' ')
        .replace(/\.?0*Z/, '');
      expect(resultText(scalarReader(typeOf('datetime'))(text) as number, 'datetime')).toBe(text);
    }),
    SEEDED,
  );
});

test('spells results by their kind', () => {
  expect([
    resultText(39448, 'date'),
    resultText(39448.5, 'date'),
    resultText(1.5, 'time'),
    resultText(1e9, 'date'),
    resultText(true, 'any'),
    resultText(null, 'text'),
  ]).toEqual(['2008-01-01', '2008-01-01 12:00:00', '36:00:00', '1000000000', 'TRUE', null]);
});

test.each<[ColumnKind, Partial<ColumnType>, string, Fitted]>([
  ['decimal', { scale: 2 }, '0.1+0.2', { value: '0.3' }],
  ['decimal', { scale: 2 }, '2.675', { value: '2.68', note: 'was rounded from 2.675 to 2.68' }],
  ['integer', {}, '"2.5"', { value: '3', note: 'was rounded from 2.5 to 3' }],
  ['integer', { max: '127' }, '128', { value: '128', problem: 'must be at most 127' }],
  [
    'float',
    { floatBits: 32 },
    '1/3',
    { value: '0.33333334', note: 'was rounded from 0.333333333333333 to 0.33333334' },
  ],
  ['integer', {}, '""', { value: null }],
  ['text', {}, '""', { value: '' }],
  ['boolean', { booleans: ['f', 't'] }, '1<2', { value: 't' }],
  ['date', {}, '39448.5', { value: '2008-01-01', note: 'was cut from 2008-01-01 12:00:00 to 2008-01-01' }],
  ['datetime', { fractionDigits: 0 }, '39448+1/3', { value: '2008-01-01 08:00:00' }],
  ['text', {}, '1/0', { value: null, problem: 'cannot hold #DIV/0!: The formula divides by zero' }],
])('fits to %s %j the result of %s', (kind, limits, formula, expected) => {
  expect(fitResult(columnOf(kind, limits), calculate(formula) as Scalar, 'any')).toEqual(expected);
});
