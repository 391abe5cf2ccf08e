import type { ColumnType } from '../../../common/catalog.ts';
import { plainCharacters } from '../../../common/locale/characters.ts';
import { type DateOrder, type Locale, localeOf } from '../../../common/locale/locale.ts';
import { decimalSignOf, isAccountingZero, readNumber } from '../../../common/locale/read-number.ts';
import { readTemporal } from '../../../common/locale/read-temporal.ts';
import { daysInMonth, isoDate, parseTemporal } from '../../../common/values/temporal-text.ts';

export type DecimalSign = '.' | ',';

export const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
export const EXPONENT_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?e[+-]?\d{1,6}$/i;
const PLAIN_COMMA = /^-?(?:0|[1-9]\d*),\d+$/;
const GROUPED = { '.': /^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/, ',': /^-?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?$/ };
/** Days that every year has; the others take the slow way. */
const SURE_DAY =
  '[1-9]\\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)';
export const PLAIN_DATE = new RegExp(`^${SURE_DAY}$`);
export const PLAIN_DATETIME = new RegExp(
  `^${SURE_DAY}[ T](?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,9})?(?:Z|[+-](?:0\\d|1[0-4])(?::[0-5]\\d)?)?$`,
);
const NUMERIC_DATE = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)\.?(?:(?:,? +|T)(.+))?$/;
/** As in Excel, 29 is 2029 and 30 is 1930. */
const CENTURY_PIVOT = 30;
const LONGEST = 200;
const LANGUAGES = 'de fr es it pt nl sv da pl ru tr'.split(' ');

const DECIMAL: ColumnType = { name: 'decimal', kind: 'decimal' };
const DATE: ColumnType = { name: 'date', kind: 'date' };
const TIME: ColumnType = { name: 'time', kind: 'time' };

let signs: Record<DecimalSign, Locale> | undefined;

function localeWith(sign: DecimalSign): Locale {
  signs ??= { '.': localeOf('en'), ',': { ...localeOf('en'), decimal: ',', group: '.' } };
  return signs[sign];
}

/** The number that a cell is if its decimals follow this sign, and undefined if they cannot. */
export function numberWith(sign: DecimalSign, cell: string): string | undefined {
  if (sign === ',' ? PLAIN_COMMA.test(cell) : PLAIN_NUMBER.test(cell) || EXPONENT_NUMBER.test(cell))
    return cell.replace(',', '.');
  if (GROUPED[sign].test(cell)) return cell.replaceAll(sign === '.' ? ',' : '.', '').replace(',', '.');
  if (cell.length > LONGEST) return undefined;
  const locale = localeWith(sign);
  if (isAccountingZero(cell, locale)) return '0';
  const needed = decimalSignOf(cell, locale)?.sign ?? 'either';
  if (needed !== 'either' && needed !== sign) return undefined;
  // Nobody writes a decimal comma after these signs.
  if (sign === ',' && /^[-(\s]*[$£¥]\s*\d{1,3},\d{3}\)?$/.test(cell)) return undefined;
  const reading = readNumber(DECIMAL, cell, locale);
  return typeof reading?.value === 'string' && reading.problem === undefined ? reading.value : undefined;
}

function temporal(type: ColumnType, text: string, locale = localeWith('.')): string | undefined {
  const value = readTemporal(type, text, locale)?.value;
  return typeof value === 'string' ? value : undefined;
}

export function timeOf(cell: string): string | undefined {
  const time = temporal(TIME, cell);
  return time !== undefined && parseTemporal(time)?.date === null ? time : undefined;
}

/** The parts of a date that is all digits and does not start with a whole year, so that its order is open. */
export function numericDate(cell: string): RegExpExecArray | null {
  return cell.length > LONGEST ? null : (NUMERIC_DATE.exec(cell) ?? NUMERIC_DATE.exec(plainCharacters(cell, '.')));
}

export function dateInOrder(
  order: DateOrder,
  [, a = '', , b = '', c = '', clock]: RegExpExecArray,
): string | undefined {
  const [years, month, day] = order === 'ymd' ? [a, +b, +c] : order === 'dmy' ? [c, +b, +a] : [c, +a, +b];
  if (years.length === 1 || years === '0000') return undefined;
  const year = Number(years) + (years.length === 4 ? 0 : Number(years) < CENTURY_PIVOT ? 2000 : 1900);
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  if (clock === undefined) return isoDate(year, month, day);
  const time = /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/.test(clock) ? clock : timeOf(clock);
  return time && `${isoDate(year, month, day)} ${time}`;
}

/** A date that can be read one way only: its year comes first, or its month has a name. */
export function evidentDate(cell: string): string | undefined {
  if (cell.length > LONGEST || !/\d/.test(cell)) return undefined;
  const text = plainCharacters(cell, '.');
  const hasWord = /\p{L}{3}/u.test(text.replace(/UTC|GMT/i, ''));
  if (!hasWord && !/^\d{4}/.test(text)) return undefined;
  // With a weekday before it, an open order would be read in the locale's way.
  if (/(?<!\d)\d{1,2}([-/. ])\d{1,2}\1\d/.test(text)) return undefined;
  let date = temporal(DATE, text);
  if (hasWord && /\d\D+\d/.test(text)) for (const tag of LANGUAGES) date ??= temporal(DATE, text, localeOf(tag));
  return date !== undefined && parseTemporal(date)?.date ? date : undefined;
}
