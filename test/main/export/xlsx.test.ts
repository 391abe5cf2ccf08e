import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { strFromU8, unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { describe, expect, it } from 'vitest';
import type { ColumnKind, ColumnType } from '../../../common/catalog.ts';
import { type ExportColumn, exportSheetSchema, overflowNote } from '../../../common/export.ts';
import type { Value } from '../../../common/values/value.ts';
import { XlsxWriter, xlsxOf } from '../../../main/export/xlsx.ts';

function column(kind: ColumnKind, more: Partial<ColumnType> = {}): ExportColumn {
  return { label: kind, type: { name: kind, kind, ...more } };
}

function part(file: Buffer, path: string) {
  return strFromU8(unzipSync(file, { filter: ({ name }) => name === path })[path] ?? new Uint8Array());
}

const sheetXml = (file: Buffer, number = 1) => part(file, `xl/worksheets/sheet${number}.xml`);
const fileOf = (one: ExportColumn, values: Value[]) =>
  xlsxOf([{ title: 't', columns: [one], rows: values.map((value) => [value]) }]);

async function readBack(one: ExportColumn, values: Value[]) {
  const [sheet] = await readWorkbook(await fileOf(one, values), { trim: false });
  return sheet?.data.slice(1).map(([cell]) => cell);
}

describe('cells', () => {
  it('makes numbers of up to 15 digits, with the digits copied', async () => {
    const values = ['123456789012345', '-0.10', '1.5e-7', `2.5${'0'.repeat(60)}`];
    expect(await readBack(column('decimal'), values)).toEqual([123456789012345, -0.1, 1.5e-7, 2.5]);
    expect(sheetXml(await fileOf(column('decimal'), values))).toContain('<v>-0.10</v>');
  });

  it('makes dates and booleans', async () => {
    expect(await readBack(column('datetime'), ['1900-03-01', '2024-02-29 18:00:00.000000'])).toEqual([
      new Date('1900-03-01T00:00Z'),
      new Date('2024-02-29T18:00Z'),
    ]);
    expect(await readBack(column('boolean'), ['t', '0', null, '2'])).toEqual([true, false, null, 2]);
  });

  it.each([
    [column('time'), '06:00:00', 0.25, 'hh:mm:ss'],
    [column('time'), '24:00:00', 1, '[hh]:mm:ss'],
    [column('time', { elapsed: true }), '36:00:00', 1.5, '[hh]:mm:ss'],
    [column('datetime'), '1970-01-01 00:00:00.5', 25569 + 0.5 / 86400, 'yyyy-mm-dd hh:mm:ss.000'],
    [column('decimal'), '12.50', '12.50', '0.00'],
    [column('decimal', { scale: 2 }), '7', 7, '0.00'],
    [{ ...column('date'), format: 'General' }, '1970-01-01', 25569, 'yyyy-mm-dd'],
    [{ ...column('float'), format: '0.0"<"' }, '7', 7, '0.0&quot;&lt;&quot;'],
  ])('formats case %#', async (one, value, number, format) => {
    const file = await fileOf(one, [value]);
    expect(sheetXml(file)).toContain(`<v>${number}</v>`);
    expect(part(file, 'xl/styles.xml')).toContain(`formatCode="${format}"`);
  });

  it.each([
    [column('decimal'), ['1234567890123456', '0.1234567890123456', 'NaN', '-Infinity', '1e400', '1e-320', '=1']],
    [column('date'), ['1900-02-28', '0000-00-00', '10000-01-01', '2000-01-01 BC', 'infinity']],
    [column('datetime'), ['2024-01-01 10:00:00+02', '2024-01-01 10:00:00.0001']],
    [column('time', { elapsed: true }), ['-01:00:00']],
    [column('text'), ['007', '=1+1', ' a  b ', 'x\r\ny\tz', '<&">', '😀', '2024-01-01', 'true']],
  ])('keeps as text what Excel would change, case %#', async (one, values) => {
    expect(await readBack(one, values)).toEqual(values);
  });

  it('writes bytes as hex, and escapes what XML cannot hold', async () => {
    expect(await readBack(column('bytes'), [{ hex: '00ff' }])).toEqual(['0x00ff']);
    const xml = sheetXml(await fileOf(column('text'), ['\0\uffff\ud800', '_x0041_x0042_', '_x0041\x01']));
    for (const text of ['_x0000__xFFFF__xD800_', '_x005F_x0041_x005F_x0042_', '_x005F_x0041_x0001_']) {
      expect(xml).toContain(`>${text}<`);
    }
  });
});

describe('sheets', () => {
  it('has a frozen header, a filter and widths', async () => {
    const xml = sheetXml(await fileOf({ ...column('text'), width: 177 }, ['a', 'b']));
    expect(xml).toMatch(/state="frozen".*width="20".*<autoFilter ref="A1:A3"\/>/);
  });

  it('has legal and unique names', async () => {
    const titles = ['a/b:[c]', 'Sales', 'SALES', "'it's'", '', 'history', `${'x'.repeat(30)}😀`, 'x'.repeat(30)];
    const file = await xlsxOf(titles.map((title) => ({ title, columns: [column('text')], rows: [] })));
    expect((await readWorkbook(file)).map(({ sheet }) => sheet)).toEqual([
      ...['a_b__c_', 'Sales', 'SALES (2)', "it's", 'Sheet', 'history (2)'],
      ...['x'.repeat(30), `${'x'.repeat(27)} (2)`],
    ]);
    expect(await readWorkbook(await xlsxOf([]))).toEqual([{ sheet: 'Sheet', data: [] }]);
  });

  it('continues on a further sheet', async () => {
    const file = await fileOf(column('integer'), [...new Array(1_048_574).fill(null), '1', '2']);
    expect(sheetXml(file).slice(-200)).toMatch(/r="A1048576"[^>]*><v>1<.*ref="A1:A1048576"/);
    expect(sheetXml(file, 2)).toMatch(/>integer<.*r="A2"[^>]*><v>2</);
    expect(part(file, 'xl/workbook.xml')).toContain('name="t (2)"');
    expect([1_048_575, 1_048_576].map(overflowNote)).toEqual([null, expect.stringContaining('on 2 worksheets')]);
  });
});

describe('streaming', () => {
  const noise = () => Array.from({ length: 50 }, () => [randomBytes(4000).toString('hex')]);

  it('writes as rows come, and waits for each write', async () => {
    const pieces: Buffer[] = [];
    let writing = 0;
    const writer = new XlsxWriter(async (bytes) => {
      expect(++writing).toBe(1);
      await nextTurn();
      pieces.push(bytes);
      writing--;
    });
    writer.sheet('t', [column('text')]);
    const [first, second] = [noise(), noise()];
    await writer.rows(first);
    expect(Buffer.concat(pieces).length).toBeGreaterThan(100_000);
    void writer.rows(second);
    await writer.end();
    expect((await readWorkbook(Buffer.concat(pieces)))[0]?.data).toEqual([['text'], ...first, ...second]);
  });

  it('rejects, and never throws, past a limit', async () => {
    const writer = new XlsxWriter(() => undefined);
    writer.sheet('Notes', [column('text')]);
    const error = await writer.rows([['x'.repeat(32_767)], ['x'.repeat(32_768)]])?.catch((reason: unknown) => reason);
    expect(String(error)).toMatch(/“text” in row 2 of “Notes” has 32,768 characters.*CSV/);
    await expect(writer.end()).rejects.toBe(error);
    const columns = new Array(16_385).fill(column('text'));
    await expect(xlsxOf([{ title: 'Wide', columns, rows: [] }])).rejects.toThrow(/“Wide” has 16,385 columns.*CSV/);
  });

  it('reports a failed write at the end, when nobody waited for it', async () => {
    const writer = new XlsxWriter(() => Promise.reject(new Error('Disk full')));
    writer.sheet('t', [column('text')]);
    void writer.rows(noise());
    await nextTurn();
    await expect(writer.end()).rejects.toThrow('Disk full');
  });
});

it('checks the rows of a request without copying them', () => {
  const sheet = { title: 't', columns: [column('text')], rows: [['a'], [null], [{ hex: '0a' }]] };
  expect(exportSheetSchema.parse(sheet).rows).toBe(sheet.rows);
  expect(exportSheetSchema.safeParse({ ...sheet, rows: [[1]] }).success).toBe(false);
  expect(exportSheetSchema.safeParse({ ...sheet, columns: [{ label: 'a' }] }).success).toBe(false);
});
