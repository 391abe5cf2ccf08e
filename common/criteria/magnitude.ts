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
  if (at < end || at === first) {
    const cell = text.slice(start, end);
    return parseDecimal(cell) ? Number(cell) : /^-?inf/i.test(cell) ? (negative ? -Infinity : Infinity) : Number.NaN;
  }
  // Both operands are exact, so the quotient is the double nearest the text.
  const size = point < 0 ? digits : digits / (POWERS[end - point - 1] ?? 1);
  return negative ? -size : size;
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

/** In whole seconds, with any offset taken into account. */
function measureTime(text: string, start: number, end: number): number {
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
  const parts = parseTemporal(cell);
  if (!parts)
    return cell === '-infinity' || cell.endsWith(' BC') ? -Infinity : cell === 'infinity' ? Infinity : Number.NaN;
  const { date, time, offset } = parts;
  const [, sign, offsetHours = '0', offsetMinutes = '0'] = /^([+-])(\d\d):?(\d\d)?/.exec(offset ?? '') ?? [];
  const shift = (sign === '-' ? -1 : 1) * (Number(offsetHours) * 3600 + Number(offsetMinutes) * 60);
  const clock = time ? time.hour * 3600 + time.minute * 60 + time.second : 0;
  return (date ? dayNumber(date.year, date.month, date.day) * 86_400 : 0) + clock - shift;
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
