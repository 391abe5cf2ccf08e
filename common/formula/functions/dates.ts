/** Dates and times, worked on serials. The library's go through the local time zone, so none of them is used. */
import { quoteValue } from '../../values/value.ts';
import { ErrorValue, type FormulaFunction, type Scalar } from '../result.ts';
import { DAY_MS, daySerial, isDay, readSerial, serialAt, utcOf } from '../serials.ts';
import { DOUBLE, define, optional, refined, TEXT, WHOLE, within } from './define.ts';

const NO_SUCH_DAY = new ErrorValue('#NUM!', 'The date lies outside the years 1 to 9999');

export function checkedDay(serial: number): number | ErrorValue {
  return isDay(serial) ? serial : NO_SUCH_DAY;
}

export function dayOf(serial: number): number {
  return Math.floor(Math.round(serial * DAY_MS) / DAY_MS);
}

const MOMENT = refined(DOUBLE, checkedDay);
export const DAY = refined(MOMENT, dayOf);
const SPELLED = refined(
  TEXT,
  (text) =>
    readSerial(text.trim()) ?? new ErrorValue('#VALUE!', `${quoteValue(text)} is not written like 2026-12-31 14:30`),
);

export function partsOf(serial: number): [year: number, month: number, day: number] {
  const utc = utcOf(serial);
  return [utc.getUTCFullYear(), utc.getUTCMonth() + 1, utc.getUTCDate()];
}

/** From 0 for Monday. */
export function weekdayOf(day: number): number {
  return (((day - 2) % 7) + 7) % 7;
}

/** The day stays in its month: a month after 31 January is the end of February. */
export function addMonths(serial: number, months: number): number {
  const [year, month, day] = partsOf(serial);
  return Math.min(daySerial(year, month + months, day), daySerial(year, month + months + 1, 0));
}

/** The day's place in the week, from 0, where Excel's type says which day starts it. */
function placeInWeek(day: number, type: number): number | ErrorValue {
  const first = type === 1 ? 6 : type === 2 ? 0 : type - 11;
  if (first < 0 || first > 6) return new ErrorValue('#NUM!', `There is no week of type ${type}`);
  return (weekdayOf(day) - first + 7) % 7;
}

function weekday(day: number, type: number): Scalar {
  const place = placeInWeek(day, type === 3 ? 2 : type);
  return place instanceof ErrorValue || type === 3 ? place : place + 1;
}

function isoWeek(day: number): number {
  const thursday = day - weekdayOf(day) + 3;
  return Math.floor((thursday - daySerial(partsOf(thursday)[0], 1, 1)) / 7) + 1;
}

function week(day: number, type: number): Scalar {
  if (type === 21) return isoWeek(day);
  const newYear = daySerial(partsOf(day)[0], 1, 1);
  const place = placeInWeek(newYear, type);
  return place instanceof ErrorValue ? place : Math.floor((day - newYear + place) / 7) + 1;
}

function time(hours: number, minutes: number, seconds: number): Scalar {
  const ms = (hours * 3600 + minutes * 60 + seconds) * 1000;
  return ms < 0 ? new ErrorValue('#NUM!', 'The time is negative') : serialAt(0, ms % DAY_MS);
}

/** What the clock on the wall shows. */
function now(): number {
  const clock = new Date();
  return serialAt(daySerial(1970, 1, 1), clock.getTime() - clock.getTimezoneOffset() * 60_000);
}

function part(name: string, about: string, read: (utc: Date) => number): FormulaFunction {
  return define(`${name}(date)`, about, 'number', [MOMENT], (serial) => read(utcOf(serial)));
}

const CLOCK_PART = within(-1e9, 1e9, '#NUM!');

export const DATES: FormulaFunction[] = [
  define(
    'DATE(year, month, day)',
    'A date from its parts',
    'date',
    [within(0, 9999, '#NUM!'), WHOLE, WHOLE],
    (year, month, day) => checkedDay(daySerial(year < 1900 ? year + 1900 : year, month, day)),
  ),
  define(
    'TIME(hour, minute, second)',
    'A time of day from its parts',
    'time',
    [CLOCK_PART, CLOCK_PART, CLOCK_PART],
    time,
  ),
  define('DATEVALUE(text)', 'The date in ISO text', 'date', [SPELLED], dayOf),
  define('TIMEVALUE(text)', 'The time of day in ISO text', 'time', [SPELLED], (serial) =>
    serialAt(-dayOf(serial), Math.round(serial * DAY_MS)),
  ),
  { ...define('TODAY()', 'The date on this computer', 'date', [], () => dayOf(now())), volatile: true },
  { ...define('NOW()', 'The date and time on this computer', 'datetime', [], now), volatile: true },
  part('YEAR', 'The year of a date', (utc) => utc.getUTCFullYear()),
  part('MONTH', 'The month, from 1 to 12', (utc) => utc.getUTCMonth() + 1),
  part('DAY', 'The day of the month', (utc) => utc.getUTCDate()),
  part('HOUR', 'The hour, from 0 to 23', (utc) => utc.getUTCHours()),
  part('MINUTE', 'The minute of the hour', (utc) => utc.getUTCMinutes()),
  part('SECOND', 'The second of the minute', (utc) => utc.getUTCSeconds()),
  define(
    'WEEKDAY(date, [type])',
    'The day of the week: from Sunday, or from Monday with type 2',
    'number',
    [DAY, optional(WHOLE, 1)],
    weekday,
  ),
  define('WEEKNUM(date, [type])', 'The week of the year', 'number', [DAY, optional(WHOLE, 1)], week),
  define('ISOWEEKNUM(date)', 'The ISO week of the year', 'number', [DAY], isoWeek),
  define('EDATE(date, months)', 'The same day some months away', 'date', [DAY, WHOLE], (day, months) =>
    checkedDay(addMonths(day, months)),
  ),
  define('EOMONTH(date, months)', 'The last day of the month some months away', 'date', [DAY, WHOLE], (day, months) => {
    const [year, month] = partsOf(day);
    return checkedDay(daySerial(year, month + months + 1, 0));
  }),
];
