import { expect, test } from 'vitest';
import { equalitiesOf, matchedNames, selectHead, soleSelectOf } from '../../../common/sql/select-parts.ts';
import { MYSQL, POSTGRES } from './syntaxes.ts';

test.each([
  'SELECT a FROM t',
  'BEGIN SELECT a FROM t; END',
  'BEGIN ATOMIC SELECT a FROM t; END',
  'BEGIN RETURN QUERY SELECT a FROM t; END',
  'BEGIN /* IF */ OPEN c FOR SELECT a FROM t; RETURN c; END',
])('finds the only SELECT of %s', (body) => {
  expect(soleSelectOf(body, POSTGRES)?.select).toBe('SELECT a FROM t');
});

test.each([
  'BEGIN END',
  'BEGIN SELECT a FROM t; SELECT a FROM u; END',
  'BEGIN IF x THEN RETURN; END IF; RETURN QUERY SELECT a FROM t; END',
  'BEGIN CREATE TEMPORARY TABLE t (a int); SELECT a FROM t; END',
  'BEGIN CALL other(); SELECT a FROM t; END',
  'BEGIN x := (SELECT a FROM t); END',
  'WITH t AS (VALUES (1)) SELECT a FROM t',
  'INSERT INTO u SELECT a FROM t',
  '#variable_conflict use_variable\nBEGIN RETURN QUERY SELECT a FROM t; END',
])('finds none in %s', (body) => {
  expect(soleSelectOf(body, POSTGRES)).toBeNull();
});

test('a declared name may be a variable', () => {
  expect(soleSelectOf('BEGIN DECLARE `qty` int; SELECT qty FROM t; END', MYSQL)?.variables).toContain('qty');
});

test.each([
  ['SELECT a, V, t.v, b AS v FROM t WHERE a = v', 'SELECT a, NULL, t.v, b AS v FROM s.t '],
  ['SELECT v(1), a IS DISTINCT FROM v FROM o.t x ORDER BY 1', 'SELECT v(1), a IS DISTINCT FROM NULL FROM o.t x '],
  ['SELECT * FROM v', 'SELECT * FROM s.v'],
])('cuts %s down to its columns', (select, head) => {
  expect(selectHead(select, POSTGRES, ['v'], 's')).toBe(head);
});

test.each([
  ['a = p AND p = t.b AND c > p ORDER BY 1', ['a', 'b']],
  ['t.p = p AND (b = p OR c = p)', ['p']],
  ['a = p OR b = p', []],
  ['a = p + 1 AND b >= p AND c <> p AND d != p AND NOT e = p', []],
  ['a BETWEEN 1 AND b = p AND c = p', ['c']],
  ['a = p AND b = 1 || c = 2', []],
])('the columns that WHERE %s fixes', (clause, columns) => {
  const found = equalitiesOf(`SELECT * FROM t WHERE ${clause}`, MYSQL, (name) => name === 'p');
  expect(found).toEqual(columns.map((column) => [column, 'p']));
});

test.each([
  ['UPDATE t SET a = b WHERE t.c = r.d AND e >= f', ['c', 'd']],
  ['UPDATE t SET a = (SELECT x FROM u WHERE y = z), b = c WHERE k = 1', ['k']],
  ['UPDATE t SET k = k, a = a WHERE k = k', ['k']],
  ['UPDATE t SET part = part WHERE k = k; UPDATE stock SET n = 1 WHERE part = part', ['k']],
  ['SELECT 1 FROM u WHERE y = z; DELETE FROM t WHERE k = v; SET a = b', ['k', 'v']],
])('the names that %s finds rows by', (script, names) => {
  expect(matchedNames(script, MYSQL)).toEqual(names);
});
