/** The operators and functions of conditions. Undefined stands for any of Excel's errors. */
import { compareDecimals, type DecimalText, parseDecimal, plainDecimal } from '../values/decimal-text.ts';
import { parseTemporal } from '../values/temporal-text.ts';
import type { Scalar } from './format.ts';
import { serialOf } from './serial.ts';

export type Result = Scalar | undefined;

interface Definition {
  least: number;
  most: number;
  /** It also runs when an argument is an error. */
  tolerant?: boolean;
  run(args: Result[]): Result;
}

const ZERO: DecimalText = { negative: false, digits: '', point: 0 };
const ONE: DecimalText = { negative: false, digits: '1', point: 1 };
/** Bounds the cost of arithmetic and of joined text. */
const MAX_DIGITS = 400;
const MAX_TEXT = 32_767;

export function decimalOf(number: number): DecimalText | undefined {
  return parseDecimal(String(number)) ?? undefined;
}

function toNumber(value: Result): DecimalText | undefined {
  if (value === null || typeof value === 'boolean') return value ? ONE : ZERO;
  if (typeof value !== 'string') return value;
  const number = parseDecimal(value);
  if (number) return number;
  const moment = parseTemporal(value);
  return moment ? decimalOf(serialOf(moment)) : undefined;
}

function toDouble(value: Result): number {
  const number = toNumber(value);
  return number ? Number(`${number.negative ? '-' : ''}0.${number.digits}0e${number.point}`) : Number.NaN;
}

function toText(value: Result): string {
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (!value || typeof value === 'string') return value ?? '';
  return Math.abs(value.point) > MAX_DIGITS ? String(toDouble(value)) : plainDecimal(value);
}

export function isTrue(value: Result): boolean {
  return typeof value === 'boolean' ? value : typeof value === 'object' && value !== null && value.digits !== '';
}

/** NaN between a number and text that is none. */
function compare(a: Result, b: Result): number {
  if ((a === null || typeof a === 'string') && (b === null || typeof b === 'string')) {
    const [left, right] = [toText(a).toLowerCase(), toText(b).toLowerCase()];
    return left === right ? 0 : left < right ? -1 : 1;
  }
  const [left, right] = [toNumber(a), toNumber(b)];
  return left && right ? compareDecimals(left, right) : Number.NaN;
}

/** `run` gets both numbers as integers of one scale. A product has that scale twice over. */
function exact(run: (a: bigint, b: bigint) => bigint | undefined, scales = 1): Definition {
  return takes(2, (args) => {
    const [a, b] = args.map(toNumber);
    if (!a || !b) return undefined;
    const places = Math.max(0, a.digits.length - a.point, b.digits.length - b.point);
    if (Math.max(places, a.point, b.point) > MAX_DIGITS) return undefined;
    const scaled = ({ negative, digits, point }: DecimalText): bigint =>
      BigInt(digits.padEnd(point + places, '0')) * (negative ? -1n : 1n);
    const result = run(scaled(a), scaled(b));
    return result === undefined ? undefined : (parseDecimal(`${result}e-${places * scales}`) ?? undefined);
  });
}

/** Rounds to Excel's 15 digits, so that 0.3/0.1 is 3. */
function rounded(run: (a: number, b: number) => number): Definition {
  return takes(2, ([a, b]) => parseDecimal(run(toDouble(a), toDouble(b)).toPrecision(15)) ?? undefined);
}

function cut(run: (text: string, count: number) => string): Definition {
  return takes(
    1,
    ([text, count = ONE]) => (toDouble(count) >= 0 ? run(toText(text), Math.trunc(toDouble(count))) : undefined),
    2,
  );
}

function search([needle, text, start = ONE]: Result[]): Result {
  const from = toDouble(start) - 1;
  const at = from >= 0 ? toText(text).toLowerCase().indexOf(toText(needle).toLowerCase(), from) : -1;
  return at < 0 ? undefined : decimalOf(at + 1);
}

function join(args: Result[]): Result {
  const text = args.map(toText).join('');
  return text.length > MAX_TEXT ? undefined : text;
}

function takes(least: number, run: Definition['run'], most = least): Definition {
  return { least, most, run };
}

function asks(test: (value: Result) => boolean): Definition {
  return { ...takes(1, ([value]) => test(value)), tolerant: true };
}

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries<Definition>({
    '=': takes(2, ([a, b]) => compare(a, b) === 0),
    '<>': takes(2, ([a, b]) => compare(a, b) !== 0),
    '<': takes(2, ([a, b]) => compare(a, b) < 0),
    '<=': takes(2, ([a, b]) => compare(a, b) <= 0),
    '>': takes(2, ([a, b]) => compare(a, b) > 0),
    '>=': takes(2, ([a, b]) => compare(a, b) >= 0),
    '+': exact((a, b) => a + b),
    '-': exact((a, b) => a - b),
    '*': exact((a, b) => a * b, 2),
    '/': rounded((a, b) => a / b),
    '^': rounded((a, b) => a ** b),
    '&': takes(2, join),
    MOD: exact((a, b) => (b === 0n ? undefined : ((a % b) + b) % b)),
    ABS: takes(1, ([value]) => {
      const number = toNumber(value);
      return number && { ...number, negative: false };
    }),
    AND: takes(1, (args) => args.every(isTrue), 255),
    OR: takes(1, (args) => args.some(isTrue), 255),
    NOT: takes(1, ([value]) => !isTrue(value)),
    IF: {
      ...takes(
        2,
        (args) => (args[0] === undefined ? undefined : isTrue(args[0]) ? args[1] : args.length > 2 && args[2]),
        3,
      ),
      tolerant: true,
    },
    ISBLANK: asks((value) => value === null),
    ISNUMBER: asks((value) => typeof value === 'object' && value !== null),
    ISTEXT: asks((value) => typeof value === 'string'),
    ISERROR: asks((value) => value === undefined),
    LEN: takes(1, ([text]) => decimalOf(toText(text).length)),
    TRIM: takes(1, ([text]) => toText(text).split(' ').filter(Boolean).join(' ')),
    LEFT: cut((text, count) => text.slice(0, count)),
    RIGHT: cut((text, count) => text.slice(Math.max(0, text.length - count))),
    SEARCH: takes(2, search, 3),
  }),
);
