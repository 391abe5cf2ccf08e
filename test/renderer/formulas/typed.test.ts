import { expect, test } from 'vitest';
import { editorText } from '../../../common/calc/entry.ts';
import { fixQuotes } from '../../../common/calc/follow.ts';
import { copyFormulas, pasteWithFormulas } from '../../../common/calc/pasted.ts';
import { finish } from '../../../common/job.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import { copyCells, paste } from '../../../common/sheet/clipboard.ts';
import { fillFromFirst } from '../../../common/sheet/fill-gestures.ts';
import { changeCalculatedColumn, removeCalculatedColumn } from '../../../renderer/formulas/columns.ts';
import { setCriteria } from '../../../renderer/sheet/criteria.ts';
import { range } from '../../common/sheet/support.ts';
import { storedEdits } from '../support.ts';
import { LAST, sheetOf } from './support.ts';

test('a typed formula follows its inputs, in the same undo step', async () => {
  const s = sheetOf();
  await s.type(0, 'amount', '=B1*C1');
  await s.type(1, 'amount', '=D1+SUM([qty])');
  expect(s.column('amount')).toEqual(['0.3', '6.3', null]);
  await s.type(0, 'qty', '10');
  expect(s.column('amount')).toEqual(['1', '14', null]);
  await s.sheet.undo();
  expect(s.column('amount')).toEqual(['0.3', '6.3', null]);
  await s.type(2, 'qty', '3');
  expect(s.column('amount')).toEqual(['0.3', '7.3', null]);
});

test('it fills down and right as in Excel, and works in a new row', async () => {
  const s = sheetOf();
  await s.type(0, 'Unit price', '=B1*2+$B$2');
  await s.sheet.edit(fillFromFirst([range(0, 2, 2, 2)], 'down'));
  await s.sheet.edit(fillFromFirst([range(2, 2, 2, 3)], 'right'));
  expect([s.column('Unit price'), s.column('amount')]).toEqual([
    ['7', '3', '5'],
    [null, null, '11'],
  ]);
  expect(editorText(s.sheet.grid, s.place(2, 'amount'))).toBe('=C3*2+$B$2');
  await s.type(3, 'qty', '=B3+ROW()');
  expect(s.column('qty')[3]).toBe('6');
});

test('after a sort, one that read other rows is a plain value, and one that read its own row goes on', async () => {
  const s = sheetOf();
  await s.type(0, 'amount', '=B2');
  await s.type(1, 'amount', '=B2');
  expect(storedEdits(s.sheet).map(({ cells }) => cells[0]?.formula?.text)).toEqual([undefined, '=B2']);
  await setCriteria(s.sheet, { sort: [{ column: 'qty', descending: false }] });
  await s.type(0, 'qty', '50');
  await s.type(1, 'qty', '60');
  expect(s.column('amount')).toEqual(['50', null, '1']);
  expect([0, 2].map((row) => editorText(s.sheet.grid, s.place(row, 'amount')))).toEqual(['=B1', '1']);
});

test('an error or a circle flags the cell until it is mended', async () => {
  const s = sheetOf();
  const problem = (name: string) => s.data.log.rows.get(0)?.cells.get(name)?.problem;
  await s.type(0, 'amount', '=[@qty]+1');
  await s.type(0, 'qty', '=[@amount]');
  expect([problem('amount'), problem('qty')]).toEqual(Array(2).fill(expect.stringContaining('its own result')));
  await s.type(0, 'qty', '=9/2');
  expect([problem('amount'), s.column('amount')[0]]).toEqual([undefined, '6']);
  expect(s.data.log.rows.get(0)?.cells.get('qty')?.note).toBe('qty was rounded from 4.5 to 5');
});

test('text that starts with = stays text when it is stored, pasted, or typed after an apostrophe', async () => {
  const s = sheetOf([['=1+1', '1', null, null]]);
  expect(editorText(s.sheet.grid, s.place(0, 'symbol'))).toBe("'=1+1");
  await s.sheet.edit(paste([range(1, 0)], '=2+2', null));
  await s.type(2, 'symbol', "'=3+3");
  await s.type(3, 'symbol', "''=4");
  await s.type(4, 'symbol', '=');
  expect(s.column('symbol')).toEqual(['=1+1', '=2+2', '=3+3', "'=4", '=']);
});

test('it follows a named value', async () => {
  const s = sheetOf();
  await s.type(0, 'amount', '=rate*10');
  s.names[0] = ['rate', '3'];
  await s.sheet.recalculate('names');
  expect(s.column('amount')[0]).toBe('30');
  await s.sheet.undo();
  expect(s.column('amount')[0]).toBe('20');
});

test('a live one is saved as the quote of that moment, and never as a stale or missing one', async () => {
  const s = sheetOf();
  const saved = () => {
    fixQuotes(s.data);
    const { value, problem } = s.data.log.rows.get(0)?.cells.get('amount') ?? expect.fail();
    return problem ?? value;
  };
  await s.type(0, 'amount', `=${LAST}*2`);
  expect(saved()).toContain('Waiting for the feed');
  s.ticker.tick('A', '1.25');
  expect([s.column('amount')[0], saved()]).toEqual(['2.5', '2.5']);
  s.ticker.tick('A', { value: '1.25', stale: 'Lost.' });
  expect(saved()).toContain('out of date');
  s.ticker.tick('A', '2');
  expect([saved(), s.sheet.editCount]).toEqual(['4', 1]);
});

test('it may be typed with the decimal comma of the locale, and left unclosed', async () => {
  const s = sheetOf();
  s.sheet.host.locale = () => localeOf('de-DE');
  await s.type(0, 'amount', '=MAX([@qty]*1,5;2');
  expect([s.column('amount')[0], editorText(s.sheet.grid, s.place(0, 'amount'))]).toEqual([
    '4.5',
    '=MAX([@qty]*1.5;2)',
  ]);
});

test('a copied one is pasted as a formula: over a selection, across, and into new rows', async () => {
  const s = sheetOf();
  const copyTo = (from: ReturnType<typeof range>, to: ReturnType<typeof range>) => {
    const { grid } = s.sheet;
    const [copied, formulas] = [finish(copyCells(grid, [from], false)), finish(copyFormulas(grid, [from]))];
    return s.sheet.edit(pasteWithFormulas([to], copied, formulas));
  };
  await s.type(0, 'amount', '=B1*2');
  await copyTo(range(0, 3), range(1, 3, 2, 3));
  expect(s.column('amount')).toEqual(['6', '2', '4']);
  await copyTo(range(0, 3), range(1, 2));
  expect(editorText(s.sheet.grid, s.place(1, 'Unit price'))).toBe('=A2*2');
  await s.sheet.undo();
  await s.type(2, 'amount', '=ROW()*100');
  await copyTo(range(0, 0, 2, 3), range(2, 0));
  await s.type(3, 'qty', '50');
  expect([s.column('symbol'), s.column('amount')]).toEqual([
    ['A', 'B', 'A', 'B', 'C'],
    ['6', '2', '6', '100', '500'],
  ]);
});

test('it follows a calculated column that is changed, renamed or removed', async () => {
  const s = sheetOf();
  s.add('base', '=[@qty]*2');
  s.add('more', '=[@base]+100');
  await s.type(0, 'amount', '=[@base]+1');
  await s.type(1, 'amount', '=[@more]');
  changeCalculatedColumn(s.sheet, s.place(0, 'base'), 'tens', '=[@qty]*10');
  await s.sheet.quiet();
  expect([s.column('amount'), editorText(s.sheet.grid, s.place(0, 'amount'))]).toEqual([
    ['31', '110', null],
    '=[@tens]+1',
  ]);
  await s.type(0, 'qty', '4');
  expect(s.column('amount')[0]).toBe('41');
  removeCalculatedColumn(s.sheet, s.place(0, 'tens').column);
  await s.sheet.quiet();
  expect(s.data.log.rows.get(0)?.cells.get('amount')?.problem).toContain('no column “tens”');
});

test('a live one that reads other rows is never saved as NULL or an old quote once they move', async () => {
  const s = sheetOf();
  await s.type(0, 'amount', `=${LAST}+B2`);
  s.ticker.tick('A', '5');
  expect(s.column('amount')[0]).toBe('6');
  const recovered = sheetOf();
  const [{ column: _, ...cell } = expect.fail()] = structuredClone(storedEdits(s.sheet))[0]?.cells ?? [];
  recovered.data.log.rows.set(0, { op: 'update', cells: new Map([['amount', cell]]) });
  await setCriteria(s.sheet, { sort: [{ column: 'symbol', descending: true }] });
  for (const { data } of [s, recovered]) {
    expect(data.value(0, 'amount')).toBe('#REF!');
    fixQuotes(data);
    expect(data.log.rows.get(0)?.cells.get('amount')?.problem).toContain('other numbers now');
  }
  await s.type(2, 'amount', `=${LAST}+B1`);
  fixQuotes(s.data);
  const { value, problem } = s.data.log.rows.get(0)?.cells.get('amount') ?? expect.fail();
  expect(problem ?? value).toBe('7');
});
