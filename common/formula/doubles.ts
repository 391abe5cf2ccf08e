/** Tells the doubles that stand for short decimals from those that are approximations. */

/** The powers of ten that a double holds exactly. Dividing a safe integer by one gives the nearest double. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const MAX_SCALE = POWERS.length - 1;
export const SHORT_DIGITS = 15;
/** Whole numbers below this have at most 15 digits. */
export const SHORT_LIMIT = 1e15;

/** NaN past `MAX_SCALE`, which fails every test that follows. */
export function tenTo(exponent: number): number {
  return POWERS[exponent] ?? Number.NaN;
}

/** The scaled integer. It is never near a half, and this is much faster than `Math.round`. */
export function unitsOf(short: number, unit: number): number {
  return Math.floor(short * unit + 0.5);
}

/** The decimal places of a short decimal; -1 for an approximation, and for a number too large or small to scale. */
export function scaleOf(double: number): number {
  const size = Math.abs(double);
  for (let scale = 0, unit = 1; scale <= MAX_SCALE; scale++, unit *= 10) {
    const units = unitsOf(size, unit);
    if (units >= SHORT_LIMIT) break;
    if (units / unit === size) return scale;
  }
  return -1;
}

/** The nearest number of 15 digits. */
export function snap(double: number): number {
  const size = Math.abs(double);
  if (size < SHORT_LIMIT && Number.isInteger(size)) return double + 0;
  let scale = SHORT_DIGITS - 1 - Math.floor(Math.log10(size));
  // Just below a power of ten, the logarithm rounds up.
  if (size * tenTo(scale) < SHORT_LIMIT / 10) scale++;
  const snapped = Math.round(size * tenTo(scale)) / tenTo(scale);
  if (!Number.isNaN(snapped)) return double < 0 ? -snapped : snapped;
  const spelled = Number(double.toPrecision(SHORT_DIGITS));
  return Number.isFinite(spelled) ? spelled : double;
}

export function isShort(double: number): boolean {
  return snap(double) === double;
}

/** Whether a short decimal has at most this many significant digits. */
function hasAtMost(digits: number, short: number): boolean {
  const scale = scaleOf(short);
  if (scale > 0) return Math.abs(short) * tenTo(scale) < tenTo(digits);
  return Math.abs(short) < tenTo(digits) || Number(short.toPrecision(digits)) === short;
}

/**
 * About one inexact result in ten is by chance the double of a 15-digit decimal. Taken as exact, its last digit
 * would be carried into longer and longer results, so it moves to the next double. Far fewer digits are no chance.
 */
export function approximate(double: number): number {
  return isShort(double) && !hasAtMost(9, double) ? double * (1 - Number.EPSILON / 2) : double + 0;
}

/** For a result worked out in binary, which may be a short decimal or a whole number with noise at its end. */
export function settle(double: number): number {
  const snapped = snap(double);
  const exact = (Number.isInteger(double) && Math.abs(double) < SHORT_LIMIT) || hasAtMost(12, snapped);
  return exact ? snapped : approximate(double);
}
