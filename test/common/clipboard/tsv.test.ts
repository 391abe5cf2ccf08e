import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tsvLine, tsvRows } from '../../../common/clipboard/tsv.ts';
import { SEEDED, textOf } from '../support.ts';

const parseTsv = (text: string): string[][] => [...tsvRows(text)];

test.each<[string, string[][]]>([
  ['', [['']]],
  ['\r\n', [['']]],
  ['a\t', [['a', '']]],
  ['a\r\nb\rc\n\n', [['a'], ['b'], ['c'], ['']]],
  [
    '"a\nb"\t"c\td"\r\n5" nail\t"say ""hi""\r\n"\r\n',
    [
      ['a\nb', 'c\td'],
      ['5" nail', 'say "hi"\r\n'],
    ],
  ],
  ['"big" pipe\t"big"\t""', [['"big" pipe', '"big"', '""']]],
  ['"open\tb\nc', [['"open', 'b'], ['c']]],
  ['"open\t"a\nb"', [['"open', 'a\nb']]],
  ['"5"" nail"', [['5" nail']]],
])('reads %j', (text, rows) => {
  expect(parseTsv(text)).toEqual(rows);
});

test('quotes only what needs it', () => {
  expect(tsvLine(['5" nail', 'a\nb', '"big" pipe', ''])).toBe('5" nail\t"a\nb"\t"""big"" pipe"\t');
});

test('gives rows one by one', () => {
  expect(tsvRows('a\tb\nc').next().value).toEqual(['a', 'b']);
});

test('lines read back as written', () => {
  const table = fc.array(fc.array(textOf([...'"\t\r\na '], 4), { minLength: 1, maxLength: 4 }), { minLength: 1 });
  fc.assert(
    fc.property(table, fc.constantFrom('\n', '\r\n', '\r'), (rows, ending) => {
      expect(parseTsv(rows.map((row) => tsvLine(row) + ending).join(''))).toEqual(rows);
      for (const row of rows) expect(parseTsv(tsvLine(row))).toEqual([row]);
    }),
    SEEDED,
  );
});

test.each(['"a\t', '""\t', '"""a\t', '"', '"a""\n'])('takes linear time over many of %j', (piece) => {
  expect(
    parseTsv(`"${piece.repeat(200_000)}x`)
      .at(-1)
      ?.at(-1)
      ?.at(-1),
  ).toBe('x');
});
