export interface CivilDate {
  year: number;
  month: number;
  day: number;
}

export const ENGLISH_MONTHS: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');

/** In the order of `weekdayOf`. */
export const ENGLISH_WEEKDAYS: readonly string[] = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(
  ' ',
);

/** Years are counted from March, so that the leap day is the last of its year. */
function daysBeforeMarch(year: number): number {
  return year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

/** From March on, every five months take 153 days. */
function daysBeforeMonth(monthsSinceMarch: number): number {
  return Math.floor((153 * monthsSinceMarch + 2) / 5);
}

/** Days since 1 March of the year 0, in the Gregorian calendar. */
export function dayNumberOf({ year, month, day }: CivilDate): number {
  return daysBeforeMarch(month > 2 ? year : year - 1) + daysBeforeMonth((month + 9) % 12) + day - 1;
}

export function dateOfDayNumber(dayNumber: number): CivilDate {
  let year = Math.floor(dayNumber / 365.2425) + 1;
  while (daysBeforeMarch(year) > dayNumber) year--;
  const dayOfYear = dayNumber - daysBeforeMarch(year);
  const monthsSinceMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const month = ((monthsSinceMarch + 2) % 12) + 1;
  return { year: month > 2 ? year : year + 1, month, day: dayOfYear - daysBeforeMonth(monthsSinceMarch) + 1 };
}

/** Monday is 0. */
export function weekdayOf(date: CivilDate): number {
  return (((dayNumberOf(date) + 2) % 7) + 7) % 7;
}
