import fc from 'fast-check';
import { expect, test } from 'vitest';
import { identifierOf, type SqlSyntax, scanSql } from '../../../common/sql/scanner.ts';
import { SEEDED, textOf } from '../support.ts';
import { MYSQL, POSTGRES, SQLITE, SYNTAXES } from './syntaxes.ts';

test.each<[string, SqlSyntax, string[]]>([
  ['a::int', POSTGRES, ['word a', 'symbol ::', 'word int']],
  ["'it''s' x", SQLITE, ["string 'it''s'", 'word x']],
  ["'a\\' x", POSTGRES, ["string 'a\\'", 'word x']],
  ["'a\\' x'", MYSQL, ["string 'a\\' x'"]],
  ["E'a\\'b' x '\\' y", POSTGRES, ["string E'a\\'b'", 'word x', "string '\\'", 'word y']],
  ["E'a'\n'\\';'", POSTGRES, ["string E'a'", "string '\\';'"]],
  ["date'\\' x", POSTGRES, ['word date', "string '\\'", 'word x']],
  ['$a$ $$ ; $a$ $1 b$c$', POSTGRES, ['string $a$ $$ ; $a$', 'symbol $', 'number 1', 'word b$c$']],
  ['/* /* */ */ x', POSTGRES, ['comment /* /* */ */', 'word x']],
  ['/* /* */ x', SQLITE, ['comment /* /* */', 'word x']],
  ['/*/ x', SQLITE, ['comment /*/ x']],
  ['1--1', MYSQL, ['number 1', 'symbol -', 'symbol -', 'number 1']],
  ['1--1', SQLITE, ['number 1', 'comment --1']],
  ['-- a\rb', POSTGRES, ['comment -- a', 'word b']],
  ['# a\nb --', MYSQL, ['comment # a', 'word b', 'comment --']],
  ['/*!50003 a */ /*M! b*/', MYSQL, ['symbol /*!50003', 'word a', 'symbol */', 'symbol /*M!', 'word b', 'symbol */']],
  ['"a" `b`', MYSQL, ['string "a"', 'name `b`']],
  ['[a b] "c"', SQLITE, ['name [a b]', 'name "c"']],
  ['a[1]', POSTGRES, ['word a', 'symbol [', 'number 1', 'symbol ]']],
  ['1.5e-3 .5 0xFF größe', SQLITE, ['number 1.5e-3', 'number .5', 'number 0xFF', 'word größe']],
  ['db.2026_sales', MYSQL, ['word db', 'symbol .', 'word 2026_sales']],
  ["x 'open", MYSQL, ['word x', "string 'open"]],
])('scans %j', (sql, syntax, expected) => {
  const tokens = [...scanSql(sql, syntax)].filter((token) => token.kind !== 'space');
  expect(tokens.map((token) => `${token.kind} ${token.text}`)).toEqual(expected);
});

test('unquotes names', () => {
  const names = [...scanSql('"x""y",`a``b`,[c""d],Plain,"open', SQLITE)].filter((token) => token.kind !== 'symbol');
  expect(names.map(identifierOf)).toEqual(['x"y', 'a`b', 'c""d', 'Plain', 'open']);
});

test('tokens add up to the input', () => {
  const sql = textOf([...'\'"`[]\\$#-/*!Ee1._ \n;:😀', '/*', '*/', '$$', '--'], 20);
  fc.assert(
    fc.property(sql, fc.constantFrom(...SYNTAXES), (text, syntax) => {
      let joined = '';
      for (const token of scanSql(text, syntax)) {
        expect(token.start).toBe(joined.length);
        expect(token.text).not.toBe('');
        joined += token.text;
      }
      expect(joined).toBe(text);
    }),
    SEEDED,
  );
});

test.each(['/*', "''", '$a', '$ ', '1', '1e', '\\', '['])('takes linear time over many of %s', (piece) => {
  const sql = piece.repeat(100_000);
  for (const syntax of SYNTAXES)
    expect([...scanSql(sql, syntax)].reduce((sum, { text }) => sum + text.length, 0)).toBe(sql.length);
});
