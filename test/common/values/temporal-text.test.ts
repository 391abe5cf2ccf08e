import fc from 'fast-check';
import { expect, test } from 'vitest';
import { daysInMonth, isoDate, parseTemporal } from '../../../common/values/temporal-text.ts';
import { SEEDED } from '../support.ts';

test('reads each part as written', () => {
  expect(parseTemporal('2025-03-09T02:30:01.250+05:30')).toEqual({
    date: { year: 2025, month: 3, day: 9 },
    time: { hour: 2, minute: 30, second: 1, fraction: '250' },
    offset: '+05:30',
  });
  expect(parseTemporal('24:00')).toEqual({
    date: null,
    time: { hour: 24, minute: 0, second: 0, fraction: '' },
    offset: null,
  });
});

test.each([
  '',
  '1900-02-29',
  '2026-13-01',
  '2026-1-1',
  '2026-12-31 ',
  '2026-12-31 24:00',
  '24:00:00.1',
  '12:60',
  '9:05',
])('refuses %j', (text) => expect(parseTemporal(text)).toBeNull());

test('knows the same days as Date', () => {
  fc.assert(
    fc.property(fc.integer({ min: 100, max: 9999 }), fc.integer({ min: 1, max: 12 }), (year, month) => {
      const day = new Date(Date.UTC(year, month, 0)).getUTCDate();
      expect(daysInMonth(year, month)).toBe(day);
      expect(parseTemporal(isoDate(year, month, day))?.date).toEqual({ year, month, day });
      expect(parseTemporal(isoDate(year, month, day + 1))).toBeNull();
    }),
    SEEDED,
  );
});
