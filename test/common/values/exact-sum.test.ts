import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExactSum, spellScaled } from '../../../common/values/exact-sum.ts';
import { SEEDED } from '../support.ts';

function sumOf(texts: readonly string[]): ExactSum {
  const sum = new ExactSum();
  for (const text of texts) sum.add(text);
  return sum;
}

test.each([
  [[], '0', null],
  [['0.10', '0.20'], '0.30', '0.15'],
  [['1', '+2'], '3', '1.5'],
  [['-1', '-1', '0'], '-2', '-0.666667'],
  [['1.5', '-1.50'], '0.00', '0.00'],
  [['9007199254740993', '1'], '9007199254740994', '4503599627370497'],
  [['1.5e3', '25E-3', '.5', '5.'], '1505.525', '376.38125'],
  [['1', ...Array<string>(2999).fill('0')], '1', '0.000333333'],
])('sums and averages (%#)', (texts, sum, average) => {
  expect([sumOf(texts).sum(), sumOf(texts).average()]).toEqual([sum, average]);
});

test.each(['', '.', '-', 'NaN', '1,5', ' 1', '1e', 'e1', '0x10', '1e999999', '1e-999999'])('leaves out %j', (text) => {
  const sum = sumOf(['1']);
  expect([sum.add(text), sum.count, sum.sum()]).toEqual([false, 1, '1']);
});

test('agrees with integer arithmetic', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.bigInt(), fc.nat(6), fc.boolean())), (terms) => {
      const scale = Math.max(0, ...terms.map(([, places]) => places));
      const total = terms.reduce((sum, [units, places]) => sum + units * 10n ** BigInt(scale - places), 0n);
      const texts = terms.map(([units, places, plain]) => (plain ? spellScaled(units, places) : `${units}e-${places}`));
      expect(sumOf(texts).sum()).toBe(spellScaled(total, scale));
    }),
    SEEDED,
  );
});

test('one long number does not slow the rest', () => {
  const average = sumOf(['9'.repeat(131_072), ...Array<string>(199_999).fill('1.25')]).average();
  expect(average?.indexOf('.')).toBe(131_067);
});
