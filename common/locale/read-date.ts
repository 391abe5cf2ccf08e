import { daysInMonth } from '../values/temporal-text.ts';
import { type CivilDate, ENGLISH_MONTHS, weekdayOf } from './calendar.ts';
import { dateWords } from './characters.ts';
import { dateNamesOf } from './date-names.ts';
import type { Locale } from './locale.ts';

export interface DateReading {
  date: CivilDate;
  note?: string;
}

/** As in Excel, 29 is 2029 and 30 is 1930. */
const CENTURY_PIVOT = 30;

const WITH_UNITS = /(\d{4}|\d{2}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일号]/;
const COMPACT = /^((?:19|20)\d{2})(\d{2})(\d{2})$/;
const THREE_NUMBERS = /^\D*(\d+) ?([-/. ]) ?(\d+) ?\2 ?(\d+)\D*$/;
const STRAY_CHARACTER = /[^\p{L}\p{M}\d ,./()'-]|^-/u;

/** Reads a date with no time of day, from short text in plain characters. */
export function readDate(text: string, locale: Locale): DateReading | null {
  if (STRAY_CHARACTER.test(text)) return null;
  const yearFirst = WITH_UNITS.exec(text) ?? COMPACT.exec(text);
  const rest = yearFirst ? text.replace(yearFirst[0], ' ') : text;
  const numbers = rest.match(/\d+/g) ?? [];
  const names = readNames(dateWords(rest), !yearFirst && numbers.length === 2, locale);
  if (!names) return null;

  let reading: DateReading | null;
  if (yearFirst) reading = numbers.length > 0 ? null : readingOf(yearFirst[1], yearFirst[2], yearFirst[3], locale);
  else if (names.month === undefined) reading = readNumbers(rest, locale);
  else if (numbers[0]?.length === 4) reading = readingOf(numbers[0], String(names.month), numbers[1], locale);
  else reading = readingOf(numbers[1], String(names.month), numbers[0], locale);
  return reading && (names.weekday === undefined || names.weekday === weekdayOf(reading.date)) ? reading : null;
}

interface Names {
  month?: number | undefined;
  weekday?: number | undefined;
}

/** Null unless every word is accounted for. Position settles Spanish `mar`, which is both March and Tuesday. */
function readNames(words: readonly string[], needsMonth: boolean, locale: Locale): Names | null {
  const { months, weekdays } = dateNamesOf(locale);
  if (!needsMonth) {
    const weekday = weekdays.get(words.join(''));
    return weekday === undefined && words.length > 0 ? null : { weekday };
  }
  for (let split = 0; split < words.length; split++) {
    const [head, tail] = [words.slice(0, split).join(''), words.slice(split).join('')];
    if (months.has(tail) && (head === '' || weekdays.has(head))) {
      return { month: months.get(tail), weekday: weekdays.get(head) };
    }
    if (months.has(head) && weekdays.has(tail)) return { month: months.get(head), weekday: weekdays.get(tail) };
  }
  return null;
}

function readNumbers(text: string, locale: Locale): DateReading | null {
  const [, first, , second, third] = THREE_NUMBERS.exec(text) ?? [];
  if (first === undefined || third === undefined) return null;
  // A short year is never tried at both ends: that would turn a slip like 31.02.26 into a day in 2031.
  const yearFirst = first.length > 2 || (locale.dateOrder === 'ymd' && third.length <= 2 && Number(second) <= 12);
  if (yearFirst) return readingOf(first, second, third, locale);
  const dayFirst = readingOf(third, second, first, locale);
  const monthFirst = readingOf(third, first, second, locale);
  const [usual, unusual] = locale.dateOrder === 'dmy' ? [dayFirst, monthFirst] : [monthFirst, dayFirst];
  const reading = usual ?? unusual;
  const isCertain = usual !== null && (unusual === null || usual.date.day === usual.date.month);
  return reading && !isCertain ? withNote(reading.date) : reading;
}

function readingOf(
  year: string | undefined,
  month: string | undefined,
  day: string | undefined,
  locale: Locale,
): DateReading | null {
  if (!year || !month || !day || month.length > 2 || day.length > 2) return null;
  const isShort = year.length === 2 && locale.gregorian;
  if (!isShort && year.length !== 4) return null;
  const century = !isShort ? 0 : Number(year) < CENTURY_PIVOT ? 2000 : 1900;
  const date = { year: century + Number(year), month: Number(month), day: Number(day) };
  // 2569 in Thailand and 1405 in Iran are years of other calendars.
  if (locale.gregorian ? date.year === 0 : date.year < 1800 || date.year > 2200) return null;
  if (date.month < 1 || date.month > 12 || date.day < 1 || date.day > daysInMonth(date.year, date.month)) return null;
  return isShort ? withNote(date) : { date };
}

function withNote(date: CivilDate): DateReading {
  return { date, note: `Read as ${date.day} ${ENGLISH_MONTHS[date.month - 1]} ${date.year}` };
}
