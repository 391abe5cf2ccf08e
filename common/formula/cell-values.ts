/** Between the database's text and the values of formulas. */

import { type Column, type ColumnType, isNumeric } from '../catalog.ts';
import { checkInput } from '../values/check.ts';
import { fromNeutralText, truthOf } from '../values/meaning.ts';
import type { Value } from '../values/value.ts';
import { numberInText, type Plain, toText } from './coerce.ts';
import { snap } from './doubles.ts';
import { compareNumbers, isNum, numberText, readNumber, roundTo, toDouble } from './numbers.ts';
import { ErrorValue, isMoment, type Num, type ResultKind, type Scalar } from './result.ts';
import { DAY_MS, readSerial, serialText } from './serials.ts';

const BYTES = new ErrorValue('#VALUE!', 'A formula cannot read bytes');
/** As a database prints a number. `007` and `+1` can only be text. */
const PRINTED_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+(?:e[+-]?\d+)?)?$/;

/** Text that is not of the column's kind, such as `NaN` or `infinity`, stays text. */
export function scalarReader(type: ColumnType): (value: Value) => Scalar {
  const read = textReader(type);
  return (value) => (typeof value === 'string' ? (read(value) ?? value) : value === null ? null : BYTES);
}

function textReader(type: ColumnType): (text: string) => Scalar | undefined {
  if (isNumeric(type)) return type.kind === 'float' || type.floatBits ? readFloat : readNumber;
  if (type.kind === 'boolean') {
    const [no, yes] = type.booleans ?? [];
    return (text) => (text === yes ? true : text === no ? false : (truthOf(text) ?? readNumber(text)));
  }
  if (isMoment(type.kind)) return readSerial;
  const untyped = type.kind === 'other' || type.coercesNumbers || (type.holdsAnything && /^(?:any)?$/i.test(type.name));
  if (!untyped) return () => undefined;
  return (text) => (PRINTED_NUMBER.test(text) ? (type.holdsAnything ? readFloat : readNumber)(text) : undefined);
}

/** The 16th and 17th digits of a float are noise, but those of a whole number may be a key's. */
function readFloat(text: string): Num | undefined {
  if (text.length <= 15 || !/^-?\d+\.\d+(?:e[+-]?\d{1,2})?$/i.test(text)) return readNumber(text);
  const double = Number(text);
  return Number.isFinite(double) ? double + 0 : undefined;
}

/** A date with a time of day keeps it, and a serial that names no day stays a number. */
export function resultText(scalar: Plain, kind: ResultKind): string | null {
  if (scalar === null) return null;
  if (!isNum(scalar) || !isMoment(kind)) return toText(scalar);
  const serial = toDouble(scalar);
  const timed = kind === 'date' && Math.round(serial * DAY_MS) % DAY_MS !== 0;
  return serialText(serial, timed ? 'datetime' : kind) ?? numberText(scalar);
}

/** `problem` and `note` are phrases to follow the column's name, as those of `checkInput` are. */
export interface Fitted {
  value: Value;
  problem?: string;
  note?: string;
}

/** With a problem, the value is what would have been written; for an error it is NULL. */
export function fitResult(column: Column, scalar: Scalar, kind: ResultKind): Fitted {
  if (scalar instanceof ErrorValue) return { value: null, problem: `cannot hold ${scalar.code}: ${scalar.reason}` };
  const fitted = spell(column.type, scalar, kind);
  const problem = checkInput(column, fitted.value);
  return problem === null ? fitted : { value: fitted.value, problem };
}

function spell(type: ColumnType, scalar: Plain, kind: ResultKind): Fitted {
  if (scalar === null || (scalar === '' && type.kind !== 'text')) return { value: null };
  if (isNumeric(type)) {
    const number = typeof scalar === 'string' ? numberInText(scalar) : isNum(scalar) ? scalar : Number(scalar);
    return number === undefined ? { value: toText(scalar) } : fitNumber(type, number);
  }
  if (isMoment(type.kind) && isNum(scalar)) return fitSerial(type, type.kind, toDouble(scalar), kind);
  if (type.kind === 'json' && typeof scalar === 'boolean') return { value: String(scalar) };
  const text = resultText(scalar, kind) ?? '';
  return { value: type.kind === 'boolean' || type.kind === 'bytes' ? fromNeutralText(type, text) : text };
}

function fitNumber(type: ColumnType, number: Num): Fitted {
  let rounded = number;
  const places = type.kind === 'integer' ? 0 : (type.scale ?? type.displayScale);
  if (places !== undefined) rounded = roundTo(number, places);
  if (type.floatBits && !(type.exactIntegers && compareNumbers(rounded, roundTo(rounded, 0)) === 0)) {
    rounded = type.floatBits === 64 ? snap(toDouble(rounded)) : shortestSingle(toDouble(rounded));
  }
  const value = numberText(rounded);
  const before = numberText(number);
  return value === before ? { value } : { value, note: `was rounded from ${before} to ${value}` };
}

function shortestSingle(double: number): number {
  const single = Math.fround(double);
  for (let digits = 1; digits <= 9 && Number.isFinite(single) && single !== 0; digits++) {
    const candidate = Number(single.toPrecision(digits));
    if (Math.fround(candidate) === single) return candidate;
  }
  return double;
}

function fitSerial(type: ColumnType, shape: 'date' | 'time' | 'datetime', serial: number, kind: ResultKind): Fitted {
  const ms = Math.round(serial * DAY_MS);
  const step = shape === 'date' ? DAY_MS : 10 ** Math.max(0, 3 - (type.fractionDigits ?? 3));
  let kept = (shape === 'time' ? Math.trunc : Math.floor)(ms / step) * step;
  if (shape === 'time' && (kind === 'date' || kind === 'datetime')) kept -= Math.floor(kept / DAY_MS) * DAY_MS;
  const value = serialText(kept / DAY_MS, shape);
  if (value === undefined) return { value: numberText(serial) };
  if (kept === ms) return { value };
  const before = serialText(serial, shape === 'time' && Math.abs(ms - kept) < 1000 ? 'time' : 'datetime');
  return { value, note: `was cut from ${before} to ${value}` };
}
