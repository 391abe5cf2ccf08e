import { type CivilDate, dateOfDayNumber, dayNumberOf } from '../locale/calendar.ts';
import { daysInMonth, isoDate, parseTemporal } from '../values/temporal-text.ts';
import { type Direction, progression, readAll, type Series, wrap } from './progression.ts';

const SECOND = 1_000_000_000n;
const HOUR = 3600n * SECOND;
const DAY = 24n * HOUR;

interface Moment {
  date: CivilDate | null;
  /** Since midnight, or the length of a duration. */
  nanoseconds: bigint;
  /** How the time is spelled; null when there is none. */
  clock: Clock | null;
}

interface Clock {
  separator: string;
  hasSeconds: boolean;
  fractionDigits: number;
  /** As written, with any space before it. */
  offset: string;
}

const CLOCK = /(^-?|[ T])(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(.*)$/;

/** A lone time steps by an hour, and a lone date, with or without a time, by a day. */
export function temporalSeries(seed: readonly string[], direction: Direction, elapsed: boolean): Series | null {
  const moments = readAll(seed, (text) => readMoment(text, elapsed));
  const first = moments?.[0];
  if (!moments || !first) return null;
  // Offsets that differ follow some zone's rules, which the values do not tell.
  const isAlike = (moment: Moment): boolean =>
    !moment.date === !first.date && (moment.clock?.offset ?? '') === (first.clock?.offset ?? '');
  if (!moments.every(isAlike)) return null;
  const clock = moments.map((moment) => moment.clock).reduce(finerClock);
  const times = moments.map((moment) => moment.nanoseconds);
  const dates = moments.flatMap((moment) => moment.date ?? []);
  if (dates.length === 0) return timeSeries(times, direction, elapsed, clock);

  const dateAt = times.every((time) => time === first.nanoseconds) ? monthlyDates(dates) : null;
  if (dateAt) return (steps) => spellDate(dateAt(steps)) + spellTime(first.nanoseconds, clock);
  const instants = dates.map((date, index) => BigInt(dayNumberOf(date)) * DAY + (times[index] ?? 0n));
  const instantAt = progression(instants, direction * DAY);
  if (!instantAt) return null;
  return (steps) => {
    const instant = instantAt(steps);
    const time = wrap(instant, DAY);
    return spellDate(dateOfDayNumber(Number((instant - time) / DAY))) + spellTime(time, clock);
  };
}

function readMoment(text: string, elapsed: boolean): Moment | null {
  const parts = elapsed ? null : parseTemporal(text);
  if (elapsed ? !/^-?\d[\d:.]*$/.test(text) : !parts) return null;
  const date = parts?.date ?? null;
  const match = CLOCK.exec(text);
  if (!match) return date && { date, nanoseconds: 0n, clock: null };
  const [, lead = '', hours = '', minutes = '', seconds, fraction = '', offset = ''] = match;
  const wholeSeconds = (BigInt(hours) * 60n + BigInt(minutes)) * 60n + BigInt(seconds ?? 0);
  const size = wholeSeconds * SECOND + BigInt(fraction.padEnd(9, '0'));
  const clock = {
    separator: date ? lead : '',
    hasSeconds: seconds !== undefined,
    fractionDigits: fraction.length,
    offset,
  };
  return { date, nanoseconds: lead === '-' ? -size : size, clock };
}

function finerClock(a: Clock | null, b: Clock | null): Clock | null {
  if (!a || !b) return a ?? b;
  return {
    ...b,
    hasSeconds: a.hasSeconds || b.hasSeconds,
    fractionDigits: Math.max(a.fractionDigits, b.fractionDigits),
  };
}

function timeSeries(
  times: readonly bigint[],
  direction: Direction,
  elapsed: boolean,
  clock: Clock | null,
): Series | null {
  // Times of day are laid out on one line first, so that 23:00, 00:00, 01:00 have a constant step.
  let reached = times[0] ?? 0n;
  const line = times.map((time) => {
    reached = elapsed ? time : reached + wrap(time - reached, DAY);
    return reached;
  });
  const timeAt = progression(line, direction * HOUR);
  return timeAt && ((steps) => spellTime(elapsed ? timeAt(steps) : wrap(timeAt(steps), DAY), clock));
}

/** Dates on one day of the month, or as near to it as each month allows. */
function monthlyDates(dates: readonly CivilDate[]): ((steps: number) => CivilDate) | null {
  const monthAt = progression(
    dates.map(({ year, month }) => BigInt(year * 12 + month - 1)),
    0n,
  );
  if (!monthAt) return null;
  const latestDay = dates.reduce((latest, date) => Math.max(latest, date.day), 1);
  const isAnniversary = dates.every(({ month, day }) => month === dates[0]?.month && day === latestDay);
  const isMonthEnd = dates.every(({ year, month, day }) => day === daysInMonth(year, month));
  const wantedDay = isMonthEnd && !isAnniversary ? 31 : latestDay;
  const dayIn = (year: number, month: number): number => Math.min(wantedDay, daysInMonth(year, month));
  if (dates.some(({ year, month, day }) => day !== dayIn(year, month))) return null;
  return (steps) => {
    const months = Number(monthAt(steps));
    const year = Math.floor(months / 12);
    const month = months - year * 12 + 1;
    return { year, month, day: dayIn(year, month) };
  };
}

function spellDate({ year, month, day }: CivilDate): string {
  return (year < 0 ? '-' : '') + isoDate(Math.abs(year), month, day);
}

function spellTime(nanoseconds: bigint, clock: Clock | null): string {
  if (!clock) return '';
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const seconds = size / SECOND;
  const fields = [seconds / 3600n, (seconds / 60n) % 60n, ...(clock.hasSeconds ? [seconds % 60n] : [])];
  const time = fields.map((field) => String(field).padStart(2, '0')).join(':');
  const fraction = String(size % SECOND)
    .padStart(9, '0')
    .slice(0, clock.fractionDigits);
  return `${clock.separator}${nanoseconds < 0n ? '-' : ''}${time}${fraction && `.${fraction}`}${clock.offset}`;
}
