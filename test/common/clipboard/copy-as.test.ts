import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyAs } from '../../../common/clipboard/copy-as.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import type { Value } from '../../../common/values/value.ts';
import { columnOf, SEEDED } from '../support.ts';

const COLUMNS = [
  columnOf('decimal', {}, { name: 'n' }),
  columnOf('text', {}, { name: 'a|b' }),
  columnOf('boolean', { booleans: ['f', 't'] }, { name: 'ok' }),
  columnOf('bytes', {}, { name: 'raw' }),
];
const ROWS: Value[][] = [
  ['9007199254740993.10', '007', 't', { hex: '0a' }],
  ['NaN', '<*"\n', 'f', null],
];

function copy(...given: Parameters<typeof copyAs>): string {
  return [...copyAs(...given)].join('');
}

test('CSV', () => {
  expect(copy('csv', COLUMNS, ROWS)).toBe('n,a|b,ok,raw\n9007199254740993.10,007,t,0x0a\nNaN,"<*""\n",f,\n');
});

test('JSON keeps every digit', () => {
  expect(copy('json', COLUMNS, ROWS).split('\n')).toEqual([
    '[',
    '  {"n": 9007199254740993.10, "a|b": "007", "ok": true, "raw": "0x0a"},',
    '  {"n": "NaN", "a|b": "<*\\"\\n", "ok": false, "raw": null}',
    ']',
    '',
  ]);
});

test('JSON is valid, and loses no column to a repeated name', () => {
  const columns = ['a', 'a', 'a_2'].map((name) => columnOf('text', {}, { name }));
  const cell = fc.option(fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell, cell)), (rows) => {
      expect(JSON.parse(copy('json', columns, rows))).toEqual(rows.map(([a, b, c]) => ({ a, a_3: b, a_2: c })));
    }),
    SEEDED,
  );
});

test('Markdown', () => {
  expect(copy('markdown', COLUMNS, ROWS).split('\n')).toEqual([
    '| n | a\\|b | ok | raw |',
    '| ---: | --- | --- | --- |',
    '| 9007199254740993.10 | 007 | t | 0x0a |',
    '| NaN | \\<\\*"<br> | f |  |',
    '',
  ]);
});

test('HTML marks text as text, and leaves the rest to the spreadsheet', () => {
  const [, first, second] = copyAs('html', COLUMNS, ROWS, localeOf('de'));
  expect(first).toMatch(/^<tr><td>9007199254740993,10<\/td><td [^>]*mso-number-format[^>]*>007<\/td><td>TRUE<\/td>/);
  expect(second).toContain('>&lt;*&quot;<br style="mso-data-placement:same-cell"></td><td>FALSE</td><td></td></tr>');
});

test('HTML marks a formula as text, whatever its column', () => {
  for (const column of [...COLUMNS, columnOf('date')]) expect(copy('html', [column], [['=1+1']])).toContain('sdnum=');
});
