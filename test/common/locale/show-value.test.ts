import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Column } from '../../../common/catalog.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import { readInput } from '../../../common/locale/read-input.ts';
import { showValue } from '../../../common/locale/show-value.ts';
import { checkInput } from '../../../common/values/check.ts';
import { sameMeaning } from '../../../common/values/meaning.ts';
import { columnOf, SEEDED } from '../support.ts';

const MONEY = columnOf('decimal', { displayScale: 2, alsoAccepts: 'nan' });
const FLAG = columnOf('boolean', { booleans: ['0', '1'], alsoAccepts: '\\d' });

test.each<[Column, string, string]>([
  [MONEY, '1234.5', '1234,50'],
  [MONEY, '-3', '-3,00'],
  [MONEY, '0.125', '0,125'],
  [MONEY, '1.5e+30', '1,5e+30'],
  [MONEY, 'n.a.', 'n.a.'],
  [FLAG, '1', 'TRUE'],
  [FLAG, '0', 'FALSE'],
  [FLAG, '2', '2'],
  [columnOf('text'), '1.5', '1.5'],
])('shows a value in German (%#)', (column, value, shown) => {
  expect(showValue(column, value, localeOf('de'))).toBe(shown);
});

test('what is shown reads back as the same value, without remark', () => {
  const number = fc.stringMatching(/^[+-]?[0-9]{0,5}(\.[0-9]{0,4})?([eE][+-]?[0-9]{1,3})?$/);
  const stamp = fc.stringMatching(
    /^[12][0-9]{3}-0[1-9]-[12][0-8]([ T]1[0-9]:[0-5]0(:07(\.[0-9]{1,6})?)?(Z|\+05:30)?)?$/,
  );
  const cases: [Column, fc.Arbitrary<string>][] = [
    [MONEY, fc.oneof(number, fc.constant('NaN'))],
    [columnOf('decimal', { displayScale: 3 }), number],
    [columnOf('integer'), fc.oneof(number, fc.bigInt().map(String))],
    [columnOf('float', { floatBits: 64 }), fc.double().map(String)],
    [columnOf('datetime', { zoned: true, alsoAccepts: 'infinity' }), fc.oneof(stamp, fc.constant('infinity'))],
    [columnOf('time', { elapsed: true }), fc.constantFrom('-838:59:59', '9:05', '25:00:00.5')],
    [columnOf('integer', { min: '1901', max: '2155', alsoAccepts: '0000' }), fc.constantFrom('0000', '2026')],
    [FLAG, fc.constantFrom('0', '1', '2')],
    [columnOf('enum', { members: ['a', 'A', ' a', ' '] }), fc.constantFrom('a', 'A', ' a', ' ')],
    [columnOf('uuid'), fc.uuid()],
    [columnOf('text', {}, { nullable: false }), fc.string()],
  ];
  const locales = fc.constantFrom(...'en-US de de-CH fr es en-IN ar-EG fa th ja'.split(' ').map(localeOf));
  for (const [column, values] of cases) {
    const valid = values.filter((value) => checkInput(column, value) === null);
    fc.assert(
      fc.property(valid, locales, (value, locale) => {
        const { value: read, ...remarks } = readInput(column, showValue(column, value, locale), locale);
        expect(remarks).toEqual({});
        expect(sameMeaning(column.type, read, value)).toBe(true);
      }),
      SEEDED,
    );
  }
});
