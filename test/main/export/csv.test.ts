import { describe, expect, it } from 'vitest';
import { csvEncoder, parseSaveAs } from '../../../main/export/csv.ts';

describe('parseSaveAs', () => {
  it.each([
    ['', null, null, ','],
    [' my report.csv ', 'my report.csv', null, ','],
    ['a.csv;CodePage=1251;Format=CSV;Separator=;', 'a.csv', '1251', ';'],
    ['a.csv;separator=;;CODEPAGE=65001', 'a.csv', '65001', ';'],
    ['a.csv;Separator=;CodePage=28591', 'a.csv', '28591', ';'],
    ['"a;b.csv"; format = csv; Separator=TAB', 'a;b.csv', null, '\t'],
    ['Separator=,;CodePage=932', null, '932', ','],
  ])('reads “%s”', (text, file, codePage, separator) => {
    expect(parseSaveAs(text)).toEqual({ file, codePage, separator });
  });

  it.each(['Format=XLSX', 'CodePage=99', 'CodePage=', 'Separator=|', 'Quote=no'])('refuses %s', (option) => {
    const invalid = expect.objectContaining({ failure: expect.objectContaining({ code: 'invalid' }) });
    expect(() => parseSaveAs(`a.csv;${option}`)).toThrow(invalid);
  });
});

describe('csvEncoder', () => {
  it('marks Unicode once, quotes the separator, and guards formulas', () => {
    const encode = csvEncoder({ codePage: null, separator: ';' });
    expect(encode([['é', 'a;b', '=1', '-1']]).toString()).toBe('\ufeffé;"a;b";\'=1;-1\r\n');
    expect(encode([[null, '', { hex: '0a' }]]).toString()).toBe(';"";0x0a\r\n');
  });

  it.each([
    ['1251', 'df3f0d0a'],
    ['1200', 'fffe2f043f000d000a00'],
  ])('writes code page %s', (codePage, hex) => {
    expect(csvEncoder({ codePage, separator: ',' })([['Я?']]).toString('hex')).toBe(hex);
  });

  it.each(['Я', '😀', '\ufffd'])('refuses %s where the code page lacks it', (character) => {
    const encode = csvEncoder({ codePage: '1252', separator: ',' });
    encode([['a', 'b']]);
    expect(() => encode([['é', `x${character}`]])).toThrow(`1252 lacks “${character}”, in row 2, column 2`);
  });
});
