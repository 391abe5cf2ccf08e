import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { bufferBytes, fileBytes, readSource } from '../../../../main/sources/read/read.ts';
import { folderWith } from '../../../scripts/folder.ts';
import { bytesOf, read } from './support.ts';

const CLEAN = 'id,name,price,born\n1,Zoë,1234.5,2024-01-31\n2,Ann,-35,2023-12-05\n';
const TABLE = {
  names: ['id', 'name', 'price', 'born'],
  kinds: ['integer', 'text', 'decimal', 'date'],
  rows: [
    ['1', 'Zoë', '1234.5', '2024-01-31'],
    ['2', 'Ann', '-35', '2023-12-05'],
  ],
};

describe('a file as people save it reads like a clean one', () => {
  test.each<[string, string | Buffer]>([
    ['clean', CLEAN],
    ['a mark', `\ufeff${CLEAN}`],
    ['UTF-16 with a mark', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16 without one', iconv.encode(CLEAN, 'utf-16be')],
    ['gzip', gzipSync(CLEAN)],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['no last line break', CLEAN.trim()],
    ['Ctrl+Z', `${CLEAN}\x1a`],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ['spaces after commas', CLEAN.replaceAll(',', ', ')],
    ['spaces after most commas', 'id, name, price, born\n1,"Zoë", 1234.5, 2024-01-31\n2, Ann,-35, 2023-12-05\n'],
    ['sep=', `sep=~\n${CLEAN.replaceAll(',', '~')}`],
    ['all quoted', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['a Markdown fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ['a title', `Prices, March\n\n${CLEAN}`],
    ['a padded title', `Prices,,,\nMade:,2024-03-01,,\n,,,\n${CLEAN}`],
    ['empty rows and columns', `\n${CLEAN.replace(/^(.+)\n/gm, ',$1,,\n,,,\n \n')}`],
    ['stray spaces in names', CLEAN.replace('id,name', ' id\u00a0,name ')],
    ['German', 'id;name;price;born\n1;Zoë;1.234,5;31.01.2024\n2;Ann;-35;05.12.2023\n'],
    ['French', 'id;name;price;born\n1;Zoë;1\u202f234,5\u00a0€;31 janvier 2024\n2;Ann;−35 €;5 déc. 2023\n'],
    ['American', 'id,name,price,born\n1,Zoë,"$1,234.5",1/31/24\n2,Ann,($35),12/5/23\n'],
    ['named months', CLEAN.replace('2024-01-31', '"Jan 31, 2024"').replace('2023-12-05', '05-Dec-2023')],
  ])('%s', async (_, content) => {
    expect(await read(content)).toMatchObject({ ...TABLE, doubts: [] });
  });
});

describe('encodings', () => {
  test.each([
    ['windows-1252', 'Zoë'],
    ['windows-1252', 'Müller – São Paulo “5 €” Ærø'],
    ['windows-1250', 'Michał Wałęsa Dąbrowski'],
    ['windows-1251', 'Иван Петров живёт в Москве'],
    ['windows-1251', 'Иван'],
    ['macintosh', 'Köln Zürich René'],
    ['shift_jis', 'こんにちは、東京の山田です'],
  ])('%s is found for %s, and said to be a guess', async (encoding, name) => {
    const { rows, doubts } = await read(iconv.encode(`id,name\n1,${name}\n`, encoding));
    expect(rows).toEqual([['1', name]]);
    expect(doubts).toMatchObject([{ option: 'encoding', taken: encoding, message: expect.stringContaining('line 2') }]);
  });

  test('a code page is noticed however late it shows', async () => {
    const { rows, doubts } = await read(iconv.encode(`name\r\n${'plain\r\n'.repeat(30_000)}Zoë\r\n`, 'windows-1252'));
    expect(rows.at(-1)).toEqual(['Zoë']);
    expect(doubts[0]?.message).toContain('line 30,002');
  });

  test('each choice of a code page shows what it would change', async () => {
    const { doubts } = await read(iconv.encode('name\nGrün\nSøren\n', 'windows-1252'));
    const labels = doubts[0]?.choices.map(({ label }) => label);
    expect(labels?.slice(0, 2)).toEqual(['Western European: “Grün”', 'Central European: “Sřren”']);
    expect(labels).toHaveLength(4);
    expect(labels?.join()).not.toContain('Turkish');
  });

  test('an option or a charset settles it', async () => {
    const bytes = iconv.encode('name\nИ\n', 'windows-1251');
    const settled = { rows: [['И']], doubts: [] };
    expect(await read(bytes, { encoding: '1251' })).toMatchObject(settled);
    expect(await read(bufferBytes('x', bytes, 'text/csv; charset=windows-1251'))).toMatchObject(settled);
    await expect(read(bytes, { encoding: '65001' })).rejects.toThrow('line 2 is not valid UTF-8');
    await expect(read(bytes, { encoding: 'klingon' })).rejects.toThrow('not a known encoding');
  });

  test('one bad byte does not turn UTF-8 into a code page', async () => {
    await expect(read(Buffer.concat([Buffer.from('a\nZoë\nRené\n'), Buffer.from([0xff])]))).rejects.toThrow('line 4');
  });
});

describe('rows and names', () => {
  test('lines are those of the file', async () => {
    expect((await read('Title\n\na,b\n1,"x\r\ny"\n\n2,z')).lines).toEqual([4, 7]);
  });

  test('ragged rows lose nothing', async () => {
    const { names, rows, notes } = await read('a,b\nx\ny,z\nu,v\np,q,r\n');
    expect(names).toEqual(['a', 'b', 'Column 3']);
    expect(rows).toEqual([
      ['x', null, null],
      ['y', 'z', null],
      ['u', 'v', null],
      ['p', 'q', 'r'],
    ]);
    expect(notes).toEqual([expect.stringContaining('line 2, has fewer'), expect.stringContaining('line 5, has more')]);
  });

  test('a total and a stray word are kept, and pointed out', async () => {
    const { rowCount, notes } = await read('id,n\n1,1\n2,1\n3,1\nTotal,3\n');
    expect(rowCount).toBe(4);
    expect(notes).toEqual([
      expect.stringContaining('looks like a total'),
      expect.stringContaining('line 5, is no number'),
    ]);
  });

  test('blank and repeated names become distinct', async () => {
    expect((await read(',a,A,a 2\n1,2,3,4')).names).toEqual(['Column 1', 'a', 'A 3', 'a 2']);
    expect((await read(',name\n0,Ann\n1,Bob')).names).toEqual(['Column 1', 'name']);
  });

  test('a first line of values is no header, unless the user says so', async () => {
    expect(await read('1,Ann\n2,Bob')).toMatchObject({ rowCount: 2, doubts: [{ option: 'header', taken: 'none' }] });
    expect(await read('1,Ann\n2,Bob', { header: '1' })).toMatchObject({ names: ['1', 'Ann'], doubts: [] });
    expect(await read('land,2023,2024\nA,1,2')).toMatchObject({ rowCount: 1, doubts: [] });
    await expect(read('a\n1', { header: '9' })).rejects.toThrow('line 9 has no names');
  });

  test('a single column keeps its commas', async () => {
    expect((await read('price\n1,5\n2,25\n')).rows).toEqual([['1.5'], ['2.25']]);
    expect((await read('name\nLee, Ann\nDoe, Jo\n')).rows).toEqual([['Lee, Ann'], ['Doe, Jo']]);
  });

  test('stray quotes stay, and an open one is refused', async () => {
    const { rows } = await read('a,b\n5" disk,"Big" Joe\n"say "hi" now",x\n');
    expect(rows).toEqual([
      ['5" disk', '"Big" Joe'],
      ['say "hi" now', 'x'],
    ]);
    await expect(read('a,b\n1,2\n3,"cut')).rejects.toThrow('line 3 is never closed');
  });

  test('a quoted empty cell is empty text, unless everything is quoted', async () => {
    expect((await read('a,b,c\nx,"",\n')).rows).toEqual([['x', '', null]]);
    expect((await read('"a","b"\n"x",""\n')).rows).toEqual([['x', null]]);
  });

  test('the guard before a formula goes only where every formula has one', async () => {
    expect((await read("a,b\n'=1+1,-5\n'tis,1\n")).rows).toEqual([
      ['=1+1', '-5'],
      ["'tis", '1'],
    ]);
    expect((await read("a,b\n'=1+1,=2\n")).rows).toEqual([["'=1+1", '=2']]);
    expect((await read('zip\n="007"\n')).rows).toEqual([['007']]);
  });

  test('an empty file, and one with only names, are empty tables', async () => {
    expect(await read('')).toMatchObject({ names: [], rows: [] });
    expect(await read('a,b\n')).toMatchObject({ names: ['a', 'b'], rows: [] });
  });

  test('pages are joined by their columns’ names, and typed together', async () => {
    expect(await read(['id,a\n1,5\n', '', 'B,ID,a\nx,2,0.5\n'])).toMatchObject({
      names: ['id', 'a', 'B'],
      kinds: ['integer', 'decimal', 'text'],
      rows: [
        ['1', '5', null],
        ['2', '0.5', 'x'],
      ],
    });
  });
});

describe('refusals', () => {
  test.each<[string, string | Buffer]>([
    ['16,384 columns', `${'a,'.repeat(20_000)}\n`],
    ['empty or repeated cells', `${Array.from({ length: 10_000 }, (_, at) => `c${at}`)}\n${'x,y\n'.repeat(5000)}`],
    ['a PDF document', '%PDF-1.7\n'],
    ['binary data', Buffer.from(Array.from({ length: 500 }, (_, at) => (at * 37) % 256))],
    ['gzip data is damaged', gzipSync(CLEAN).subarray(0, 30)],
    ['300 times its size', Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(2 ** 22, 'a'))))],
  ])('%s', async (message, content) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test('a file that changes between passes', async () => {
    const path = join(folderWith({ 'a.csv': CLEAN }), 'a.csv');
    const bytes = fileBytes(path);
    await read(bytes);
    appendFileSync(path, '3');
    await expect(read(bytes)).rejects.toThrow('changed while');
  });

  test('a cancelled reading stops', async () => {
    await expect(readSource([bytesOf(CLEAN)], {}, AbortSignal.abort())).rejects.toThrow('Cancelled');
  });
});
