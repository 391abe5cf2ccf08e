/** Decimal arithmetic. Short decimals are worked as scaled integers, and only longer ones pay for decimal.js. */
import { Decimal } from 'decimal.js';
import { parseDecimal, plainDecimal } from '../values/decimal-text.ts';
import { approximate, isShort, SHORT_DIGITS, SHORT_LIMIT, scaleOf, settle, snap, tenTo, unitsOf } from './doubles.ts';
import { ErrorValue, type Num, type Result } from './result.ts';
import { millisecondsIn, serialAt } from './serials.ts';

const MAX_DIGITS = 40;
/** Twice as wide as what is kept, so that a quotient that ends can be told from one that does not. */
const Wide = Decimal.clone({
  defaults: true,
  precision: 2 * MAX_DIGITS,
  rounding: Decimal.ROUND_HALF_UP,
  modulo: Decimal.ROUND_FLOOR,
});
/** Below this a double loses digits, and a result counts as zero, as in Excel. */
const SMALLEST = 1e-307;

export const TOO_LARGE = new ErrorValue('#NUM!', 'The result is too large');
export const DIVIDED_BY_ZERO = new ErrorValue('#DIV/0!', 'The formula divides by zero');
const NOT_REAL = new ErrorValue('#NUM!', 'The result is not a real number');

export type Calculated = Num | ErrorValue;

export function isNum(value: Result | undefined): value is Num {
  return typeof value === 'number' || value instanceof Decimal;
}

/** Plain or scientific notation, and nothing else. Undefined also for a number beyond the range of a double. */
export function readNumber(text: string): Num | undefined {
  const negative = text.charCodeAt(0) === 0x2d;
  const first = negative ? 1 : 0;
  let units = 0;
  let point = -1;
  for (let at = first; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit >= 0 && digit <= 9) units = units * 10 + digit;
    else if (digit === -2 && point < 0) point = at;
    else return readLong(text);
  }
  if (text.length - first === (point < 0 ? 0 : 1)) return undefined;
  const size = point < 0 ? units : units / tenTo(text.length - point - 1);
  if (units >= SHORT_LIMIT || Number.isNaN(size)) return readLong(text);
  return negative ? 0 - size : size;
}

function readLong(text: string): Num | undefined {
  const number = parseDecimal(text);
  if (!number) return undefined;
  const spelled = `${number.negative ? '-' : ''}0.${number.digits.slice(0, MAX_DIGITS + 1)}0e${number.point}`;
  const read = number.digits.length <= SHORT_DIGITS ? inRange(Number(spelled)) : fromDecimal(new Wide(spelled));
  return read instanceof ErrorValue ? undefined : read;
}

/** Plain notation, unless that takes more than 40 zeros or digits before the point. */
export function numberText(n: Num): string {
  const text = String(typeof n === 'number' ? snap(n) : n);
  const number = text.includes('e') ? parseDecimal(text) : null;
  return number && Math.abs(number.point) <= MAX_DIGITS ? plainDecimal(number) : text.toUpperCase();
}

export function toDouble(n: Num): number {
  return typeof n === 'number' ? n : n.toNumber();
}

/** The result of a calculation in binary, such as a root or a logarithm. */
export function fromDouble(double: number): Calculated {
  const checked = inRange(double);
  return typeof checked === 'number' ? settle(checked) : checked;
}

function inRange(double: number): number | ErrorValue {
  if (!Number.isFinite(double)) return Number.isNaN(double) ? NOT_REAL : TOO_LARGE;
  return Math.abs(double) < SMALLEST ? 0 : double;
}

function inexact(double: number): Calculated {
  const checked = inRange(double);
  return typeof checked === 'number' ? approximate(checked) : checked;
}

function fromDecimal(decimal: Decimal): Calculated {
  const kept = decimal.sd() > MAX_DIGITS ? decimal.toSignificantDigits(MAX_DIGITS) : decimal;
  if (kept.sd() <= SHORT_DIGITS) return inRange(kept.toNumber());
  if (Math.abs(kept.e) < 300) return kept;
  const checked = inRange(kept.toNumber());
  return checked === 0 || checked instanceof ErrorValue ? checked : kept;
}

function wide(n: Num): Decimal {
  return new Wide(typeof n === 'number' ? snap(n) : n);
}

function isExact(n: Num): boolean {
  return typeof n !== 'number' || isShort(n);
}

/** Negative, zero or positive. Where either is an approximation, only 15 digits count. */
export function compareNumbers(a: Num, b: Num): number {
  if (typeof a === 'number' && typeof b === 'number') {
    if (a === b) return 0;
    return Math.abs(a - b) > Math.abs(a) * 1e-13 ? (a < b ? -1 : 1) : Math.sign(snap(a) - snap(b));
  }
  return isExact(a) && isExact(b) ? wide(a).cmp(b) : compareNumbers(toDouble(a), toDouble(b));
}

export function negate(n: Num): Num {
  return typeof n === 'number' ? 0 - n : n.neg();
}

export function absolute(n: Num): Num {
  return typeof n === 'number' ? Math.abs(n) : n.abs();
}

export function add(a: Num, b: Num): Calculated {
  if (typeof a === 'number' && typeof b === 'number') {
    const left = scaleOf(a);
    const right = left < 0 ? -1 : scaleOf(b);
    if (right >= 0) {
      const unit = tenTo(Math.max(left, right));
      const x = unitsOf(a, unit);
      const y = unitsOf(b, unit);
      if (Math.abs(x) < SHORT_LIMIT && Math.abs(y) < SHORT_LIMIT && Math.abs(x + y) < SHORT_LIMIT) {
        return (x + y) / unit + 0;
      }
    }
  }
  if (isExact(a) && isExact(b)) return fromDecimal(wide(a).plus(b));
  // Numbers that count as equal leave nothing, rather than their noise.
  if (compareNumbers(a, negate(b)) === 0) return 0;
  // Taking one moment from another would leave the error of their five-digit days in a much smaller number.
  const ms = millisecondsIn(toDouble(a)) + millisecondsIn(toDouble(b));
  return Number.isNaN(ms) ? inexact(toDouble(a) + toDouble(b)) : serialAt(0, ms);
}

export function subtract(a: Num, b: Num): Calculated {
  return add(a, negate(b));
}

export function multiply(a: Num, b: Num): Calculated {
  if (typeof a === 'number' && typeof b === 'number') {
    const left = scaleOf(a);
    const right = left < 0 ? -1 : scaleOf(b);
    if (right >= 0) {
      const units = unitsOf(a, tenTo(left)) * unitsOf(b, tenTo(right));
      const product = units / tenTo(left + right);
      if (Math.abs(units) < SHORT_LIMIT && !Number.isNaN(product)) return product + 0;
    }
  }
  return isExact(a) && isExact(b) ? fromDecimal(wide(a).times(b)) : inexact(toDouble(a) * toDouble(b));
}

/** Exact when the quotient ends within 40 digits. */
export function divide(a: Num, b: Num): Calculated {
  if (b === 0) return DIVIDED_BY_ZERO;
  if (typeof a === 'number' && typeof b === 'number') {
    const left = scaleOf(a);
    const right = left < 0 ? -1 : scaleOf(b);
    if (right >= 0) {
      if (!ends(unitsOf(a, tenTo(left)), unitsOf(b, tenTo(right)))) return approximate(a / b);
      const quotient = snap(a / b);
      if (multiply(quotient, b) === a) return quotient;
    }
  }
  const quotient = isExact(a) && isExact(b) ? wide(a).div(b) : null;
  return quotient && quotient.sd() <= MAX_DIGITS ? fromDecimal(quotient) : inexact(toDouble(a) / toDouble(b));
}

/** A fraction ends when twos and fives are all that is left of its divisor. */
function ends(dividend: number, divisor: number): boolean {
  let rest = divisor;
  while (Number.isInteger(rest / 2)) rest /= 2;
  while (Number.isInteger(rest / 5)) rest /= 5;
  return Number.isInteger(dividend / rest);
}

/** The remainder has the sign of the divisor. */
export function modulo(a: Num, b: Num): Calculated {
  if (b === 0) return DIVIDED_BY_ZERO;
  if (typeof a === 'number' && typeof b === 'number') {
    const left = scaleOf(a);
    const right = left < 0 ? -1 : scaleOf(b);
    const unit = right < 0 ? Number.NaN : tenTo(Math.max(left, right));
    const x = unitsOf(a, unit);
    const y = unitsOf(b, unit);
    if (Math.abs(x) < SHORT_LIMIT && Math.abs(y) < SHORT_LIMIT) return (((x % y) + y) % y) / unit + 0;
  }
  if (isExact(a) && isExact(b)) return fromDecimal(wide(a).mod(b));
  const [x, y] = [toDouble(a), toDouble(b)];
  const span = millisecondsIn(y);
  const ms = ((millisecondsIn(x) % span) + span) % span;
  if (!Number.isNaN(ms)) return serialAt(0, ms);
  const times = snap(x / y);
  return Number.isInteger(times) ? 0 : inexact(x - y * Math.floor(times));
}

export function power(base: Num, exponent: Num): Calculated {
  const times = toDouble(exponent);
  if (base === 0 && times <= 0) return times < 0 ? DIVIDED_BY_ZERO : new ErrorValue('#NUM!', '0^0 has no value');
  if (times === 2) return multiply(base, base);
  const double = toDouble(base) ** times;
  if (Number.isInteger(times) && isExact(base)) {
    const decimal = wide(base);
    // The test spares the work where the result is sure to be too long.
    if (Math.abs(times) * Math.max(0.3, decimal.sd() - 1) <= MAX_DIGITS) {
      const exact = decimal.pow(times);
      if (exact.sd() <= MAX_DIGITS) return fromDecimal(exact);
    }
  }
  return fromDouble(double);
}

/** `nearest` takes a half away from zero. `up` and `down` are away from and toward zero. */
export type Rounding = 'nearest' | 'up' | 'down' | 'ceiling' | 'floor';

const MODES: Record<Rounding, Decimal.Rounding> = {
  nearest: Decimal.ROUND_HALF_UP,
  up: Decimal.ROUND_UP,
  down: Decimal.ROUND_DOWN,
  ceiling: Decimal.ROUND_CEIL,
  floor: Decimal.ROUND_FLOOR,
};

/** `places` is a whole number, and may be negative. A number that would round out of range stays as it is. */
export function roundTo(n: Num, places: number, rounding: Rounding = 'nearest'): Num {
  if (typeof n === 'number' && places >= 0) {
    const short = snap(n);
    const scale = scaleOf(short);
    if (scale >= 0) {
      if (scale <= places) return short;
      const steps = Math.round(Math.abs(short) * tenTo(scale)) / tenTo(scale - places);
      const away = rounding === 'up' || rounding === (short < 0 ? 'floor' : 'ceiling');
      const whole = rounding === 'nearest' ? Math.round(steps) : away ? Math.ceil(steps) : Math.floor(steps);
      return (short < 0 ? 0 - whole : whole) / tenTo(places);
    }
  }
  const step = `1e${-Math.max(-400, Math.min(400, places))}`;
  const rounded = fromDecimal(wide(n).toNearest(step, MODES[rounding]));
  return rounded instanceof ErrorValue ? n : rounded;
}
