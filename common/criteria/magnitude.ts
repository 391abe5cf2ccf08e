/** Numbers and times as doubles, which order all but the closest correctly; those are then compared exactly. */
import { type ColumnType, isNumeric, isTemporal } from '../catalog.ts';
import { compareDecimals, parseDecimal } from '../values/decimal-text.ts';
import { parseTemporal } from '../values/temporal-text.ts';

export interface Scale {
  /** NaN for text that is not of the type. */
  measure(text: string, start: number, end: number): number;
  /** Two texts of at most this length and the same measure are equal. */
  exactLength: number;
  /** For two texts of the same measure. */
  refine(a: string, b: string): number;
}

const POWERS = Array.from({ length: 16 }, (_, exponent) => 10 ** exponent);
const [ZERO, MINUS, POINT] = [48, 45, 46];

function measureNumber(text: string, start: number, end: number): number {
  const negative = text.charCodeAt(start) === MINUS;
  let digits = 0;
  let point = -1;
  let at = negative ? start + 1 : start;
  const first = at;
  for (; at < end && end - start <= 15; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + code - ZERO;
    else if (code === POINT && point < 0) point = at;
    else break;
  }
  if (at < end || at - first === (point < 0 ? 0 : 1)) return measureUnusual(text.slice(start, end));
  // Both operands are exact, so the quotient is the double nearest the text.
  const size = point < 0 ? digits : digits / (POWERS[end - point - 1] ?? 1);
  return negative ? -size : size;
}

/** A number beyond a double's range stays apart from zero and from infinity. */
function measureUnusual(cell: string): number {
  const sign = cell.startsWith('-') ? -1 : 1;
  const number = parseDecimal(cell);
  if (!number) return /^[+-]?inf(?:inity)?$/i.test(cell) ? sign * Infinity : Number.NaN;
  if (number.digits === '') return 0;
  return sign * Math.min(Math.max(Math.abs(Number(cell)), Number.MIN_VALUE), Number.MAX_VALUE);
}

function refineNumbers(a: string, b: string): number {
  const [first, second] = [parseDecimal(a), parseDecimal(b)];
  return first && second ? compareDecimals(first, second) : 0;
}

function twoDigits(text: string, at: number): number {
  const [tens, ones] = [text.charCodeAt(at) - ZERO, text.charCodeAt(at + 1) - ZERO];
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN;
}

function dayNumber(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  const leapDays = Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400);
  return marchYear * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day;
}

/** In whole seconds. Any offset is taken into account, unless the time is to be read off the clock. */
function measureTime(text: string, start: number, end: number, byClock = false): number {
  const length = end - start;
  if ((length === 10 || length === 19) && text.charCodeAt(start + 4) === MINUS && text.charCodeAt(end - 3) !== POINT) {
    const year = twoDigits(text, start) * 100 + twoDigits(text, start + 2);
    const day = dayNumber(year, twoDigits(text, start + 5), twoDigits(text, start + 8)) * 86_400;
    if (length === 10) return day;
    if (text[start + 16] === ':')
      return day + twoDigits(text, start + 11) * 3600 + twoDigits(text, start + 14) * 60 + twoDigits(text, start + 17);
  }
  const cell = text.slice(start, Math.min(end, start + 60));
  const [, minus, hours, minutes, seconds = '0'] = /^(-?)(\d+):(\d\d)(?::(\d\d))?(?:\.\d+)?$/.exec(cell) ?? [];
  if (hours) return (minus ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  const [, yearBc, rest] = (cell.endsWith(' BC') && /^(\d{4})(-.*) BC$/.exec(cell)) || [];
  if (yearBc) {
    // The calendar repeats itself every 400 years, and 1 BC is the year 0.
    const later = `${20_001 - Number(yearBc)}${rest}`;
    return measureTime(later, 0, later.length, byClock) - (dayNumber(20_000, 1, 1) - dayNumber(0, 1, 1)) * 86_400;
  }
  const parts = parseTemporal(cell);
  if (!parts) return cell === '-infinity' ? -Infinity : cell === 'infinity' ? Infinity : Number.NaN;
  const { date, time, offset } = parts;
  const shift = byClock || offset === null ? 0 : offsetSeconds(offset);
  const clock = time ? time.hour * 3600 + time.minute * 60 + time.second : 0;
  return (date ? dayNumber(date.year, date.month, date.day) * 86_400 : 0) + clock - shift;
}

function offsetSeconds(offset: string): number {
  const [, sign, hours = '0', minutes = '0', seconds = '0'] = /^([+-])(\d\d):?(\d\d)?:?(\d\d)?/.exec(offset) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function refineTimes(a: string, b: string): number {
  const fraction = (text: string): number =>
    Number(`0${/\.\d+/.exec(text)?.[0] ?? ''}`) * (text.startsWith('-') ? -1 : 1);
  return fraction(a) - fraction(b);
}

/** Null for a type that is ordered as text. */
export function scaleOf(type: ColumnType): Scale | null {
  if (isNumeric(type)) return { measure: measureNumber, exactLength: 15, refine: refineNumbers };
  if (!isTemporal(type)) return null;
  return { measure: measureTime, exactLength: type.kind === 'time' ? 8 : 19, refine: refineTimes };
}

/** For comparing with an operand. A time without an offset means the time that the cells show. */
export function scaleAgainst(type: ColumnType, operand: string): Scale | null {
  const scale = scaleOf(type);
  if (!scale || !isTemporal(type) || parseTemporal(operand)?.offset !== null) return scale;
  return { ...scale, measure: (text, start, end) => measureTime(text, start, end, true) };
}
