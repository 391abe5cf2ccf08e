import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dateOfDayNumber, dayNumberOf, weekdayOf } from '../../../common/locale/calendar.ts';
import { SEEDED } from '../support.ts';

test('day numbers and weekdays agree with Date', () => {
  const epoch = dayNumberOf({ year: 1970, month: 1, day: 1 });
  fc.assert(
    fc.property(fc.integer({ min: -1_000_000, max: 3_000_000 }), (days) => {
      const moment = new Date(days * 86_400_000);
      const date = { year: moment.getUTCFullYear(), month: moment.getUTCMonth() + 1, day: moment.getUTCDate() };
      expect(dayNumberOf(date)).toBe(epoch + days);
      expect(dateOfDayNumber(epoch + days)).toEqual(date);
      expect(weekdayOf(date)).toBe((moment.getUTCDay() + 6) % 7);
    }),
    SEEDED,
  );
});

test('every day of a 400-year cycle comes back', () => {
  const days = Array.from({ length: 146_097 }, (_, day) => day);
  expect(days.filter((day) => dayNumberOf(dateOfDayNumber(day)) !== day)).toEqual([]);
});
