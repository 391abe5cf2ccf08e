import { expect, test } from 'vitest';
import type { SqlSyntax } from '../../../common/sql/scanner.ts';
import { singleTableOf } from '../../../common/sql/single-table.ts';
import { MYSQL, POSTGRES, SQLITE, SYNTAXES } from './syntaxes.ts';

test.each([
  'select * from t',
  '/* join */ SELECT x.* FROM t AS x;',
  "SELECT id, upper(name), (a + 1) * 2, 'union' FROM t x WHERE x.group = 1 ORDER BY lower(name), 2 LIMIT 5 OFFSET 2",
  'SELECT id, extract(year FROM d), CAST(a AS decimal(9, 2)), a IS NOT DISTINCT FROM b FROM t',
  'SELECT * FROM t WHERE a IN (SELECT max(a) FROM u JOIN v USING (k) GROUP BY b) AND mine(a) IS DISTINCT FROM 1',
  'SELECT * FROM t ORDER BY (a) FETCH FIRST 3 ROWS WITH TIES',
])('finds the table of %s', (sql) => {
  for (const syntax of SYNTAXES) expect(singleTableOf(sql, syntax)).toEqual({ parts: ['t'] });
});

test.each<[string, SqlSyntax, string[] | undefined]>([
  ['Sales.Orders', POSTGRES, ['sales', 'orders']],
  ['"Sales"."a.""b"', POSTGRES, ['Sales', 'a."b']],
  ['Sales.`Order`', MYSQL, ['Sales', 'Order']],
  ['s.order', MYSQL, ['s', 'order']],
  ['[My table]', SQLITE, ['My table']],
  ['user', MYSQL, ['user']],
  ['user', POSTGRES, undefined],
  ['t /*!50000 , u */', MYSQL, undefined],
])('reads the name %s as the engine does', (name, syntax, parts) => {
  expect(singleTableOf(`SELECT * FROM ${name}`, syntax)?.parts).toEqual(parts);
});

test.each([
  '',
  'SELECT 1',
  'SELECT * FROM',
  'SELECT 1 FROM dual',
  'DELETE FROM t',
  'SELECT * FROM t, u',
  'SELECT * FROM t JOIN u ON true',
  'SELECT * FROM t NATURAL JOIN u',
  'SELECT * FROM t x LEFT JOIN u ON true',
  'SELECT * FROM ONLY t',
  'SELECT * FROM a.b.c',
  'SELECT * FROM t WHERE a UNION SELECT * FROM t',
  'SELECT * FROM t WHERE a EXCEPT (SELECT * FROM u)',
  'WITH t AS (SELECT 1) SELECT * FROM t',
  'SELECT DISTINCT a FROM t',
  'SELECT DISTINCTROW a FROM t',
  'SELECT a FROM t GROUP BY a',
  'SELECT a FROM t WHERE b = 1.GROUP BY a',
  'SELECT a FROM t WHERE b HAVING c',
  'SELECT a INTO u FROM t',
  'SELECT a FROM t LIMIT 1 INTO @a',
  'SELECT * FROM (SELECT * FROM t) t',
  'SELECT * FROM f(1)',
  'SELECT * FROM t AS x (b, a)',
  'SELECT id, (SELECT name FROM t LIMIT 1) FROM t',
  'SELECT id, max(a) FROM t',
  'SELECT id, abs(COUNT /* */ (*)) FROM t',
  'SELECT id, "max"(a) FROM t',
  'SELECT id, my_aggregate(a) FROM t',
  'SELECT id, mine.upper(a) FROM t',
  'SELECT id, unnest(tags) FROM t',
  'SELECT id FROM t ORDER BY count(*)',
  'SELECT * FROM t FOR SYSTEM_TIME ALL',
  'SELECT * FROM t WHERE (a',
  'SELECT * FROM t; SELECT * FROM u',
])('doubts %j', (sql) => {
  for (const syntax of SYNTAXES) expect(singleTableOf(sql, syntax)).toBeNull();
});
