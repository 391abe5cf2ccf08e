import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import { continueSeries } from '../../../common/fill/series.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import { SEEDED, textOf, typeOf } from '../support.ts';

const ENGLISH = localeOf('en-US');

type Case = [kind: ColumnKind, seed: string, expected: string];

function expectSeries([kind, seed, expected]: Case, backwards: boolean): void {
  const values = expected.split('|');
  expect(continueSeries(typeOf(kind), seed.split('|'), values.length, backwards, ENGLISH)).toEqual(values);
}

test.each<Case>([
  ['integer', '5', '5|5'],
  ['integer', '1|2|4', '1|2|4|1'],
  ['integer', '9007199254740992|9007199254740993', '9007199254740994'],
  ['decimal', '0.1|0.2', '0.3|0.4'],
  ['decimal', '1|0.50', '0.00|-0.50'],
  ['float', '1e-3|2e-3', '0.003'],
  ['float', '1e999999|2e999999', '1e999999'],
  ['date', '2028-02-28', '2028-02-29|2028-03-01'],
  ['date', '2026-12-21|2026-12-28', '2027-01-04'],
  ['date', '2026-01-15|2026-02-15', '2026-03-15'],
  ['date', '2025-12-30|2026-01-30', '2026-02-28|2026-03-30'],
  ['date', '2026-01-31|2026-02-28', '2026-03-31|2026-04-30'],
  ['date', '2026-06-30|2026-09-30', '2026-12-31'],
  ['date', '2026-02-28|2027-02-28', '2028-02-28'],
  ['date', '2026-01-01|2026-01-02|2026-01-05', '2026-01-01'],
  ['date', 'infinity', 'infinity'],
  ['time', '23:30', '00:30'],
  ['time', '23:00:00|00:00:00|01:00:00', '02:00:00'],
  ['time', '10:00:00+02|10:00:00.25+02', '10:00:00.50+02'],
  ['datetime', '2026-12-31T14:30Z', '2027-01-01T14:30Z'],
  ['datetime', '2026-12-31 23:00:00|2026-12-31 23:30:00', '2027-01-01 00:00:00'],
  ['datetime', '2026-01-01 09:00:00|2026-02-01 09:00:00', '2026-03-01 09:00:00'],
  ['datetime', '2026-03-28 09:00+01|2026-03-29 09:00+02', '2026-03-28 09:00+01'],
  ['text', 'Item 1', 'Item 2|Item 3'],
  ['text', 'A009', 'A010'],
  ['text', 'Item 1|Item 3', 'Item 5'],
  ['text', 'Week 9 of 52|Week 10 of 52', 'Week 11 of 52'],
  ['text', 'A1|B2', 'A1|B2'],
  ['text', 'Sunday', 'Monday'],
  ['text', 'NOV|JAN', 'MAR|MAY'],
  ['text', 'apr|may', 'jun'],
  ['text', '2026-12-31', '2027-01-01'],
  ['text', 'plain', 'plain'],
  ['enum', 'size 1', 'size 1'],
  ['boolean', '0|1', '0|1|0'],
  ['json', '1|2', '1'],
])('%s %s goes on as %s', (...given) => expectSeries(given, false));

test.each<Case>([
  ['integer', '1|3', '-1|-3'],
  ['date', '2026-01-01', '2025-12-31'],
  ['date', '2026-03-31|2026-04-30', '2026-02-28'],
  ['time', '00:30|00:45', '00:15|00:00|23:45'],
  ['text', 'Item 1', 'Item 0|Item 1'],
  ['text', 'Mon', 'Sun'],
  ['text', 'a|b|c', 'c|b|a|c'],
])('%s %s goes back as %s', (...given) => expectSeries(given, true));

test('durations pass 24 hours and zero', () => {
  const type = typeOf('time', { elapsed: true });
  expect(continueSeries(type, ['23:30:00'], 1, false, ENGLISH)).toEqual(['24:30:00']);
  expect(continueSeries(type, ['00:30:00'], 2, true, ENGLISH)).toEqual(['-00:30:00', '-01:30:00']);
});

test('NULL and bytes repeat', () => {
  expect(continueSeries(typeOf('integer'), ['1', null, { hex: '00' }], 4, false, ENGLISH)).toEqual([
    '1',
    null,
    { hex: '00' },
    '1',
  ]);
  expect(continueSeries(typeOf('text'), [], 1, false, ENGLISH)).toEqual([null]);
});

test('whole numbers of any size go on exactly', () => {
  fc.assert(
    fc.property(fc.bigInt(), fc.bigInt(), (start, step) => {
      const seed = [start, start + step].map(String);
      expect(continueSeries(typeOf('integer'), seed, 1, false, ENGLISH)).toEqual([String(start + 2n * step)]);
      expect(continueSeries(typeOf('integer'), seed, 1, true, ENGLISH)).toEqual([String(start - step)]);
    }),
    SEEDED,
  );
});

test('any seed gives as many values as were asked for', () => {
  const seed = fc.array(textOf(['0', '1', '-', '.', 'e', ' ', '10:30', '2026-01-31', 'May'], 3), { maxLength: 3 });
  const types = [typeOf('text'), typeOf('float'), typeOf('datetime'), typeOf('time', { elapsed: true })];
  fc.assert(
    fc.property(fc.constantFrom(...types), seed, fc.boolean(), (type, values, backwards) => {
      expect(continueSeries(type, values, 3, backwards, ENGLISH)).toHaveLength(3);
    }),
    SEEDED,
  );
});

test.each([
  ['de', 'Februar', 'März|April|Mai'],
  ['de', 'April', 'Mai'],
  ['de', 'Sonntag', 'Montag'],
  ['de', 'January', 'February'],
  ['fr', 'Janvier', 'Février'],
  ['fr', 'lundi', 'mardi'],
  ['ja', '12月', '1月'],
  ['en', 'Q3', 'Q4|Q1'],
])('in %s, %s goes on as %s', (tag, seed, expected) => {
  const values = expected.split('|');
  expect(continueSeries(typeOf('text'), [seed], values.length, false, localeOf(tag))).toEqual(values);
});
