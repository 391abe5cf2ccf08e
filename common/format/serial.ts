import type { TemporalText } from '../values/temporal-text.ts';

export const DAY_SECONDS = 86_400;
const UNIX_EPOCH = 25_569;

/** Excel's count of days since 1899-12-30, for the clock time as written, in whole seconds. */
export function serialOf({ date, time }: TemporalText): number {
  const midnight = date && new Date(0).setUTCFullYear(date.year, date.month - 1, date.day);
  const days = midnight === null ? 0 : midnight / (DAY_SECONDS * 1000) + UNIX_EPOCH;
  return days + (time ? (time.hour * 3600 + time.minute * 60 + time.second) / DAY_SECONDS : 0);
}
