import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  compareDecimals,
  type DecimalText,
  decimalPlaces,
  parseDecimal,
  plainDecimal,
} from '../../../common/values/decimal-text.ts';
import { SEEDED } from '../support.ts';

function decimal(text: string): DecimalText {
  return parseDecimal(text) ?? expect.fail(`${text} is not a number`);
}

test.each([
  ['+007.500', '7.5', 1],
  ['-0.0', '0', 0],
  ['.05', '0.05', 2],
  ['5.', '5', 0],
  ['-1.5E3', '-1500', 0],
  ['12e-4', '0.0012', 4],
])('%s is %s', (text, plain, places) => {
  expect([plainDecimal(decimal(text)), decimalPlaces(decimal(text))]).toEqual([plain, places]);
});

test.each(['', '.', '-', 'e5', '1e', '1,5', ' 1', '1\n', 'NaN', '0x1'])('%j is not a number', (text) => {
  expect(parseDecimal(text)).toBeNull();
});

test('orders as integers do, and spells what it can read back', () => {
  const term = fc.tuple(fc.oneof(fc.bigInt(), fc.bigInt(-20n, 20n)), fc.nat(4));
  fc.assert(
    fc.property(term, term, ([a, aPlaces], [b, bPlaces]) => {
      const [left, right] = [decimal(`${a}e-${aPlaces}`), decimal(`${b}e-${bPlaces}`)];
      const difference = a * 10n ** BigInt(bPlaces) - b * 10n ** BigInt(aPlaces);
      const order = compareDecimals(left, right);
      expect([order < 0, order > 0]).toEqual([difference < 0n, difference > 0n]);
      expect(decimal(plainDecimal(left))).toEqual(left);
    }),
    SEEDED,
  );
});

test('takes linear time', () => expect(parseDecimal(`${'1'.repeat(500_000)}.${'0'.repeat(500_000)}x`)).toBeNull());
