import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Column } from '../../../common/catalog.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import { type Reading, readInput } from '../../../common/locale/read-input.ts';
import { checkInput } from '../../../common/values/check.ts';
import { seeded } from '../../support/seeded.ts';
import { columnOf, SEEDED, textOf } from '../support.ts';

const DECIMAL = columnOf('decimal');
const DATE = columnOf('date');
const TIME = columnOf('time', { zoned: true });
const DATETIME = columnOf('datetime', { zoned: true });
const BOOLEAN = columnOf('boolean', { booleans: ['f', 't'] });
const ENUM = columnOf('enum', { members: ['Open', 'ab', 'AB'] });
const COLUMNS = [DECIMAL, DATE, TIME, DATETIME, BOOLEAN, ENUM, columnOf('integer'), columnOf('bytes')];
const TAGS = 'en-US en-GB en-IN de de-CH fr es pt-BR it nl sv fi pl cs ru tr hu ja zh ko ar-EG he'.split(' ');

function read(column: Column, text: string, tag = 'en-US'): Reading {
  return readInput(column, text, localeOf(tag));
}

function expectUnread(column: Column, text: string, tag?: string): void {
  expect(read(column, text, tag)).toEqual({ value: text, problem: expect.any(String) });
}

test('a locale comes from Intl, or else is en-US', () => {
  expect(localeOf('de')).toMatchObject({ decimal: ',', group: '.', dateOrder: 'dmy' });
  expect(localeOf('ja').dateOrder).toBe('ymd');
  expect(localeOf('de')).toBe(localeOf('de'));
  for (const tag of ['', 'not a tag', 'zz']) expect(localeOf(tag)).toMatchObject({ tag: 'en-US', dateOrder: 'mdy' });
});

test('empty text is NULL, unless the column takes only text', () => {
  expect(read(columnOf('text'), '')).toEqual({ value: null });
  expect(read(columnOf('text', {}, { nullable: false }), '')).toEqual({ value: '' });
  expect(read(columnOf('enum', { multiple: true }, { nullable: false }), '')).toEqual({ value: '' });
  expect(read(columnOf('date', {}, { nullable: false }), ' ')).toEqual({ value: null, problem: 'is required' });
});

test('text, JSON and other kinds stay as typed', () => {
  for (const kind of ['text', 'json', 'other'] as const)
    expect(read(columnOf(kind), ' 1.50 ')).toEqual({ value: ' 1.50 ' });
});

describe('numbers', () => {
  test.each([
    ['de', '1.234,50', '1234.50'],
    ['de', '1.234', '1234'],
    ['de', '1,234', '1.234'],
    ['de', '1.200 €', '1200'],
    ['de', ',5', '0.5'],
    ['de', '1,5E+03', '1500'],
    ['de-CH', 'CHF 1’234.50', '1234.50'],
    ['fr', '1\u202f234\u00a0567,8', '1234567.8'],
    ['tr', '%12', '0.12'],
    ['en-US', '$1,200', '1200'],
    ['en-US', '-$.50', '-0.50'],
    ['en-US', '$ (1,200.00)', '-1200.00'],
    ['en-US', 'EUR 5', '5'],
    ['en-US', 'Rs.50', '50'],
    ['en-US', '(35)', '-35'],
    ['en-US', '35-', '-35'],
    ['en-US', '\u221235', '-35'],
    ['en-US', ' +007 ', '7'],
    ['en-US', '12%', '0.12'],
    ['en-US', '0.5 %', '0.005'],
    ['en-US', '1e-3', '0.001'],
    ['en-US', '1e999999', '1e999999'],
    ['en-US', '12,34,567.8', '1234567.8'],
    ['en-US', '9,007,199,254,740,993', '9007199254740993'],
    ['ja', '￥１，２３４．５', '1234.5'],
    ['ar-EG', '١٬٢٣٤٫٥', '1234.5'],
  ])('%s reads %j as %s', (tag, text, value) => {
    expect(read(DECIMAL, text, tag)).toEqual({ value });
  });

  test.each([
    ['de', '1.5', '1.5', 'Read as 1,5'],
    ['de', '0.123', '0.123', 'Read as 0,123'],
    ['de', '1,234.50', '1234.50', 'Read as 1234,50'],
    ['de', '35,- €', '35', 'Read as 35'],
    ['de', '$1,200', '1.200', 'Read “,” as the decimal separator'],
    ['en-US', '1,5', '1.5', 'Read as 1.5'],
  ])('%s reads %j as %s, and says so', (tag, text, value, note) => {
    expect(read(DECIMAL, text, tag)).toEqual({ value, note });
  });

  test.each(
    '1,23,4|1.2.3|1 2|1,234 567|--5|(-5)|(5|5k|5 M$|50¢|$5%|$5 €|10²|1/2|1e|e5|.|5 pcs|2026-12-31|1,234,e|#5'.split(
      '|',
    ),
  )('flags %j', (text) => expectUnread(DECIMAL, text));

  test('flags a separator that the locale does not settle', () => {
    expect(read(DECIMAL, '1.234', 'fr')).toEqual({
      value: '1.234',
      problem: 'could be 1234 or 1,234: type the one you mean',
    });
  });

  test('suits the column', () => {
    const integer = columnOf('integer');
    expect(['5.00', '1e3', '0xFF', 'TRUE', '-0'].map((text) => read(integer, text).value)).toEqual([
      '5',
      '1000',
      '255',
      '1',
      '0',
    ]);
    expect(read(integer, '1,5', 'de')).toEqual({ value: '1.5', problem: 'must be a whole number' });
    expect(read(columnOf('float'), '1,5e-7', 'de')).toEqual({ value: '1.5e-7' });
    expect(read(columnOf('float', { alsoAccepts: '-?infinity' }), ' -Infinity')).toEqual({ value: '-Infinity' });
  });

  test('reads what Intl writes', () => {
    const formats = TAGS.flatMap((tag) =>
      [{ minimumFractionDigits: 2 }, { style: 'currency', currency: 'EUR', currencySign: 'accounting' } as const].map(
        (options) => ({ tag, format: new Intl.NumberFormat(tag, options) }),
      ),
    );
    fc.assert(
      fc.property(fc.bigInt(-(10n ** 22n), 10n ** 22n), fc.constantFrom(...formats), (number, { tag, format }) => {
        expect(read(DECIMAL, format.format(number), tag)).toEqual({ value: `${number}.00` });
      }),
      SEEDED,
    );
  });
});

describe('dates and times', () => {
  test.each([
    ['de', '2026-12-31'],
    ['de', '31.12.2026'],
    ['de', 'Donnerstag, 31. Dezember 2026'],
    ['de', '31.12.2026 00:00'],
    ['de', '31 Dec 2026'],
    ['en-US', '12/31/2026'],
    ['en-US', '2026/12/31'],
    ['en-US', '20261231'],
    ['en-US', 'Dec 31, 2026'],
    ['en-US', '31st of DECEMBER 2026'],
    ['en-US', '2026年12月31日'],
    ['fr', '31 decembre 2026'],
  ])('%s reads %j as the last day of 2026', (tag, text) => {
    expect(read(DATE, text, tag)).toEqual({ value: '2026-12-31' });
  });

  test.each([
    ['en-US', '01/02/2026', '2026-01-02', '2 January 2026'],
    ['en-GB', '01/02/2026', '2026-02-01', '1 February 2026'],
    ['en-US', '31.12.2026', '2026-12-31', '31 December 2026'],
    ['en-US', '12/31/29', '2029-12-31', '31 December 2029'],
    ['en-US', '31-Dec-30', '1930-12-31', '31 December 1930'],
    ['ja', '26/1/2', '2026-01-02', '2 January 2026'],
    ['ja', '12/31/26', '2026-12-31', '31 December 2026'],
  ])('%s reads %j as %s, and says so', (tag, text, value, date) => {
    expect(read(DATE, text, tag)).toEqual({ value, note: `Read as ${date}` });
  });

  test.each(
    '31.02.26|2026-02-29|2026-31-12|12/31|Dec 2026|1/2-2026|1/2/202|46387|Fri 31 Dec 2026|1 Dec 2026 BC|1.2.2026 25:00'.split(
      '|',
    ),
  )('flags the date %j', (text) => expectUnread(DATETIME, text, 'de'));

  test('flags years of another calendar', () => expectUnread(DATE, '31/12/2569', 'th'));

  test.each([
    ['en-US', '9:05', '09:05:00'],
    ['en-US', '09:05', '09:05'],
    ['en-US', '2:30 PM', '14:30:00'],
    ['en-US', '12:00\u202fa.m.', '00:00:00'],
    ['en-US', '12pm', '12:00:00'],
    ['en-US', '9:05 +530', '09:05:00+05:30'],
    ['en-US', '9:05 pm UTC', '21:05:00+00:00'],
    ['de', '9:05:01,250', '09:05:01.250'],
    ['fr', '14h30', '14:30:00'],
    ['ja', '午後2時5分', '14:05:00'],
  ])('%s reads the time %j as %s', (tag, text, value) => {
    expect(read(TIME, text, tag)).toEqual({ value });
  });

  test.each(['25:00', '9:60', '13:00 AM', '9', '9:05 EST', '-9:05', '9:05.5', '9:05 +99', '1/2/2026 9:05'])(
    'flags the time %j',
    (text) => expectUnread(TIME, text),
  );

  test.each([
    ['de', '2026-12-31T14:30Z', '2026-12-31T14:30Z'],
    ['de', '2026-12-31T9:30', '2026-12-31 09:30:00'],
    ['de', '31.12.2026', '2026-12-31 00:00:00'],
    ['de', '31.12.2026, 14:30 Uhr', '2026-12-31 14:30:00'],
    ['en-US', 'Dec 31, 2026 at 2:30:00.5 PM GMT-8', '2026-12-31 14:30:00.5-08:00'],
    ['ko', '2026. 12. 31. 오후 2:30', '2026-12-31 14:30:00'],
    ['zh', '2026年12月31日下午2:30', '2026-12-31 14:30:00'],
  ])('%s reads %j as %s', (tag, text, value) => {
    expect(read(DATETIME, text, tag)).toEqual({ value });
  });

  test('never drops a part that the column cannot keep', () => {
    expect(read(DATE, '12/31/2026 9:05')).toEqual({ value: '2026-12-31 09:05:00', problem: 'keeps no time of day' });
    expect(read(columnOf('time'), '9:05Z').problem).toMatch(/no time zone/);
  });

  test('reads the dates that Intl writes', () => {
    const formats = TAGS.flatMap((tag) =>
      (['numeric', 'short', 'long'] as const).map((month) => ({
        tag,
        format: new Intl.DateTimeFormat(tag, { year: 'numeric', month, day: 'numeric', timeZone: 'UTC' }),
      })),
    );
    for (const { tag, format } of formats) {
      for (let month = 0; month < 12; month++) {
        const date = new Date(Date.UTC(2026, month, 2 * month + 3));
        const text = format.format(date);
        expect.soft(read(DATE, text, tag).value, `${tag} ${text}`).toBe(date.toISOString().slice(0, 10));
      }
    }
  });
});

test('reads booleans', () => {
  for (const text of ['TRUE', ' yes', '1', 'x', 'WAHR', 'VRAI', 'DOĞRU', 'ИСТИНА'])
    expect(read(BOOLEAN, text)).toEqual({ value: 't' });
  for (const text of ['false', 'No', '0', 'FALSCH', 'FAŁSZ', 'YANLIŞ'])
    expect(read(BOOLEAN, text)).toEqual({ value: 'f' });
  expectUnread(BOOLEAN, '2');
});

test('reads enums in any case, when one member fits', () => {
  expect(read(ENUM, ' OPEN ')).toEqual({ value: 'Open' });
  expect(read(ENUM, ' AB')).toEqual({ value: 'AB' });
  expectUnread(ENUM, 'Ab');
  expect(read(columnOf('enum', { members: ['a', 'b'], multiple: true }), 'A, b')).toEqual({ value: 'a,b' });
});

test('reads bytes', () => {
  expect(read(columnOf('bytes'), ' 0x0AFF ')).toEqual({ value: { hex: '0aff' } });
  expectUnread(columnOf('bytes'), '0x0');
});

test('whatever has no problem fits the column', () => {
  const text = textOf([...'0129.,-/: %$(e)T', '12', '2026', 'Dec', 'pm', '年'], 9);
  fc.assert(
    fc.property(fc.constantFrom(...COLUMNS), text, fc.constantFrom(...TAGS), (column, typed, tag) => {
      const { value, problem } = read(column, typed, tag);
      if (problem === undefined) expect(checkInput(column, value)).toBeNull();
    }),
    seeded(2000),
  );
});

test.each(['1', '0', '1,', ',111', ' ', '(', 'a', '１', '.0'])('takes linear time over many of %j', (piece) => {
  for (const column of COLUMNS) {
    for (const end of ['', 'x']) expect(typeof read(column, `1${piece.repeat(200_000)}${end}`).value).toBe('string');
  }
});

test('a date column that also keeps numbers takes a typed one only as a count of days or seconds', () => {
  const column = columnOf('date', { holdsAnything: true, alsoAccepts: '-?\\d+(?:\\.\\d+)?' });
  expect(read(column, '31.12', 'de').problem).toContain('a date such as');
  expect(read(column, '20261231')).toEqual({ value: '2026-12-31' });
  for (const value of ['1700000000', '2460000.5']) expect(read(column, value)).toEqual({ value });
  for (const stored of ['31.12', '20261231', '0']) expect(checkInput(column, stored)).toBeNull();
});

test('a UUID loses its braces, which not every engine takes', () => {
  const value = '123e4567-e89b-12d3-a456-426614174000';
  expect(read(columnOf('uuid'), `{${value}}`)).toEqual({ value });
});

test('the dash of an accounting format is zero, and a lone minus is no number', () => {
  for (const text of [' $-   ', ' -   € ', ' -   ', '$ -']) expect(read(DECIMAL, text)).toEqual({ value: '0' });
  for (const text of ['-', '- ', 'n-a', '-%']) expectUnread(DECIMAL, text);
});
