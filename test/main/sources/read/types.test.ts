import { describe, expect, test } from 'vitest';
import type { ColumnType } from '../../../../common/catalog.ts';
import type { ReadOptions } from '../../../../common/sources/read-options.ts';
import { read } from './support.ts';

const column = (cells: string[], options?: ReadOptions) =>
  read(`k;v\n${cells.map((cell) => `x;${cell}\n`).join('')}`, options);
const valuesOf = async (cells: string[], options?: ReadOptions) =>
  (await column(cells, options)).rows.map((row) => row[1]);

describe('types', () => {
  test.each<[string[], Partial<ColumnType>, string[]?]>([
    [['1', '-20'], { kind: 'integer', precision: 2 }],
    [['123456789012345678901234567890', '1.50'], { kind: 'decimal', precision: 32, scale: 2 }],
    [['1.5e-7', '3'], { kind: 'decimal' }],
    [['007', '12'], { kind: 'text', maxLength: 3 }],
    [['+4930123456'], { kind: 'text' }],
    [['555 123 456'], { kind: 'text' }],
    [['192.168.100.200'], { kind: 'text' }],
    [['12E3', '7E10'], { kind: 'text' }],
    [['1.2.10'], { kind: 'text' }],
    [['2024.1.5'], { kind: 'text' }],
    [['TOP 10'], { kind: 'text' }],
    [['$5', '€5'], { kind: 'text' }],
    [['1.5', '2,5'], { kind: 'text' }],
    [['1', 'N/A'], { kind: 'text' }],
    [['20240131'], { kind: 'integer' }],
    [['1,234,567', '12'], { kind: 'integer' }, ['1234567', '12']],
    [["1'234.50", '(35)', '7-'], { kind: 'decimal' }, ['1234.50', '-35', '-7']],
    [['$1,234'], { kind: 'integer' }, ['1234']],
    [['12,5%'], { kind: 'decimal', scale: 3 }, ['0.125']],
    [['TRUE', 'false'], { kind: 'boolean' }, ['1', '0']],
    [['2024-02-29', '2024/3/1'], { kind: 'date' }, ['2024-02-29', '2024-03-01']],
    [['2023-02-29'], { kind: 'text' }],
    [['13/01/2024', '01/13/2024'], { kind: 'text' }],
    [['1/31/2024 2:05 PM', '2/1/2024'], { kind: 'datetime' }, ['2024-01-31 14:05:00', '2024-02-01 00:00:00']],
    [['2024-01-31T10:00:00.123456Z'], { kind: 'datetime', zoned: true, fractionDigits: 6 }],
    [['2024-01-31T10:00:00Z', '2024-01-31 10:00:00'], { kind: 'text' }],
    [['9:30', '17:00:05'], { kind: 'time' }, ['09:30:00', '17:00:05']],
  ])('%j', async (cells, type, values = cells) => {
    const { columns, rows, doubts } = await column(cells);
    expect(columns[1]?.type).toMatchObject(type);
    expect(rows.map((row) => row[1])).toEqual(values);
    expect(doubts).toEqual([]);
  });

  test('the last of many rows counts', async () => {
    const many = (cell: string): string[] => Array(8000).fill(cell);
    expect((await column([...many('1'), 'x'])).kinds[1]).toBe('text');
    expect((await valuesOf([...many('1.234'), '2,5']))[0]).toBe('1234');
    expect((await valuesOf([...many('01/02/2024'), '01/13/2024']))[0]).toBe('2024-01-02');
  });
});

describe('doubts', () => {
  test.each<[string, keyof ReadOptions, Record<string, string>]>([
    ['1.234', 'decimal', { '.': '1.234', ',': '1234' }],
    ['1,234', 'decimal', { '.': '1234', ',': '1.234' }],
    ['01/02/2024', 'dates', { dmy: '2024-02-01', mdy: '2024-01-02' }],
    ['24-12-03', 'dates', { dmy: '2003-12-24', ymd: '2024-12-03' }],
  ])('%s stays text until the user chooses', async (cell, option, choices) => {
    const { rows, doubts, table } = await column([cell]);
    expect(rows).toEqual([['x', cell]]);
    expect(doubts).toMatchObject([{ option, columns: ['v'], message: expect.stringContaining('line 2') }]);
    expect(doubts[0]?.taken).toBeUndefined();
    expect(doubts[0]?.choices.map(({ value }) => value)).toEqual(Object.keys(choices));
    expect(table.readerOf(1, { name: '', kind: option === 'dates' ? 'date' : 'decimal' })(cell)).toBeUndefined();
    for (const [choice, value] of Object.entries(choices))
      expect(await column([cell], { [option]: choice })).toMatchObject({ rows: [['x', value]], doubts: [] });
  });

  test('another column settles it', async () => {
    const { rows, doubts } = await read('a;b;c;d\n1.234;0,5;01/02/2024;31/01/2024');
    expect({ rows, doubts }).toEqual({ rows: [['1234', '0.5', '2024-02-01', '2024-01-31']], doubts: [] });
  });

  test('between commas, a point is a decimal point', async () => {
    expect(await read('a,b\nx,1.234')).toMatchObject({
      kinds: ['text', 'decimal'],
      rows: [['x', '1.234']],
      doubts: [],
    });
    expect((await read('a,b\nx,"1,234"')).doubts).toMatchObject([{ option: 'decimal' }]);
  });

  test('dates with dots hold up an import only where nothing else suggests the day first', async () => {
    const held = async (text: string) => (await read(text)).doubts.map(({ columns }) => columns);
    expect(await held('id,day\n1,01.02.2024\n')).toEqual([['day']]);
    expect(await held('id;day\n1;01.02.2024\n')).toEqual([undefined]);
    expect(await held('price\tday\n1,5\t01.02.2024\n')).toEqual([undefined]);
  });

  test('dates with dots are day first, which is said', async () => {
    expect(await column(['01.02.2024'])).toMatchObject({ rows: [['x', '2024-02-01']], doubts: [{ taken: 'dmy' }] });
  });
});

describe('reading for a column that exists', () => {
  test.each<[string, Omit<ColumnType, 'name'>, string | null | undefined]>([
    [' 1.234,50 ', { kind: 'text' }, ' 1.234,50 '],
    ['007', { kind: 'integer' }, '7'],
    ['12,00', { kind: 'integer' }, '12'],
    ['1e3', { kind: 'integer' }, '1000'],
    ['true', { kind: 'integer' }, '1'],
    ['abc', { kind: 'integer' }, undefined],
    ['NULL', { kind: 'integer' }, null],
    ['NaN', { kind: 'float', alsoAccepts: 'nan' }, 'NaN'],
    ['Yes', { kind: 'boolean', booleans: ['f', 't'] }, 't'],
    ['maybe', { kind: 'boolean' }, undefined],
    ['20240131', { kind: 'date' }, '2024-01-31'],
    ['2024-01-31 00:00:00', { kind: 'date' }, '2024-01-31'],
    ['2024-02-30', { kind: 'date' }, undefined],
    ['31.1.2024', { kind: 'datetime' }, '2024-01-31 00:00:00'],
    ['36:00:00', { kind: 'time', elapsed: true }, '36:00:00'],
    [' RED', { kind: 'enum', members: ['red'] }, 'red'],
    ['0x00ff', { kind: 'bytes' }, '0x00ff'],
  ])('%j as %j', async (cell, type, value) => {
    const { table } = await column([cell]);
    expect(table.readerOf(1, { name: '', ...type })(cell)).toBe(value);
  });

  test('a column that contradicts itself gives only what is certain', async () => {
    const { table } = await column(['1.5', '2,5', '1.234']);
    expect(['1.5', '2,5', '1.234'].map(table.readerOf(1, { name: '', kind: 'decimal' }))).toEqual([
      '1.5',
      '2.5',
      undefined,
    ]);
  });
});
