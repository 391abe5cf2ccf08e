/** The ways in which a spreadsheet's formula may spell a date or a time. */
import { isoDate, parseTemporal } from '../values/temporal-text.ts';

const DAY_SECONDS = 86_400;
const UNIX_EPOCH = 25_569;
const LAST_SERIAL = 2_958_465;

const SPELLED = /^(\d{1,4})([/.-])(\d{1,2})\2(\d{1,4})(?:[ T]+(.+))?$/;
const CLOCK = /^(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])m)?$/i;

/** Excel's count of days: a date, a date with its time, or below 1 a time alone. */
export function isoOfSerial(text: string): string | null {
  const serial = /^\d*\.?\d+$/.test(text) ? Number(text) : Number.NaN;
  if (!(serial <= LAST_SERIAL)) return null;
  const iso = new Date(Math.round((serial - UNIX_EPOCH) * DAY_SECONDS) * 1000).toISOString();
  const [day, time] = [iso.slice(0, 10), iso.slice(11, 19)];
  return serial < 1 ? time : time === '00:00:00' ? day : `${day} ${time}`;
}

function isoOfClock(text: string): string | null {
  const [, hour, minute, second = '00', half] = CLOCK.exec(text) ?? [];
  if (hour === undefined) return null;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  return `${String(hours).padStart(2, '0')}:${minute}:${second}`;
}

/** With slashes the month comes first, unless it cannot. With dots the day does. */
export function isoOfSpelled(text: string): string | null {
  if (parseTemporal(text)) return text;
  const [, first, mark, second = '', third = '', clock] = SPELLED.exec(text) ?? [];
  let iso = isoOfClock(text);
  if (first !== undefined && (first.length === 4 || third.length === 4)) {
    const [a, b, c] = [Number(first), Number(second), Number(third)];
    const day = first.length === 4 ? isoDate(a, b, c) : mark === '.' || a > 12 ? isoDate(c, b, a) : isoDate(c, a, b);
    iso = clock === undefined ? day : `${day} ${isoOfClock(clock)}`;
  }
  return iso !== null && parseTemporal(iso) ? iso : null;
}
