/** Dates and times as Excel's count of days, to the millisecond. Nothing here knows a time zone. */
import { isoDate, parseElapsed, parseTemporal } from '../values/temporal-text.ts';
import { approximate } from './doubles.ts';

export const DAY_MS = 86_400_000;
/** The serial of 1970-01-01. */
const UNIX_EPOCH = 25_569;
/** The serials of 0001-01-01 and 9999-12-31. */
const FIRST_DAY = -693_593;
const LAST_DAY = 2_958_465;

export function isDay(serial: number): boolean {
  return serial >= FIRST_DAY && serial < LAST_DAY + 1;
}

/** Months and days past their end carry over. */
export function daySerial(year: number, month: number, day: number): number {
  const ms = year >= 100 ? Date.UTC(year, month - 1, day) : new Date(0).setUTCFullYear(year, month - 1, day);
  return ms / DAY_MS + UNIX_EPOCH;
}

export function serialAt(day: number, ms: number): number {
  return approximate((day * DAY_MS + ms) / DAY_MS);
}

/** The whole milliseconds that a serial or a duration stands for; NaN for any other number. */
export function millisecondsIn(days: number): number {
  const ms = Math.round(days * DAY_MS);
  const size = Math.abs(days);
  return size <= LAST_DAY && Math.abs(ms / DAY_MS - days) <= size * Number.EPSILON ? ms : Number.NaN;
}

/** A date whose UTC fields are the serial's. */
export function utcOf(serial: number): Date {
  return new Date(Math.round(serial * DAY_MS) - UNIX_EPOCH * DAY_MS);
}

/** ISO text, or a duration such as `-100:30`. An offset is passed over: the clock time counts as written. */
export function readSerial(text: string): number | undefined {
  const moment = parseTemporal(text);
  if (!moment) {
    const span = parseElapsed(text);
    return span ? serialAt(0, (span.negative ? -1 : 1) * msOf(span.seconds, span.fraction)) : undefined;
  }
  const { date, time } = moment;
  const day = date ? daySerial(date.year, date.month, date.day) : 0;
  if (!isDay(day)) return undefined;
  return time ? serialAt(day, msOf(time.hour * 3600 + time.minute * 60 + time.second, time.fraction)) : day;
}

/** Finer digits are cut off, since rounding them could name the next day. */
function msOf(seconds: number, fraction: string): number {
  return seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
}

/** A time is a duration: it may be negative, or pass 24 hours. Undefined outside the years 1 to 9999. */
export function serialText(serial: number, kind: 'date' | 'time' | 'datetime'): string | undefined {
  const ms = Math.round(serial * DAY_MS);
  const day = Math.floor(ms / DAY_MS);
  if (!isDay(day)) return undefined;
  if (kind === 'time') return (ms < 0 ? '-' : '') + clockText(Math.abs(ms));
  const utc = utcOf(day);
  const date = isoDate(utc.getUTCFullYear(), utc.getUTCMonth() + 1, utc.getUTCDate());
  return kind === 'date' ? date : `${date} ${clockText(ms - day * DAY_MS)}`;
}

function clockText(ms: number): string {
  const parts = [ms / 3_600_000, (ms / 60_000) % 60, (ms / 1000) % 60];
  const fraction = ms % 1000 === 0 ? '' : String((ms % 1000) / 1000).slice(1);
  return parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':') + fraction;
}
