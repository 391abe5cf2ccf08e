/** The parts of an ISO date, time or timestamp. Nothing here knows a time zone, so nothing shifts. */
export interface TemporalText {
  date: { year: number; month: number; day: number } | null;
  time: { hour: number; minute: number; second: number; fraction: string } | null;
  /** As written: `Z`, `+05:30`, `-08`. */
  offset: string | null;
}

const DATE = /^(\d{4}|[1-9]\d{4,6})-(\d{2})-(\d{2})(?:[ T](?=\d)|$)/;
const TIME =
  /^(\d{2}):(\d{2})(?::(\d{2})(?:\.(\d{1,9}))?)?(?: ?(Z|[+-](?:0\d|1[0-5])(?:[0-5]\d|(?::[0-5]\d){1,2})?))?$/;
const ELAPSED = /^(-?)(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?$/;

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Null when the text is not ISO, or names a day or time that does not exist. */
export function parseTemporal(text: string): TemporalText | null {
  const dateMatch = DATE.exec(text);
  let date: TemporalText['date'] = null;
  if (dateMatch) {
    date = { year: Number(dateMatch[1]), month: Number(dateMatch[2]), day: Number(dateMatch[3]) };
    if (date.month < 1 || date.month > 12 || date.day < 1 || date.day > daysInMonth(date.year, date.month)) return null;
    if (dateMatch[0].length === text.length) return { date, time: null, offset: null };
  }
  const match = TIME.exec(text.slice(dateMatch?.[0].length ?? 0));
  if (!match) return null;
  const time = {
    hour: Number(match[1]),
    minute: Number(match[2]),
    second: Number(match[3] ?? 0),
    fraction: match[4] ?? '',
  };
  const endOfDay = !date && time.hour === 24 && time.minute + time.second + Number(time.fraction) === 0;
  if ((time.hour > 23 && !endOfDay) || time.minute > 59 || time.second > 59) return null;
  return { date, time, offset: match[5] ?? null };
}

/** A duration such as `-100:30:00.5`; null when the text is something else. */
export function parseElapsed(text: string): { negative: boolean; seconds: number; fraction: string } | null {
  const [, sign, hours, minutes, seconds = 0, fraction = ''] = ELAPSED.exec(text) ?? [];
  if (hours === undefined) return null;
  return { negative: sign === '-', seconds: Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds), fraction };
}

export function isoDate(year: number, month: number, day: number): string {
  return `${String(year).padStart(4, '0')}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
}
