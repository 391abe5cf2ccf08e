import { isoDate, parseTemporal, type TemporalText } from '../../common/values/temporal-text.ts';

export function clockOf(time: TemporalText['time']): string {
  const digits = [time?.hour, time?.minute, time?.second].map((count = 0) => String(count).padStart(2, '0'));
  return digits.join(':') + (time?.fraction ? `.${time.fraction}` : '');
}

/** As `2026-12-31 14:30:00.5`, in UTC, which is also what no offset means. Null for text that names no moment. */
export function inUtc(text: string): string | null {
  const { date, time = null, offset } = parseTemporal(text) ?? {};
  if (!date) return null;
  const [hours = 0, minutes = 0, seconds = 0] = offset?.match(/\d\d/g)?.map(Number) ?? [];
  const ahead = (offset?.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
  if (ahead === 0 || !time) return `${isoDate(date.year, date.month, date.day)} ${clockOf(time)}`;
  // Only whole seconds go through the calendar, so the fraction keeps its digits.
  const shifted = new Date(0);
  shifted.setUTCFullYear(date.year, date.month - 1, date.day);
  shifted.setUTCHours(time.hour, time.minute, time.second - ahead);
  const whole = Number.isNaN(shifted.getTime()) ? null : /^(\d{4}-.{5})T(.{8})/.exec(shifted.toISOString());
  return whole && `${whole[1]} ${whole[2]}${time.fraction && `.${time.fraction}`}`;
}

const LAST_JULIAN_DAY = 5_373_484.5;
const JULIAN_1970 = 2_440_587.5;

/** SQLite may keep a date as a Julian day or a Unix time, and tells them apart by size. Other text stays as it is. */
export function fromDayCount(text: string): string {
  if (!/^-?\d{1,11}(?:\.\d+)?$/.test(text)) return text;
  const count = Number(text);
  const seconds = count >= 0 && count < LAST_JULIAN_DAY ? (count - JULIAN_1970) * 86_400 : count;
  return new Date(Math.round(seconds * 1000)).toISOString().replace('.000', '');
}
