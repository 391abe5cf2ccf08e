/** Slow and plain orderings, and values that are hard on fast ones. */
import fc from 'fast-check';

export const numbers = fc.oneof(
  fc.integer({ min: -20, max: 20 }).map(String),
  fc.bigInt(-4n, 4n).map((step) => String(2n ** 53n + step)),
  fc.bigInt(-4n, 4n).map((step) => String(step - 2n ** 63n)),
  fc.nat(30).map((last) => `0.1000000000000000000${last}`),
  fc.tuple(fc.integer({ min: -99, max: 99 }), fc.nat(999)).map(([whole, part]) => `${whole}.${part}`),
  fc
    .tuple(fc.integer({ min: -12, max: 12 }), fc.integer({ min: -20, max: 20 }))
    .map(([digits, power]) => `${digits}e${power}`),
  fc.constantFrom('-0', '0.00', 'NaN', 'Infinity', '-Infinity'),
);

const SPECIAL = new Map([
  ['-Infinity', -(10n ** 90n)],
  ['Infinity', 10n ** 90n],
  ['NaN', 10n ** 91n],
]);

function scaled(text: string): bigint {
  const [mantissa = '', power = '0'] = text.split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  return SPECIAL.get(text) ?? BigInt(whole + fraction) * 10n ** BigInt(40 + Number(power) - fraction.length);
}

export function compareNumbers(a: string, b: string): number {
  return Math.sign(Number(scaled(a) - scaled(b)));
}

export const times = fc
  .tuple(
    fc.constantFrom('1969-12-31', '1970-01-01', '2024-02-28', '2024-02-29', '2024-03-01'),
    fc.constantFrom('00:00:00', '05:30:00', '16:00:00', '23:59:59'),
    fc.constantFrom('', '', '.5', '.50', '.025'),
    fc.constantFrom('Z', '+00:00', '+05:30', '-08:00'),
  )
  .map(([day, clock, fraction, offset]) => `${day} ${clock}${fraction}${offset}`);

export function compareTimes(a: string, b: string): number {
  return Date.parse(a.replace(' ', 'T')) - Date.parse(b.replace(' ', 'T'));
}
