import { expect, test } from 'vitest';
import { calculatorOf } from '../../../common/calc/attached.ts';
import { editorText } from '../../../common/calc/entry.ts';
import { finish } from '../../../common/job.ts';
import { deleteRows } from '../../../common/sheet/row-gestures.ts';
import { columnTotal } from '../../../common/sheet/totals.ts';
import { changeCalculatedColumn } from '../../../renderer/formulas/columns.ts';
import { lookOf } from '../../../renderer/grid/look.ts';
import { setCriteria } from '../../../renderer/sheet/criteria.ts';
import { setHidden, setOrder } from '../../../renderer/sheet/layout.ts';
import { named } from '../../common/sheet/support.ts';
import { cell, LOCALE } from '../support.ts';
import { COLUMNS, LAST, sheetOf } from './support.ts';

test.each([
  ['=[@qty]*[@[Unit price]]', ['0.3', '20', '3']],
  ['=[@QTY]/SUM([qty])*6', ['3', '1', '2']],
  ['=B1*C1*rate', ['0.6', '40', '6']],
  ['=SUM(B$1:B1)', ['3', '4', '6']],
  ['=$B$2+SUM(B:B)&[@symbol]', ['7A', '7B', '7C']],
  ['=SUM(B1:D1)', ['3.1', '21', '3.5']],
  ['=SUM([@symbol],[@qty])', ['3', '1', '2']],
  ['=ROW()&"/"&COLUMN()', ['1/5', '2/5', '3/5']],
  ['=DATE(2026,1,31)+[@qty]', ['2026-02-03', '2026-02-01', '2026-02-02']],
  ['=[@qty]>1', ['TRUE', 'FALSE', 'TRUE']],
  ['=IFERROR(1/([@qty]-1),"none")', ['0.5', 'none', '1']],
  ['=XLOOKUP(4-[@qty],[qty],[symbol])', ['B', 'A', 'C']],
  ['=RTD("quotein.com",,"TYPE=QUOTES|FEED=IQ|SYMBOL=")', Array(3).fill('TYPE=QUOTES|FEED=IQ|SYMBOL=')],
])('%s', (formula, expected) => {
  const s = sheetOf();
  s.add('x', formula);
  expect(s.column('x')).toEqual(expected);
  expect(s.sheet.editCount).toBe(0);
});

test.each([
  ['=[@x]+1', '#REF!', 'depends on its own result'],
  ['=IFERROR(SUM([x]),0)', '#REF!', 'depends on its own result'],
  ['=1+', '#NAME?', 'Expected a value'],
  [`=${'('.repeat(200)}1${')'.repeat(200)}`, '#NAME?', '128 levels'],
  [`=${'1'.repeat(9000)}`, '#NAME?', '8192 characters'],
  ['=FROB(1)', '#NAME?', 'no function FROB'],
  ['=ROUND()', '#VALUE!', 'at least 1 argument'],
  ['=[@nope]', '#REF!', 'no column “nope”'],
  ['=qty', '#NAME?', 'write [@qty]'],
  ['=[qty]', '#SPILL!', 'several values'],
  ['=[@symbol]*2', '#VALUE!', '“A” is not a number'],
  ['=RTD("other.rtd",,"x")', '#N/A', 'other.rtd'],
])('an error shows in its cell, with the reason: %#', (formula, code, reason) => {
  const s = sheetOf();
  s.add('x', formula);
  const look = lookOf(s.sheet.state, s.place(0, 'x'), LOCALE);
  expect(look.text).toBe(code);
  expect(look.remark).toContain(reason);
  expect(finish(columnTotal(s.sheet.grid, 4, 'sum')).text).toBe(code);
});

test('only what depends on a change is calculated again', async () => {
  const s = sheetOf(Array.from({ length: 100 }, (_, row) => [`S${row}`, '1', '2', null]));
  s.add('gross', '=[@qty]*[@[Unit price]]');
  s.add('label', '=[@symbol]&"!"');
  s.add('share', '=[@gross]/SUM([gross])');
  const calculated = () => {
    const { evaluator } = calculatorOf(s.data)?.network ?? expect.fail();
    const before = evaluator.count;
    for (const name of ['gross', 'label', 'share']) s.column(name);
    return evaluator.count - before;
  };
  calculated();
  expect(calculated()).toBe(0);
  await s.type(7, 'amount', '5');
  expect(calculated()).toBe(0);
  await s.type(7, 'symbol', 'new');
  expect(calculated()).toBe(1);
  await s.type(7, 'qty', '101');
  expect(calculated()).toBe(101);
  expect(s.column('share')[7]).toBe('0.505');
});

test('a chain longer than the stack is followed from its far end, and a circle as long is noticed', () => {
  const s = sheetOf(Array.from({ length: 20_000 }, () => ['A', '1', '1', null]));
  s.sheet.goTo(1);
  s.add('balance', '=[@qty]');
  changeCalculatedColumn(s.sheet, s.place(1, 'balance'), 'balance', '=E1+[@qty]');
  expect(s.data.value(19_999, 'balance')).toBe('20000');
  changeCalculatedColumn(s.sheet, s.place(1, 'balance'), 'balance', '=IF(ROW()=1,$E$20000,E1)');
  expect([s.data.value(500, 'balance'), s.data.value(19_999, 'balance')]).toEqual(['#REF!', '#REF!']);
});

test('letters keep their columns as those move or hide, and a new name is followed', () => {
  const s = sheetOf();
  s.add('x', '=B1*C1');
  s.add('y', '=[@x]+E1');
  setOrder(s.sheet, ['Unit price', 'symbol', 'amount', 'qty', 'x', 'y']);
  expect(editorText(s.sheet.grid, s.place(2, 'x'))).toBe('=D3*A3');
  setHidden(s.sheet, ['Unit price'], true);
  expect(editorText(s.sheet.grid, s.place(2, 'x'))).toBe('=C3*[@[Unit price]]');
  changeCalculatedColumn(s.sheet, s.place(2, 'x'), 'net sum', '=C3*[@[Unit price]]');
  expect(editorText(s.sheet.grid, s.place(0, 'y'))).toBe('=[@[net sum]]+D1');
  expect(s.column('y')).toEqual(['0.6', '40', '6']);
});

test('it sorts and filters by results, and [column] leaves out only deleted rows', async () => {
  const s = sheetOf();
  s.add('x', '=IF([@qty]=2,NA(),[@qty]*[@[Unit price]])');
  s.add('all', '=SUM([qty])&" "&SUBTOTAL(9,[qty])');
  await setCriteria(s.sheet, { sort: [{ column: 'x', descending: true }] });
  expect(s.column('x')).toEqual(['20', '0.3', '#N/A']);
  const conditions = [{ op: '<', operand: '10' } as const];
  await setCriteria(s.sheet, { filters: [{ kind: 'conditions', column: 'x', conditions, any: false }] });
  expect(s.column('all')).toEqual(['6 3']);
  await s.sheet.edit(deleteRows(cell(0, 0)));
  expect(s.column('all')).toEqual(['3 0']);
});

test('a whole column is never totalled from a part of its rows', () => {
  const s = sheetOf();
  s.add('x', '=IFERROR(SUM([qty]),0)');
  calculatorOf(s.data)?.setExtent('loading');
  expect(s.column('x')[0]).toBe('#BUSY!');
  s.add('y', '=SUM([qty])');
  calculatorOf(s.data)?.setExtent('part');
  expect(s.column('y')[0]).toBe('#N/A');
});

test('a list gives its label, and KEY its key', () => {
  const list = { items: [['3', 'three']] as [string, string][], labelled: true, strict: false, dependsOn: [] };
  const s = sheetOf([['A', '3']], [named('symbol', 'text'), named('qty', 'integer', { list })]);
  s.add('x', '=[@qty]&KEY([@qty])*2');
  expect(s.column('x')).toEqual(['three6']);
});

test('ticks reach what rests on them, edit nothing and move no row, and unused quotes are released', async () => {
  const s = sheetOf();
  s.add('last', `=${LAST}`);
  s.add('value', '=[@qty]*[@last]');
  s.add('dde', '=SUBSTITUTE(TOS|VOLUME!IBM," ","")+0');
  s.tend();
  expect(s.ticker.symbols).toEqual(['A', 'B', 'C', 'IBM']);
  expect(s.column('value')).toEqual(['#BUSY!', '#BUSY!', '#BUSY!']);
  for (const [symbol, value] of Object.entries({ A: '1.1', B: '5', C: '7' })) s.ticker.tick(symbol, value);
  s.ticker.tick('IBM', { value: '1 200', kind: 'text' });
  await setCriteria(s.sheet, { sort: [{ column: 'value', descending: false }] });
  s.ticker.tick('A', { value: '100', stale: 'The feed is lost.', simulated: true });
  expect([s.column('value'), s.column('dde')[0], s.sheet.editCount]).toEqual([['300', '5', '14'], '1200', 0]);
  const look = lookOf(s.sheet.state, s.place(0, 'value'), LOCALE);
  expect(look).toMatchObject({ style: expect.stringContaining('stale'), live: { simulated: true } });
  await s.type(1, 'symbol', 'D');
  await s.sheet.edit(deleteRows(cell(2, 0)));
  s.tend();
  expect(s.ticker.symbols).toEqual(['A', 'D', 'IBM']);
  calculatorOf(s.data)?.dispose();
  s.column('last');
  expect(s.ticker.symbols).toEqual([]);
});

test('a value that is published, changed and changed back is published each time', async () => {
  const s = sheetOf([['A', '1', null, null]], COLUMNS());
  s.add('put', '=RTD("quotein.rtd",,"TYPE=PUT|FEED=D|SYMBOL=A|FIELD=F|VALUE=",[@qty])');
  const [first] = s.ticker.followers;
  for (const qty of ['2', '1']) {
    await s.type(0, 'qty', qty);
    s.column('put');
  }
  expect([...s.ticker.followers].map(({ request }) => request)).toEqual([first?.request]);
  expect(s.ticker.followers.has(first as never)).toBe(false);
});
