import { existsSync, readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFormatXml } from '../../../common/format/read-xml.ts';
import { writeFormatXml } from '../../../common/format/write-xml.ts';
import type { Filter } from '../../../common/query.ts';
import type { Layout } from '../../../common/workbook.ts';
import { seeded } from '../../support/seeded.ts';
import { COLUMNS, column, paint } from './fixtures.ts';

const NAMES = COLUMNS.map(({ name }) => name);
const quoted = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const set = (name: string, properties: Record<string, string | number>, prefix = '') =>
  Object.entries(properties)
    .map(([key, value]) => `<column name="${name}" property="${prefix}${key}" value="${quoted(String(value))}"/>`)
    .join('');
const rule = (name: string, number: number, properties: Record<string, string | number>) =>
  set(name, { Type: 2, ...properties }, `FormatConditions(${number}).`);
const ADDRESSES = ['_RowNum', ...NAMES]
  .map((name, index) => set(name.replace('qty', 'QTY'), { Address: `$${'BCDEFG'[index]}$4` }))
  .join('');
const table = (entries: string, rest = '') =>
  `<table name="t"><columnFormats>${ADDRESSES}${entries}</columnFormats>${rest}</table>`;

const RICH = table(
  set('', {
    ShowTotals: 'True',
    'ActiveWindow.FreezePanes': 'True',
    'ActiveWindow.SplitColumn': 1,
    'PageSetup.Zoom': 80,
  }) +
    set('qty', {
      ColumnWidth: 20,
      NumberFormat: 'General',
      TotalsCalculation: 1,
      'AutoFilter.Criteria1': '>0',
      HorizontalAlignment: -4108,
    }) +
    set('due', { ColumnWidth: 2, NumberFormat: 'm/d/yyyy' }) +
    set('SortFields(1)', { KeyfieldName: 'Due', Order: 2 }) +
    rule('_RowNum', 1, {
      AppliesToTable: 'True',
      Priority: 3,
      Formula1: '=$F4',
      'Font.Color': 255,
      'Font.Bold': 'True',
    }) +
    rule('qty', 1, { 'AppliesTo.Address': '$C$4:$D$9', Priority: 2, Formula1: '=ISBLANK(D4)', 'Font.Color': 65280 }) +
    rule('qty', 2, { Type: 1, Operator: 6, Priority: 1, Formula1: '=0', StopIfTrue: 'True', 'Interior.Color': 65535 }) +
    rule('note', 1, { Type: 9, Text: 'B', TextOperator: 0, 'Font.Italic': 'True' }),
  `<views><view name="Open">${set('note', { 'EntireColumn.Hidden': 'True' })}${set('paid', { 'AutoFilter.Criteria1': '=0' })}</view></views>`,
);

test('reads the layout and views', () => {
  const { layout, views, warnings } = readFormatXml(RICH, COLUMNS);
  expect(warnings).toEqual([]);
  expect(layout).toEqual({
    columns: [
      { name: 'qty', width: 177, total: 'sum' },
      { name: 'price' },
      { name: 'note' },
      { name: 'paid' },
      { name: 'due', width: 105, format: 'm/d/yyyy' },
    ],
    frozen: 1,
    criteria: {
      sort: [{ column: 'due', descending: true }],
      filters: [{ kind: 'conditions', column: 'qty', conditions: [{ op: '>', operand: '0' }], any: false }],
      search: '',
    },
    reloadSeconds: 0,
  });
  expect(views[0]?.layout.columns[2]).toEqual({ name: 'note', hidden: true });
  expect(views[0]?.layout.criteria.filters).toMatchObject([
    { column: 'paid', conditions: [{ op: '=', operand: 'f' }] },
  ]);
});

test('follows priorities, stops and relative references', () => {
  const { rules } = readFormatXml(RICH, COLUMNS);
  expect(paint(rules, 'qty', { paid: 't' })).toEqual({ align: 'center', color: '#00ff00', weight: 700 });
  expect(paint(rules, 'qty', { paid: 't', qty: '-1' })).toEqual({ align: 'center', background: '#ffff00' });
  expect(paint(rules, 'price', { note: 'x' })).toBeNull();
  expect(paint(rules, 'note', { note: 'abc' })).toEqual({ italic: true });
});

const withFormula = (Formula1: string) =>
  readFormatXml(table(rule('qty', 1, { Formula1, 'Font.Bold': 'True' })), COLUMNS);

test.each([
  '=C4+D4=0.3',
  '=-C4*D4=-2%',
  '=MOD(-3,2)=1',
  '=ROW()-ROW($B$3)=1',
  '=IF(C4>0,TRUE,1/0)',
  '=NOT(ISNUMBER(SEARCH("z",E4)))',
  '=LEFT([@Note],2)&LEN(E4)="AB3"',
  '=AND(F4=1,F4=TRUE,OR(0,G4=45352))',
  '=ISERROR(1/0)',
])('%s holds', (formula) => {
  const row = { qty: '0.1', price: '0.2', note: 'abc', paid: 't', due: '2024-03-01' };
  expect(paint(withFormula(formula).rules, 'qty', row)).toEqual({ weight: 700 });
});

test.each(['=C5=1', '=$Z4', '=Cursor', '=SUM(C4:D4)', '=NOT()', '=1+'])('%s is dropped with a warning', (formula) => {
  expect(withFormula(formula)).toMatchObject({ rules: [], warnings: [expect.stringContaining('left out')] });
});

test.each(['', '<table>', '<a/>', '<!DOCTYPE t [<!ENTITY a "b">]><table/>', ' '.repeat(3e6)])(
  'refuses bad XML %#',
  (xml) => {
    expect(readFormatXml(xml, COLUMNS)).toEqual({ layout: null, rules: [], views: [], warnings: [expect.any(String)] });
  },
);

const name = fc.constantFrom(...NAMES);
const text = fc.string({ unit: fc.constantFrom(...'a <>&"\'\n\0*é', '&amp;') });
const filter: fc.Arbitrary<Filter> = fc.oneof(
  fc.record({ kind: fc.constant('values'), column: name, values: fc.array(fc.option(text)), exclude: fc.boolean() }),
  fc.record({
    kind: fc.constant('conditions'),
    column: name,
    any: fc.boolean(),
    conditions: fc.array(fc.record({ op: fc.constantFrom('<', 'lacks'), operand: text })),
  }),
);
const look = fc.record(
  {
    width: fc.integer({ min: 10, max: 2000 }),
    hidden: fc.constant(true),
    format: fc.constantFrom('0.0 ', '"<&>"0'),
    total: fc.constantFrom('sum', 'count', 'max'),
  },
  { requiredKeys: [] },
);
const layouts: fc.Arbitrary<Layout> = fc
  .record({
    columns: fc
      .tuple(fc.shuffledSubarray(NAMES, { minLength: 5 }), fc.array(look, { maxLength: 5 }))
      .map(([names, looks]) => names.map((name, index) => ({ name, ...looks[index] }))),
    frozen: fc.nat(5),
    criteria: fc.record({
      sort: fc.uniqueArray(fc.record({ column: name, descending: fc.boolean() }), { selector: (key) => key.column }),
      filters: fc.array(filter, { maxLength: 3 }),
      search: text,
    }),
    reloadSeconds: fc.nat(60),
  })
  .filter(({ columns, frozen }) => frozen <= columns.filter(({ hidden }) => !hidden).length);

test('a layout reads back the same, and rules keep their meaning', () => {
  const { rules } = readFormatXml(RICH, COLUMNS);
  const row = fc.dictionary(name, fc.constantFrom('t', '-1', 'b'));
  fc.assert(
    fc.property(layouts, layouts, row, (first, second, values) => {
      const once = writeFormatXml('t', first, COLUMNS, RICH);
      const twice = writeFormatXml('t', second, COLUMNS, once);
      const back = readFormatXml(twice, COLUMNS);
      expect(readFormatXml(writeFormatXml('t', first, COLUMNS, null), COLUMNS).layout).toEqual(first);
      expect(back).toMatchObject({ views: [{ name: 'Open' }], warnings: [] });
      expect(back.layout).toEqual(second);
      expect(twice).toContain('PageSetup.Zoom');
      for (const each of NAMES) expect(paint(back.rules, each, values)).toEqual(paint(rules, each, values));
    }),
    seeded(60),
  );
});

test('damaged XML gives plain JSON', () => {
  const damage = fc.tuple(
    fc.nat(RICH.length),
    fc.nat(3),
    fc.constantFrom('', '<', '"', '9e99', '-', '$', '&#9999999;', '('),
  );
  fc.assert(
    fc.property(damage, ([at, length, piece]) => {
      const result = readFormatXml(RICH.slice(0, at) + piece + RICH.slice(at + length), COLUMNS);
      expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    }),
    seeded(300),
  );
});

const SAMPLES = new URL('../../../../shared/data/vendor-samples/', import.meta.url);
if (existsSync(SAMPLES)) {
  test.each(['sample01.db', 'sample02.db'])('the formats of %s are read, and outlive a reorder', (file) => {
    const db = new Database(readFileSync(new URL(file, SAMPLES)));
    const formats = db.prepare('SELECT TABLE_EXCEL_FORMAT_XML FROM formats').pluck().all() as string[];
    db.close();
    expect(formats.length).toBeGreaterThan(1);
    for (const xml of formats) {
      const columns = [...xml.matchAll(/name="(?!_RowNum)([^"]+)" property="Address"/g)].map(([, name = '']) =>
        column(name, 'text'),
      );
      const { layout, rules, views, warnings } = readFormatXml(xml, columns);
      expect(warnings).toEqual([]);
      if (!layout) throw new Error('No layout');
      const reversed = { ...layout, columns: layout.columns.toReversed() };
      const back = readFormatXml(writeFormatXml('t', reversed, columns, xml), columns);
      expect([back.layout, back.rules, back.views.length]).toEqual([reversed, rules, views.length]);
    }
  });
} else {
  process.stderr.write('\nWARNING: there is no ../shared folder, so the vendor’s table formats are NOT tested.\n\n');
}
