/** IQFeed tells all times by New York's clocks. Wall time here is such a reading in seconds, counted as if in UTC. */
export const DAY = 86_400;
export const HOUR = 3600;

/** Made when first needed, since it would slow every start. */
let zone: Intl.DateTimeFormat | undefined;
const STAMP = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d)(?:\.\d+)?)?$/;

/** Reads `2024-03-08 09:30:00`, or a date alone. */
export function wallTime(text: string): number | null {
  const match = STAMP.exec(text);
  const ms = match ? Date.parse(`${match[1]}T${match[2] ?? '00:00:00'}Z`) : Number.NaN;
  return Number.isNaN(ms) ? null : ms / 1000;
}

/** Reads level 1's `03/08/2024`. */
export function isoDate(text: string): string | null {
  const match = /^(\d\d)\/(\d\d)\/(\d{4})$/.exec(text);
  if (match) return `${match[3]}-${match[1]}-${match[2]}`;
  return /^\d{4}-\d\d-\d\d$/.test(text) ? text : null;
}

/** Bars come in order, and asking Intl for each would be slow. */
let recent = { hour: Number.NaN, offset: 0 };

/** The hour that occurs twice in autumn is taken as the first. */
export function epochMs(wall: number): number {
  const hour = Math.floor(wall / HOUR);
  if (hour !== recent.hour) recent = { hour, offset: offsetAt(wall - offsetAt(wall)) };
  return (wall - recent.offset) * 1000;
}

function offsetAt(epochSeconds: number): number {
  zone ??= new Intl.DateTimeFormat('en-US', { timeZone: 'America/New_York', timeZoneName: 'shortOffset' });
  return Number(/GMT(-\d+)/.exec(zone.format(epochSeconds * 1000))?.[1] ?? -5) * HOUR;
}
