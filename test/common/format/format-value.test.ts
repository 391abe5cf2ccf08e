import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import { formatValue } from '../../../common/format/format-value.ts';
import { checkNumberFormat, NUMBER_FORMATS } from '../../../common/format/number-code.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import { seeded } from '../../support/seeded.ts';
import { textOf } from '../support.ts';

const show = (code: string, kind: ColumnKind, value: string, tag = 'en-US') =>
  formatValue(code, { name: kind, kind }, value, localeOf(tag));

test.each<[string, ColumnKind, string, string | undefined, string?]>([
  ['#,##0.00', 'decimal', '1234.505', '1.234,51', 'de-DE'],
  ['#,##0.00 [$€-407]', 'decimal', '1234.5', '1,234.50 €'],
  ['#,##0', 'integer', '-9223372036854775807', '-9,223,372,036,854,775,807'],
  ['0.00%', 'decimal', '0.1234499999999999999999', '12.34%'],
  ['0.0,,"M"', 'integer', '12345678901234567890', '12345678901234.6M'],
  ['0.00E+00', 'decimal', '12349999999999999999', '1.23E+19'],
  ['0.00E+00', 'decimal', '1e-400', undefined],
  ['0;-0;', 'integer', '0', ''],
  ['0.00', 'float', 'NaN', undefined],
  ['@', 'decimal', '1.50', undefined],
  ['0.00', 'text', '007', undefined],
  ['0;0;0;"<"@">"', 'text', 'a', '<a>'],
  ['m/d/yyyy', 'date', '2024-03-01', '01/03/2024', 'en-GB'],
  ['m/d/yyyy h:mm', 'datetime', '2024-12-31 23:59:59.9+02', '12/31/2024 23:59 +02'],
  ['d mmmm yyyy', 'date', '1900-01-01', '1 Januar 1900', 'de-AT'],
  ['m/d/yyyy', 'date', '1600-01-01', undefined],
  ['m/d/yyyy', 'time', '10:00:00', undefined],
  ['m/d/yyyy', 'integer', '5', undefined],
  ['0.00', 'date', '2024-03-01', undefined],
  ['h:mm', 'time', '25:00:00', undefined],
  ['[h]:mm', 'time', '-25:30:00', '-25:30'],
  ['0.0 "kg', 'decimal', '1', undefined],
])('%s of the %s %s', (code, kind, value, text, tag) => expect(show(code, kind, value, tag)?.text).toBe(text));

test('a section gives its colour, to long numbers too', () => {
  expect(show('0;[Red](0)', 'integer', '-5')).toEqual({ text: '(5)', color: '#ff0000' });
  expect(show('0;[Red](0)', 'integer', '-12345678901234567')).toEqual({
    text: '(12345678901234567)',
    color: '#ff0000',
  });
});

test('numbers of any length round exactly', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[1-9][0459]{0,24}$/), fc.integer({ min: 0, max: 12 }), (digits, zeros) => {
      const units = BigInt(digits) * 10n ** BigInt(zeros);
      const cents = String((units + 50n) / 100n).padStart(3, '0');
      expect(show('0.00', 'decimal', `${units}e-4`)?.text).toBe(`${cents.slice(0, -2)}.${cents.slice(-2)}`);
    }),
    seeded(1000),
  );
});

test('a moment shows as it is written', () => {
  fc.assert(
    fc.property(fc.date({ min: new Date('1900-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }), (date) => {
      const text = date.toISOString().slice(0, -1).replace('T', ' ');
      expect(show('yyyy-mm-dd hh:mm:ss.000', 'datetime', `${text}999`)?.text).toBe(text);
    }),
    seeded(500),
  );
});

test('checks codes', () => {
  for (const { code } of NUMBER_FORMATS) expect(checkNumberFormat(code)).toBeNull();
  for (const code of ['', '0;0;0;0;0', '0'.repeat(256)]) expect(checkNumberFormat(code)).not.toBeNull();
});

test('any code is refused with a reason, or shows any value without failing', () => {
  const pieces = [...'0#?.,;%/@*_\\"[]E+-ymdhs ', 'AM/PM', '[Red]', '[>1]', '[h]', '[$-407]', '[$€]', 'General'];
  const values = fc.constantFrom<[ColumnKind, string]>(
    ['decimal', '-1234.5'],
    ['integer', '0'],
    ['integer', '12345678901234567890123'],
    ['float', '1e300'],
    ['datetime', '0001-01-01 23:59:59.999999'],
    ['time', '838:59:59'],
    ['text', 'a'],
  );
  fc.assert(
    fc.property(textOf(pieces), values, (code, [kind, value]) => {
      const [refusal, shown] = [checkNumberFormat(code), show(code, kind, value)];
      if (refusal === null) expect(shown?.text ?? '').not.toMatch(/undefined|NaN|Infinity/);
      else expect([refusal.length > 0, shown]).toEqual([true, null]);
    }),
    seeded(1000),
  );
});
