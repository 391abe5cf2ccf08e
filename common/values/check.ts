import { type Column, type ColumnType, isNumeric } from '../catalog.ts';
import { compareDecimals, type DecimalText, decimalPlaces, parseDecimal, realText } from './decimal-text.ts';
import { isoDate, parseElapsed, parseTemporal } from './temporal-text.ts';
import { type Input, isBytes, isDefault } from './value.ts';

const UUID = /^[\da-f]{8}(-?)(?:[\da-f]{4}\1){3}[\da-f]{12}$/i;
const LOOKS_NUMERIC = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const LONGEST_ELAPSED_SECONDS = 839 * 3600 - 1;
const EARLIEST_YEAR_BC = 4713;

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Whether a new row can leave the column out. */
export function hasDefault(column: Column): boolean {
  return column.nullable || column.default !== null || column.generated !== null;
}

/**
 * Why the column cannot hold the input exactly, as a phrase to follow its name; null when it can.
 * A value that the database would silently round or cut counts as one it cannot hold.
 */
export function checkInput(column: Column, input: Input): string | null {
  if (isDefault(input)) return hasDefault(column) ? null : 'is required';
  if (input === null) return column.nullable ? null : 'is required';
  const { type } = column;
  if (isBytes(input)) {
    if (type.kind !== 'bytes' && !type.holdsAnything) return 'cannot hold bytes';
    return checkSize(type, input.hex.length / 2);
  }
  if (type.alsoAccepts && alsoAccepted(type.alsoAccepts, input)) return null;
  if (isNumeric(type)) return checkNumber(type, input);
  switch (type.kind) {
    case 'boolean':
      return type.booleans?.includes(input) ? null : 'must be true or false';
    case 'date':
    case 'time':
    case 'datetime':
      return checkTemporal(type, input);
    case 'enum':
      return checkMembers(type, input);
    case 'uuid':
      return UUID.test(input) ? null : 'must be a UUID of 32 hex digits, grouped 8-4-4-4-12 or not at all';
    case 'bytes':
      return type.holdsAnything ? null : 'holds bytes: enter 0x and hex digits, or load a file';
    case 'json':
      return checkJson(input) ?? checkText(type, input);
    default:
      return checkText(type, input);
  }
}

const patterns = new Map<string, RegExp>();

function alsoAccepted(source: string, text: string): boolean {
  const pattern = patterns.get(source) ?? new RegExp(`^(?:${source})$`, 'i');
  patterns.set(source, pattern);
  return text.length < 100 && pattern.test(text);
}

function checkSize(type: ColumnType, bytes: number): string | null {
  if (type.maxBytes === undefined || bytes <= type.maxBytes) return null;
  return `holds at most ${counted(type.maxBytes, 'byte')}, and this is ${bytes}`;
}

function checkNumber(type: ColumnType, text: string): string | null {
  const number = parseDecimal(text);
  if (!number) return type.kind === 'integer' ? 'must be a whole number' : 'must be a number';
  const places = decimalPlaces(number);
  if (type.kind === 'integer' && places > 0) return 'must be a whole number';
  const min = type.min === undefined ? null : parseDecimal(type.min);
  const max = type.max === undefined ? null : parseDecimal(type.max);
  if ((min && compareDecimals(number, min) < 0) || (max && compareDecimals(number, max) > 0)) {
    if (!min) return `must be at most ${type.max}`;
    return max ? `must be between ${type.min} and ${type.max}` : `must be at least ${type.min}`;
  }
  if (type.scale !== undefined && number.digits !== '') {
    if (number.digits.length - number.point > type.scale) {
      if (type.scale < 0) return `must be a multiple of ${10 ** -type.scale}`;
      return type.scale === 0 ? 'must be a whole number' : `keeps only ${counted(type.scale, 'decimal place')}`;
    }
    if (type.precision !== undefined && number.point > type.precision - type.scale) {
      return `holds at most ${counted(Math.max(0, type.precision - type.scale), 'digit')} before the decimal point`;
    }
  }
  if (type.floatBits === undefined || (type.exactIntegers && isInt64(number))) return null;
  return checkFloat(type.floatBits, number, text);
}

const INT64_LIMIT: DecimalText = { negative: false, digits: '9223372036854775807', point: 19 };

export function isInt64(number: DecimalText): boolean {
  if (decimalPlaces(number) > 0) return false;
  const lowest = number.negative && number.point === 19 && number.digits === '9223372036854775808';
  return lowest || compareDecimals({ ...number, negative: false }, INT64_LIMIT) <= 0;
}

function checkFloat(bits: 32 | 64, number: DecimalText, text: string): string | null {
  if (number.digits === '') return null;
  const stored = bits === 32 ? Math.fround(Number(text)) : Number(text);
  if (!Number.isFinite(stored) || stored === 0) return 'cannot hold a number of this size';
  // Two spellings can be equally near a float, and databases and JavaScript pick different ones.
  if (number.digits.length <= 100) {
    const candidates = [stored.toPrecision(number.digits.length), String(stored)];
    if (candidates.some((candidate) => parseDecimal(candidate)?.digits === number.digits)) return null;
    if (isTie(stored, number)) return null;
  }
  return `keeps only about ${bits === 32 ? 7 : 15} significant digits, and would round this number`;
}

function isTie(stored: number, number: DecimalText): boolean {
  const exact = parseDecimal(stored.toPrecision(100));
  return exact?.digits === `${number.digits}5`;
}

const EXAMPLES: Record<string, string> = {
  date: 'a date such as 2026-12-31',
  time: 'a time such as 14:30:00',
  datetime: 'a date and time such as 2026-12-31 14:30:00',
};

const YEAR_LAST = /^(\d{1,2})[./-](\d{1,2})[./-](\d{4})$/;

/** True for such as `31.02.2026`, where an example of the notation would be no help. */
function namesNoDay(text: string): boolean {
  const [, first, second, year] = (YEAR_LAST.exec(text) ?? []).map(Number);
  if (first === undefined || second === undefined || year === undefined) return false;
  return !parseTemporal(isoDate(year, first, second)) && !parseTemporal(isoDate(year, second, first));
}

function checkTemporal(type: ColumnType, text: string): string | null {
  const wrong = `must be ${EXAMPLES[type.kind]}`;
  if (type.elapsed) {
    const span = parseElapsed(text);
    return span && span.seconds <= LONGEST_ELAPSED_SECONDS ? checkFraction(type, span.fraction) : wrong;
  }
  const [, yearBc, rest] = (type.eras && /^(\d{4})(-.*) BC$/.exec(text)) || [];
  if (yearBc && (Number(yearBc) < 1 || Number(yearBc) > EARLIEST_YEAR_BC)) return wrong;
  // 1 BC is the year 0, so it has the days of any year that 400 divides.
  const parts = parseTemporal(yearBc ? `${8001 - Number(yearBc)}${rest}` : text);
  if (!parts && type.kind !== 'time' && namesNoDay(text)) return 'must be a day that exists';
  if (!parts || (type.kind === 'time') !== (parts.date === null)) return wrong;
  const { date } = parts;
  const outOfRange = date && type.days && checkDay(type.days, isoDate(date.year, date.month, date.day));
  if (outOfRange) return outOfRange;
  if (!parts.time || type.holdsAnything) return null;
  if (parts.offset !== null && !type.zoned) return 'keeps no time zone: remove the offset';
  const { hour, minute, second, fraction } = parts.time;
  if (type.kind === 'date' && hour + minute + second + Number(fraction) > 0) return 'keeps no time of day';
  return checkFraction(type, fraction);
}

/** Years of any length sort as text once they are padded alike. */
function checkDay([first, last]: [string, string], day: string): string | null {
  const padded = (iso: string): string => iso.padStart(13, '0');
  return padded(day) < padded(first) || padded(day) > padded(last) ? `must be between ${first} and ${last}` : null;
}

function checkFraction(type: ColumnType, fraction: string): string | null {
  const kept = type.fractionDigits;
  if (kept === undefined || !/[1-9]/.test(fraction.slice(kept))) return null;
  return kept === 0 ? 'keeps only whole seconds' : `keeps only ${counted(kept, 'digit')} after the seconds`;
}

function checkMembers(type: ColumnType, text: string): string | null {
  const members = type.members ?? [];
  const chosen = !type.multiple ? [text] : text === '' ? [] : text.split(',');
  if (chosen.every((member) => members.includes(member))) return null;
  const shown = members.slice(0, 8).join(', ') + (members.length > 8 ? ', …' : '');
  return `must be ${type.multiple ? 'any' : 'one'} of: ${shown}`;
}

function checkJson(text: string): string | null {
  try {
    // Only the verdict is used: the text itself is what is saved, with its digits and key order.
    JSON.parse(text);
    return null;
  } catch {
    return 'must be valid JSON';
  }
}

function checkText(type: ColumnType, text: string): string | null {
  if (type.rejectsNul && text.includes('\0')) return 'cannot hold the NUL character';
  if (/\p{Surrogate}/u.test(text)) return 'cannot hold half of a character: retype the last symbol';
  if (type.trimsSpaces && text.endsWith(' ')) return 'keeps no spaces at the end';
  if (type.coercesNumbers && LOOKS_NUMERIC.test(text.trim()) && !survivesAsNumber(text)) {
    return 'would store this text as a different number';
  }
  const countsLength = type.maxLength !== undefined && text.length > type.maxLength;
  const countsBytes = type.maxBytes !== undefined && text.length * 3 > type.maxBytes;
  if (!countsLength && !countsBytes) return null;
  let characters = 0;
  let bytes = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    characters++;
    bytes += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  }
  if (type.maxLength !== undefined && characters > type.maxLength) {
    return `holds at most ${counted(type.maxLength, 'character')}, and this is ${characters}`;
  }
  return checkSize(type, bytes);
}

/** Whether the text reads the same after being stored as an integer or, where it is none, as a double. */
export function survivesAsNumber(text: string): boolean {
  const number = parseDecimal(text);
  if (!number) return false;
  return isInt64(number) ? /^(?:0|-?[1-9]\d*)$/.test(text) : realText(Number(text)) === text;
}
