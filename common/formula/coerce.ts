/** Excel's conversions and its order of values. */
import { quoteValue } from '../values/value.ts';
import { compareNumbers, divide, numberText, readNumber } from './numbers.ts';
import { ErrorValue, type Num, type Scalar } from './result.ts';
import { readSerial } from './serials.ts';

/** Any scalar but an error. */
export type Plain = Exclude<Scalar, ErrorValue>;

export const MAX_TEXT = 32_767;
export const TOO_LONG = new ErrorValue('#VALUE!', 'The text would be longer than 32,767 characters');

const DRESSED = /^([+-]?)\$?(\d{1,3}(?:,\d{3})+(?:\.\d*)?|[\d.]+(?:e[+-]?\d+)?) ?(%?)$/i;

/** Text as a number: `12`, ` 1e3 `, `$1,200.50`, `5%`, or an ISO date or time. */
export function numberInText(text: string): Num | undefined {
  const plain = readNumber(text);
  if (plain !== undefined) return plain;
  const trimmed = text.trim();
  const [, sign, digits, percent] = DRESSED.exec(trimmed) ?? [];
  if (digits === undefined) return readSerial(trimmed);
  const number = readNumber(sign + digits.replaceAll(',', ''));
  const scaled = percent && number !== undefined ? divide(number, 100) : number;
  return scaled instanceof ErrorValue ? undefined : scaled;
}

export function toNumber(value: Scalar): Num | ErrorValue {
  if (value === null || typeof value === 'boolean') return value ? 1 : 0;
  if (typeof value !== 'string') return value;
  return (
    numberInText(value) ??
    new ErrorValue('#VALUE!', `${value === '' ? 'Empty text' : quoteValue(value)} is not a number`)
  );
}

export function toText(value: Plain): string;
export function toText(value: Scalar): string | ErrorValue;
export function toText(value: Scalar): string | ErrorValue {
  if (typeof value === 'string' || value instanceof ErrorValue) return value;
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  return value === null ? '' : numberText(value);
}

export function toBoolean(value: Scalar): boolean | ErrorValue {
  if (typeof value === 'boolean' || value instanceof ErrorValue) return value;
  if (typeof value !== 'string') return value !== null && value !== 0;
  if (/^(?:true|false)$/i.test(value)) return value.length === 4;
  return new ErrorValue('#VALUE!', `${quoteValue(value)} is neither TRUE nor FALSE`);
}

/** Numbers come before text, and text before booleans. */
export function rankOf(value: NonNullable<Plain>): number {
  return typeof value === 'string' ? 1 : typeof value === 'boolean' ? 2 : 0;
}

const EMPTY_BY_RANK = [0, '', false] as const;
let collator: Intl.Collator | undefined;

/** Case does not count, and an empty cell is the other side's 0, "" or FALSE. */
export function compareScalars(left: Plain, right: Plain): number {
  const a = left ?? EMPTY_BY_RANK[rankOf(right ?? 0)] ?? 0;
  const b = right ?? EMPTY_BY_RANK[rankOf(a)] ?? 0;
  if (typeof a === 'string' && typeof b === 'string') {
    const [x, y] = [a.toLowerCase(), b.toLowerCase()];
    if (x === y) return 0;
    // One fixed alphabet, so that a formula gives the same on every computer.
    collator ??= new Intl.Collator('en');
    return collator.compare(x, y) || (x < y ? -1 : 1);
  }
  if (typeof a === 'string' || typeof b === 'string') return rankOf(a) - rankOf(b);
  if (typeof a === 'boolean' || typeof b === 'boolean') return rankOf(a) - rankOf(b) || Number(a) - Number(b);
  return compareNumbers(a, b);
}

/** As `compareScalars` giving 0, without the cost of putting text in order. */
export function sameScalar(a: Plain, b: Plain): boolean {
  if (typeof a === 'string' && typeof b === 'string') return a === b || a.toLowerCase() === b.toLowerCase();
  return compareScalars(a, b) === 0;
}
