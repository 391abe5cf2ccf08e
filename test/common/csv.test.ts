import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunkToCsv } from '../../cli/csv-rows.ts';
import { packRows } from '../../common/chunk.ts';
import { csvField } from '../../common/csv.ts';
import { valueText } from '../../common/values/value.ts';
import { SEEDED, textOf } from './support.ts';

test.each([
  [null, ''],
  ['', '""'],
  [' a b ', ' a b '],
  ['a,b', '"a,b"'],
  ['5" nail', '"5"" nail"'],
  ['a\r\nb', '"a\r\nb"'],
  ['=1+1', '=1+1'],
])('writes %j as %j', (text, field) => {
  expect(csvField(text, false)).toBe(field);
});

test.each(['=1+1', '+a', '-1+1', '@a', '\ta', '  =1', '-', '-1e'])('guards %j', (text) => {
  expect(csvField(text, true)).toBe(`'${text}`);
});

test.each(['-5', '+1.5e3', '-.5', 'a=b', '2026-12-31'])('leaves %j unguarded', (text) => {
  expect(csvField(text, true)).toBe(text);
});

test('the guard goes inside the quotes', () => {
  expect(csvField('=f(1,2)', true)).toBe(`"'=f(1,2)"`);
});

test('a chunk is written as its fields are', () => {
  const value = fc.oneof(
    textOf([...'",\r\n\t =+-@1aé😀'], 3),
    fc.constantFrom(null, { hex: '' }, { hex: '00ff' }, 'plain'),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value, value)), fc.boolean(), (rows, guard) => {
      const lines = rows.map((row) => `${row.map((cell) => csvField(valueText(cell), guard)).join(',')}\n`);
      expect(chunkToCsv(packRows(rows, 3), guard).toString()).toBe(lines.join(''));
    }),
    SEEDED,
  );
});

test('takes linear time over long near-numbers', () => {
  expect(csvField(`${' '.repeat(500_000)}-${'1'.repeat(500_000)}x`, true).replace(/([ 1])\1+/g, '$1')).toBe("' -1x");
});
