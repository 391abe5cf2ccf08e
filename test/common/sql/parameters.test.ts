import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fieldNamed } from '../../../common/names.ts';
import { fillTemplate, parseBraces, parseTemplate, placeholdersOf } from '../../../common/sql/parameters.ts';
import { dialect as mysql } from '../../../main/db/mysql/dialect.ts';
import { dialect as postgres } from '../../../main/db/postgres/dialect.ts';
import { dialect as sqlite } from '../../../main/db/sqlite/dialect.ts';
import { seeded } from '../../support/seeded.ts';

const SYNTAX = { postgres: postgres.syntax, mysql: mysql.syntax, sqlite: sqlite.syntax };
const mark = ({ name, fallback }: { name: string; fallback?: string | null }) =>
  `<${name}${fallback === undefined ? '' : `|${fallback}`}>`;

test.each([
  ['postgres', 'a = :a AND b=:b::int', 'a = <a> AND b=<b>::int'],
  ['postgres', `x::text, ':no', ":no", $$ :no $$, E'\\' :no' -- :no\n/* /* :no */ :no */ :yes`, null],
  [
    'postgres',
    'a[1:n], a[i:j], f(x := 1), t @@to_tsquery(:q), a <@b, @at',
    'a[1:n], a[i:j], f(x := 1), t @@to_tsquery(<q>), a <@b, <at>',
  ],
  [
    'mysql',
    "SET @x := :x; # :no\nl:BEGIN `:no` \":no\" 'a\\':no'",
    "SET @x := <x>; # :no\nl:BEGIN `:no` \":no\" 'a\\':no'",
  ],
  ['sqlite', '[@no] = @unit_x0020_price, a<@b, :größe', '[@no] = <unit_x0020_price>, a<<b>, <größe>'],
  [
    'sqlite',
    "n = @n=ABC AND f(@d=2024-01-31, @s='it''s, ok', @z=NULL, @m=-1.5)",
    "n = <n|ABC> AND f(<d|2024-01-31>, <s|it's, ok>, <z|null>, <m|-1.5>)",
  ],
  [
    'sqlite',
    'WHERE @all=1 OR (@a=b) AND x = @x = 1 AND iif(@f=1, @g=@h, 0)',
    'WHERE <all>=1 OR (<a>=b) AND x = <x> = 1 AND iif(<f>=1, <g>=<h>, 0)',
  ],
] as const)('%s: %s', (engine, sql, marked) => {
  expect(fillTemplate(parseTemplate(sql, SYNTAX[engine]), mark)).toBe(marked ?? sql.replace(':yes', '<yes>'));
});

test('a parameter is listed once, whatever its case, with its first default', () => {
  const template = parseTemplate('SELECT @Year, @year=2024, @YEAR=1, @b', SYNTAX.sqlite);
  expect(placeholdersOf(template)).toEqual([{ name: 'Year', fallback: '2024' }, { name: 'b' }]);
});

test('braces mark parameters, but JSON is left alone', () => {
  expect(fillTemplate(parseBraces('x?q={Symbol=A=B}&{unit price}{"a":1}{}'), mark)).toBe(
    'x?q=<Symbol|A=B>&<unit price>{"a":1}{}',
  );
});

test('a name finds its own spelling first, then an escaped or differently cased one', () => {
  const fields = [
    ['ID', 1],
    ['id', 2],
    ['Unit Price', 3],
    ['a.b', 4],
  ] as const;
  expect(['id', 'Id', 'unit_x0020_price', 'a_x002e_b', 'x'].map((name) => fieldNamed(fields, name))).toEqual([
    2,
    1,
    3,
    4,
    undefined,
  ]);
});

test('text without a default is never lost or changed', () => {
  const piece = fc.constantFrom(...`: @ :: a ' " \` $$ -- /* */ \n ( ) [ ] \\ # 1`.split(' '), ' ');
  fc.assert(
    fc.property(fc.array(piece), fc.constantFrom(...Object.values(SYNTAX)), (pieces, syntax) => {
      const sql = pieces.join('');
      const rebuilt = fillTemplate(parseTemplate(sql, syntax), ({ name }) => `:${name}`);
      expect(rebuilt.replaceAll('@', ':')).toBe(sql.replaceAll('@', ':'));
    }),
    seeded(500),
  );
});
