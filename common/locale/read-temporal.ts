import type { ColumnType } from '../catalog.ts';
import { isoDate, parseTemporal } from '../values/temporal-text.ts';
import { plainCharacters } from './characters.ts';
import type { Locale } from './locale.ts';
import { readDate } from './read-date.ts';
import { readTime } from './read-time.ts';
import type { Reading } from './reading.ts';

/** No date is longer, and the limit bounds the work of every pattern. */
const MAX_LENGTH = 80;
const BETWEEN_DATE_AND_TIME = /(?:(?<=\d)T|,? (?:at|um|à|às|a las) ?|,? ?)$/i;

/** Reads a date, a time or both as ISO text; null when it is none of them. */
export function readTemporal(type: ColumnType, typed: string, locale: Locale): Reading | null {
  if (typed.length > MAX_LENGTH) return null;
  const text = plainCharacters(typed, locale.decimal).replace(/\s+/g, ' ');
  if (parseTemporal(text)) return { value: text };
  const clock = readTime(text, locale);
  if (type.kind === 'time') return clock?.before.trim() === '' ? { value: clock.time } : null;
  const reading = readDate(clock ? clock.before.replace(BETWEEN_DATE_AND_TIME, '') : text, locale);
  if (!reading) return null;
  const { date, note } = reading;
  const day = isoDate(date.year, date.month, date.day);
  const time = clock?.time ?? '00:00:00';
  const value = type.kind === 'date' && /^[0:.]+$/.test(time) ? day : `${day} ${time}`;
  return note === undefined ? { value } : { value, note };
}
