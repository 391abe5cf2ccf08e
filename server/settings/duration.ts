import { z } from 'zod';

const UNITS: [RegExp, number][] = [
  [/^(?:ms|msecs?|milliseconds?)$/, 1],
  [/^(?:|s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, 60_000],
  [/^(?:h|hrs?|hours?)$/, 3_600_000],
  [/^(?:d|days?)$/, 86_400_000],
  [/^(?:w|weeks?)$/, 604_800_000],
];

export const DURATION_ADVICE = 'must be a time such as "30s", "5 minutes" or "00:00:30"';

/** The milliseconds in `30`, `5m`, `1 hour 30 minutes` or `00:00:30`; undefined for other text. */
export function parseDuration(given: string): number | undefined {
  const written = given.trim().toLowerCase();
  const clock = /^(?:(\d+)\.)?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(written);
  if (clock) return parseDuration(`${clock[1] ?? 0}d ${clock[2]}h ${clock[3]}m ${clock[4]}s`);
  const parts = [...written.matchAll(/(\d+(?:\.\d+)?)\s*([a-z]*)\s*/gy)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== written) return undefined;
  let total = 0;
  for (const [, amount, unit = ''] of parts) {
    const size = UNITS.find(([names]) => names.test(unit))?.[1];
    if (size === undefined || (unit === '' && parts.length > 1)) return undefined;
    total += Number(amount) * size;
  }
  return Math.round(total);
}

/** A setting, in milliseconds. A bare number is seconds. */
export const duration: z.ZodType<number> = z.preprocess(
  (given) =>
    (typeof given === 'string' || typeof given === 'number' ? parseDuration(String(given)) : undefined) ?? null,
  z.number({ error: DURATION_ADVICE }),
);

/** A setting that is a length of time, of a second or more. */
export function period(fallback: string): z.ZodType<number> {
  const atLeastASecond = duration.refine((ms) => ms >= 1000, 'must be a second or more');
  return z.preprocess((given) => given ?? fallback, atLeastASecond).prefault(fallback);
}
