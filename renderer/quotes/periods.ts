export interface Period {
  /** The length of a bar. */
  seconds: number;
  days: number;
}

export const USUAL_PERIOD: Period = { seconds: 300, days: 1 };

export const PERIODS: readonly Period[] = [
  { seconds: 60, days: 1 },
  USUAL_PERIOD,
  { seconds: 900, days: 5 },
  { seconds: 3600, days: 30 },
  { seconds: 86_400, days: 180 },
  { seconds: 86_400, days: 365 },
];

export function periodName({ seconds, days }: Period): string {
  const [count, unit] =
    seconds % 3600 === 0
      ? [seconds / 3600, 'hour']
      : seconds % 60 === 0
        ? [seconds / 60, 'minute']
        : [seconds, 'second'];
  const bars = seconds === 86_400 ? 'daily' : `${count}-${unit}`;
  return `${days} ${days === 1 ? 'day' : 'days'}, ${bars} bars`;
}
