import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contrast } from '../../../common/format/color.ts';
import { cssOf } from '../../../common/format/css-of.ts';
import { readFormatJson } from '../../../common/format/read-json.ts';
import { seeded } from '../../support/seeded.ts';
import { paint } from './fixtures.ts';

const read = (items: unknown, column: string | null = null) => readFormatJson(JSON.stringify(items), column);

test.each([
  ['QTY=1', { qty: '1.00' }, { qty: '1.0000000000000000001' }],
  ['<0', { price: '-1e-400' }, { price: null }],
  ['[qty=0][paid=1][=null]', { qty: '0', paid: 't' }, { qty: null, paid: 't' }],
  ['paid=TRUE', { paid: 't' }, { paid: 'f' }],
  ["note != 'a b'", { note: null }, { note: 'A B' }],
  ['<>null', { price: '0' }, { price: null }],
])('the condition %s', (formula, yes, no) => {
  const { rules } = read([{ formula, format: 'color: red !important' }]);
  expect([paint(rules, 'price', yes), paint(rules, 'price', no)]).toEqual([{ color: '#ff0000' }, null]);
});

test('stripes count from one', () => {
  const { rules } = read([
    { formula: 'tr:nth-child(odd)', format: 'font-weight:500' },
    { formula: 'even', format: 'font-weight:bold' },
  ]);
  expect([0, 1, 2].map((index) => paint(rules, 'qty', {}, index)?.weight)).toEqual([500, 700, 500]);
});

test('later rules win, up to a stop, on their own columns', () => {
  const { rules } = read(
    [
      { format: 'color:red;font-style:italic' },
      { formula: 'qty=1', format: 'color:#00f', stopIfTrue: true },
      { format: 'color:rgb(1, 2, 3)', columns: 'QTY, note' },
    ],
    'qty',
  );
  expect(paint(rules, 'qty', { qty: '1' })).toEqual({ color: '#0000ff', italic: true });
  expect(paint(rules, 'qty', {})?.color).toBe('#010203');
  expect(paint(rules, 'price', {})).toBeNull();
});

test('only parsed values of listed properties survive', () => {
  const format =
    'background:url(x);color:var(--a);position:fixed;font-family:a"b;font-size:900px;border-top:9px dashed red';
  const { rules, warnings } = read([{ format }]);
  expect(rules[0]?.style).toEqual({ fontSize: 20, borderTop: { width: 3, line: 'dashed', color: '#ff0000' } });
  expect(warnings).toHaveLength(4);
});

test('any input gives plain JSON and harmless CSS', () => {
  const text = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces) });
  const rule = fc.record({
    formula: text(...'[]<>=!"1', 'qty', 'null', 'odd'),
    format: text(';', ';color:', ';border:', ';font-family:', 'url(', 'rgb(', '1,', '1', ')', 'red', '"', ' '),
  });
  fc.assert(
    fc.property(fc.array(fc.oneof(rule, fc.jsonValue({ maxDepth: 1 }))), (items) => {
      const result = read(items);
      expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
      expect(JSON.stringify(cssOf(paint(result.rules, 'qty', { qty: '1' }) ?? {}, true))).not.toMatch(/url\(|NaN|;/);
    }),
    seeded(300),
  );
  expect(readFormatJson('[{', null).warnings).toHaveLength(1);
});

test.each([false, true])('any colours can be read (dark: %s)', (dark) => {
  const tokens = readFileSync(new URL('../../../renderer/ui/tokens.css', import.meta.url), 'utf8');
  const token = (name: string) => [...tokens.matchAll(new RegExp(`--${name}: (#\\w+)`, 'g'))][Number(dark)]?.[1] ?? '';
  const color = fc.integer({ min: 0, max: 0xffffff }).map((bits) => `#${bits.toString(16).padStart(6, '0')}`);
  fc.assert(
    fc.property(
      fc.record({ color, background: color }, { requiredKeys: [] }),
      fc.constantFrom('surface', 'edited', 'added', 'locked'),
      (style, surface) => {
        const css = cssOf(style, dark);
        expect(contrast(css.color ?? token('text'), css['background-color'] ?? token(surface))).toBeGreaterThanOrEqual(
          4.5,
        );
      },
    ),
    seeded(1000),
  );
  expect(cssOf({ color: '#000000', background: '#ffffff' }, dark)).toEqual({});
  expect(cssOf({ background: '#ffff00' }, dark)['background-color']).toBe(dark ? '#6d6d20' : '#ffff00');
});
