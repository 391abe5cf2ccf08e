import { decimalPlaces, parseDecimal } from '../values/decimal-text.ts';
import { spellScaled } from '../values/exact-sum.ts';
import { progression, readAll, type Series } from './progression.ts';

/** Takes in every float, and keeps `1e999999` from being written out. */
const MAX_MAGNITUDE = 400;

export function numberSeries(seed: readonly string[]): Series | null {
  const numbers = readAll(seed, parseDecimal);
  if (!numbers || numbers.some((number) => Math.abs(number.point) > MAX_MAGNITUDE)) return null;
  const written = seed.reduce((most, text) => Math.max(most, /\.(\d*)$/.exec(text)?.[1]?.length ?? 0), 0);
  const places = numbers.reduce((most, number) => Math.max(most, decimalPlaces(number)), written);
  const units = numbers.map(
    ({ negative, digits, point }) => (negative ? -1n : 1n) * BigInt(digits.padEnd(point + places, '0')),
  );
  const termAt = progression(units, 0n);
  return termAt && ((steps) => spellScaled(termAt(steps), places));
}
