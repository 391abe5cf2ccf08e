import { CLOCK_TIME, type Hours } from '../../../common/quotes/feeds.ts';

const DAY = 86_400;
const [SUNDAY, SATURDAY] = [0, 6];

/** `once` loads each row one time in a `period`, and `never` not at all. */
export type Phase =
  { load: 'always' } | { load: 'once'; period: string; reason: string } | { load: 'never'; reason: string };

/** The time of day and its offset from UTC, both in seconds. */
function clockOf(text: string, now: number): { time: number; offset: number } {
  const [, hour, minute, second = 0, zone] = CLOCK_TIME.exec(text) ?? [];
  const time = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  if (zone === undefined) return { time, offset: -60 * new Date(now).getTimezoneOffset() };
  const [hours = 0, minutes = 0] = zone.slice(1).split(':').map(Number);
  return { time, offset: (zone.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60) };
}

const withinDay = (seconds: number): number => ((seconds % DAY) + DAY) % DAY;

/** What may be loaded at this moment. Days are those of the start time's zone. */
export function phaseAt(hours: Hours | undefined, now: number): Phase {
  if (!hours) return { load: 'always' };
  const start = clockOf(hours.dataStart, now);
  // Everything is counted from the latest start, so that hours may pass midnight.
  const afterStart = (text: string): number => {
    const { time, offset } = clockOf(text, now);
    return withinDay(time - offset - start.time + start.offset) || DAY;
  };
  const local = now / 1000 + start.offset;
  const elapsed = withinDay(local - start.time);
  const [today, startDay] = [Math.floor(local / DAY), Math.floor((local - start.time) / DAY)];
  const isOpen = elapsed < afterStart(hours.dataEnd);
  const ruleOf = (day: number): Hours['saturday'] => {
    const weekday = new Date(day * DAY * 1000).getUTCDay();
    return weekday === SATURDAY ? hours.saturday : weekday === SUNDAY ? hours.sunday : 'always';
  };
  const rule = ruleOf(isOpen ? startDay : today);
  if (rule === 'never') return { load: 'never', reason: 'The provider is not read on this day of the weekend.' };
  if (rule === 'once')
    return { load: 'once', period: `weekend ${today}`, reason: 'The provider has no new data at the weekend.' };
  if (isOpen) return { load: 'always' };
  const reason = `The provider has new data only from ${hours.dataStart} to ${hours.dataEnd}.`;
  const isTooLate = today === startDay && elapsed >= afterStart(hours.loadEnd);
  return isTooLate ? { load: 'never', reason } : { load: 'once', period: `after ${startDay}`, reason };
}
