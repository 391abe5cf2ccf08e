import { expect, test } from 'vitest';
import { XlsxWriter } from '../../../../main/export/xlsx.ts';
import { numberCell, read, rowOf, textCell, workbookParts, zipOf } from './support.ts';

async function cellValue(cell: string, options: Parameters<typeof workbookParts>[1] = {}) {
  const { rows } = await read(zipOf(workbookParts([{ name: 'S', rows: rowOf(textCell('v')) + rowOf(cell) }], options)));
  return rows[0]?.[0];
}

test.each<[string, number | string, string]>([
  ['1.1000000000000001', 0, '1.1'],
  ['0.30000000000000004', 0, '0.3'],
  ['0.33333333333333331', 0, '0.3333333333333333'],
  ['9007199254740993', 0, '9007199254740993'],
  ['1.5E-7', 0, '0.00000015'],
  ['1.234', '#,##0.00 "days";[Red]-0', '1.234'],
  ['0.125', 10, '0.125'],
  ['501', '00000', '00501'],
  ['1234567', '000\\-00\\-0000', '001-23-4567'],
  ['45322', 14, '2024-01-31'],
  ['59', 14, '1900-02-28'],
  ['61', 14, '1900-03-01'],
  ['45322.75', '[$-409]d\\ mmm\\ yyyy', '2024-01-31 18:00:00'],
  ['45322.999999999', 22, '2024-02-01 00:00:00'],
  ['0.5000057870370370', 'h:mm:ss.000 AM/PM', '12:00:00.5'],
  ['1.5', '[h]:mm', '36:00:00'],
])('%s with the format %s is %s', async (stored, format, value) => {
  expect(await cellValue(numberCell(stored, 1), { formats: [format] })).toBe(value);
});

test.each([
  ['1.500', '1.500', '1500'],
  ['1,500', '1500', '1.500'],
])('the text %s among numbers is a doubt, whose answer leaves the numbers alone', async (text, point, comma) => {
  const cells = [textCell('qty'), numberCell('1.234'), numberCell('7.25'), textCell(text)];
  const book = zipOf(workbookParts([{ name: 'S', rows: cells.map((cell) => rowOf(cell)).join('') }]));
  expect(await read(book)).toMatchObject({
    kinds: ['text'],
    doubts: [{ option: 'decimal', columns: ['qty'], message: expect.stringContaining('line 4') }],
  });
  expect((await read(book, { decimal: '.' })).rows.flat()).toEqual(['1.234', '7.25', point]);
  expect((await read(book, { decimal: ',' })).rows.flat()).toEqual(['1.234', '7.25', comma]);
});

test('dates may count from 1904', async () => {
  expect(await cellValue(numberCell('43860', 1), { formats: [14], from1904: true })).toBe('2024-01-31');
});

test('shared strings join their runs, without their phonetics', async () => {
  const strings = '<si><t/></si><si><r><t>a </t></r><r><t>b_x000D_</t></r><rPh><t>no</t></rPh></si>';
  expect(await cellValue('<c t="s"><v>1</v></c>', { strings })).toBe('a b\r');
});

test('formulas give their saved results, and errors are named', async () => {
  const cells =
    '<c r="B4"><f>1+1</f><v>2</v></c><c r="C4" t="b"><v>1</v></c><c r="D4" t="e"><v>#N/A</v></c><c r="E4"><f>A1</f></c>';
  const names = `<row r="3"><c r="A3"/>${['a', 'b', 'c', 'd'].map(textCell).join('')}</row>`;
  const reading = await read(
    zipOf(workbookParts([{ name: 'S', rows: `${rowOf(textCell('Title'))}${names}<row r="4">${cells}</row>` }])),
  );
  expect(reading).toMatchObject({ names: ['a', 'b', 'c', 'd'], rows: [['2', '1', '#N/A', null]], lines: [4] });
  expect(reading.notes).toEqual(['Title', 'D4', 'E4'].map((text) => expect.stringContaining(text)));
});

test('the largest sheet that is not hidden is taken', async () => {
  const sheet = (name: string, size: number) => ({
    name,
    rows: rowOf(textCell(name)) + rowOf(numberCell('1')).repeat(size),
  });
  const book = zipOf(
    workbookParts([sheet('A', 1), { name: 'Empty', rows: '' }, sheet('B', 3), { ...sheet('C', 9), hidden: true }]),
  );
  expect(await read(book)).toMatchObject({ names: ['B'], tables: [{ rows: 1 }, { rows: 3 }, { label: 'C (hidden)' }] });
  expect(await read(book, { table: 'c' })).toMatchObject({ rowCount: 9, doubts: [] });
});

test('our own export comes back as it went', async () => {
  const kinds = ['integer', 'decimal', 'text', 'date', 'datetime', 'time'] as const;
  const rows = [
    ['9007199254740993', '-1.25', '=1+1\r\n_x0041_', '2024-02-29', '2024-01-31 23:59:59', '07:05:00'],
    ['1', null, '1,234', '1899-12-31', '2024-01-31 00:00:00', null],
  ];
  const chunks: Uint8Array[] = [];
  const writer = new XlsxWriter((bytes) => void chunks.push(bytes));
  writer.sheet(
    'S',
    kinds.map((kind) => ({ label: kind, type: { name: kind, kind } })),
  );
  await writer.rows(rows);
  await writer.end();
  expect(await read(Buffer.concat(chunks))).toMatchObject({ kinds, rows });
});

test('what is no workbook is named', async () => {
  const parts = workbookParts([{ name: 'S', rows: rowOf(textCell('name')) }]);
  await expect(read(Buffer.from('d0cf11e0a1b11ae1', 'hex'))).rejects.toThrow('.xls), or one with a password');
  await expect(read(zipOf({ 'a.csv': 'a' }))).rejects.toThrow('ZIP archive');
  await expect(read(zipOf(parts).subarray(0, 400))).rejects.toThrow('damaged or cut short');
  const changed = Buffer.from(zipOf(parts, 0));
  changed.write('game', changed.indexOf('name</t>'));
  await expect(read(changed)).rejects.toThrow('damaged');
});

test('a part may not claim a vast size, or outgrow the one it claims', async () => {
  const book = Buffer.from(zipOf(workbookParts([{ name: 'S', rows: rowOf(textCell('a')) }])));
  const sizeAt = book.lastIndexOf('xl/s0.xml') - 22;
  book.writeUInt32LE(2 ** 31, sizeAt);
  await expect(read(book)).rejects.toThrow('300 times its size');
  book.writeUInt32LE(10, sizeAt);
  await expect(read(book)).rejects.toThrow('damaged');
});
