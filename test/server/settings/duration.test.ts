import { expect, test } from 'vitest';
import { parseDuration } from '../../../server/settings/duration.ts';

test.each([
  ['30', 30_000],
  ['5m', 300_000],
  ['1 hour 30 minutes', 5_400_000],
  ['00:00:30', 30_000],
  ['1.00:00:00.5', 86_400_500],
  ['soon', undefined],
  ['5 fortnights', undefined],
])('reads the time %s', (text, milliseconds) => {
  expect(parseDuration(text)).toBe(milliseconds);
});
