/** The distance between two dates, by the calendar, by working days and by the conventions of finance. */
import { daysInMonth } from '../../values/temporal-text.ts';
import { divide } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, type Scalar } from '../result.ts';
import { daySerial } from '../serials.ts';
import { addMonths, checkedDay, DAY, dayOf, partsOf, weekdayOf } from './dates.ts';
import { BOOLEAN, define, optional, refined, TEXT, within } from './define.ts';
import { countLeading } from './indexes.ts';
import { DOUBLES } from './ranges.ts';

function dateDifference(start: number, end: number, unit: string): Scalar {
  if (start > end) return new ErrorValue('#NUM!', 'The start comes after the end');
  const [[year1, month1, day1], [year2, month2, day2]] = [partsOf(start), partsOf(end)];
  const months = (year2 - year1) * 12 + month2 - month1 - Number(day2 < day1);
  const answers = new Map([
    ['Y', Math.floor(months / 12)],
    ['M', months],
    ['D', end - start],
    ['YM', months % 12],
    ['YD', end - addMonths(start, months - (months % 12))],
    ['MD', end - addMonths(start, months)],
  ]);
  return answers.get(unit.toUpperCase()) ?? new ErrorValue('#NUM!', 'The unit must be Y, M, D, YM, YD or MD');
}

/** DAYS360 and YEARFRAC treat the end of February differently in the American method. */
function days360(start: number, end: number, method: 'european' | 'days' | 'years'): number {
  const [[year1, month1, day1], [year2, month2, day2]] = [partsOf(start), partsOf(end)];
  const endsFebruary = method !== 'european' && month1 === 2 && day1 === daysInMonth(year1, 2);
  const from = endsFebruary ? 30 : Math.min(day1, 30);
  let to = method === 'european' || (method === 'days' ? from : day1) >= 30 ? Math.min(day2, 30) : day2;
  if (method === 'years' && endsFebruary && month2 === 2 && day2 === daysInMonth(year2, 2)) to = 30;
  return (year2 - year1) * 360 + (month2 - month1) * 30 + to - from;
}

function yearFraction(one: number, other: number, basis: number): Scalar {
  const [start, end] = [Math.min(one, other), Math.max(one, other)];
  if (basis === 0 || basis === 4) return divide(days360(start, end, basis === 0 ? 'years' : 'european'), 360);
  if (basis !== 1) return divide(end - start, basis === 2 ? 360 : 365);
  const [[first], [last]] = [partsOf(start), partsOf(end)];
  if (first === last || end > addMonths(start, 12)) {
    return divide((end - start) * (last - first + 1), daySerial(last + 1, 1, 1) - daySerial(first, 1, 1));
  }
  const leaps = [first, last].some(
    (year) => daysInMonth(year, 2) === 29 && start <= daySerial(year, 2, 29) && daySerial(year, 2, 29) <= end,
  );
  return divide(end - start, leaps ? 366 : 365);
}

/** In order, and only those that fall on working days. */
const HOLIDAYS = optional(
  refined(DOUBLES, (days) => [...new Set(days.map(dayOf))].filter((day) => weekdayOf(day) < 5).sort((a, b) => a - b)),
  [] as number[],
);

/** The working days before a day, counted from a fixed Monday, so that no span is walked day by day. */
function workedBefore(day: number, holidays: number[]): number {
  return Math.floor((day - 2) / 7) * 5 + Math.min(5, weekdayOf(day)) - countLeading(holidays, (off) => off < day);
}

function workingDays(start: number, end: number, holidays: number[]): number {
  const count = workedBefore(Math.max(start, end) + 1, holidays) - workedBefore(Math.min(start, end), holidays);
  return start > end ? 0 - count : count;
}

function workday(start: number, days: number, holidays: number[]): Scalar {
  if (days === 0) return start;
  const target = days > 0 ? workedBefore(start + 1, holidays) + days : workedBefore(start, holidays) + days + 1;
  const reach = 7 * (Math.abs(days) + holidays.length + 1);
  let [low, high] = [start - reach, start + reach];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (workedBefore(middle + 1, holidays) < target) low = middle + 1;
    else high = middle;
  }
  return checkedDay(low);
}

export const PERIODS: FormulaFunction[] = [
  define('DAYS(end, start)', 'The days from one date to another', 'number', [DAY, DAY], (end, start) => end - start),
  define(
    'DATEDIF(start, end, unit)',
    'Whole years ("Y"), months ("M") or days ("D") between dates',
    'number',
    [DAY, DAY, TEXT],
    dateDifference,
  ),
  define(
    'DAYS360(start, end, [european])',
    'The days between dates, in months of 30',
    'number',
    [DAY, DAY, optional(BOOLEAN, false)],
    (start, end, european) => days360(start, end, european ? 'european' : 'days'),
  ),
  define(
    'YEARFRAC(start, end, [basis])',
    'The years between dates, with their fraction',
    'number',
    [DAY, DAY, optional(within(0, 4, '#NUM!'), 0)],
    yearFraction,
  ),
  define(
    'NETWORKDAYS(start, end, [holidays])',
    'The working days from one date to another',
    'number',
    [DAY, DAY, HOLIDAYS],
    workingDays,
  ),
  define(
    'WORKDAY(start, days, [holidays])',
    'The date some working days away',
    'date',
    [DAY, within(-3e6, 3e6, '#NUM!'), HOLIDAYS],
    workday,
  ),
];
