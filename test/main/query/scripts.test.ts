import { beforeEach, describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { saved, update, useDatabase } from '../db/harness.ts';

const TABLES = `CREATE TABLE t (id int PRIMARY KEY, a int, b int); INSERT INTO t VALUES (1, 2, 10), (2, 1, 20);
  CREATE TABLE keyless (a int); CREATE VIEW pairs AS SELECT x.id, y.b FROM t x JOIN t y ON y.id = x.a`;

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);
  beforeEach(() => f.db.run(TABLES));

  test('a script runs in order, counts its changes and shows the last result', async () => {
    const sql = "UPDATE t SET b = b + 1; -- a comment;\nSELECT 1; DELETE FROM t WHERE id = 2; SELECT b, ';?' FROM t;";
    expect(await f.load({ sql })).toMatchObject({ rows: [['11', ';?']], changed: 3 });
    expect(await f.stored()).toEqual(['1|2|11']);
  });

  test.each(['', '-- nothing', 'CREATE TABLE n (a int)'])('“%s” has an empty result', async (sql) => {
    expect(await f.load({ sql })).toMatchObject({ description: { columns: [] }, rows: [], changed: 0 });
  });

  test.each([true, false])('a mistake gets the database’s own message (mayWrite %s)', async (mayWrite) => {
    await expect(f.load({ sql: 'SELECT nonsense FROM t' }, null, mayWrite)).rejects.toThrow(/nonsense/);
  });

  test('a failed statement is named, with what became of those before it', async () => {
    await expect(f.load({ sql: 'DELETE FROM t WHERE id = 1; SELECT nonsense FROM t' })).rejects.toThrow(
      /^Statement 2 failed, after those before it had run: .*nonsense/,
    );
    await expect(f.load({ sql: 'BEGIN; DELETE FROM t; SELECT nonsense FROM t' })).rejects.toThrow(
      /^Statement 3 failed, and its transaction was rolled back: .*nonsense/,
    );
    expect(await f.stored()).toEqual(['2|1|20']);
  });

  test('a transaction left open is rolled back, and the user is told', async () => {
    await expect(f.load({ sql: 'BEGIN; DELETE FROM t' })).rejects.toThrow(/rolled back/);
    saved(await f.save('t', update({ id: '1' }, { b: '0' })));
    expect((await f.load({ sql: 'BEGIN; DELETE FROM t WHERE id = 2; COMMIT' })).changed).toBe(1);
    expect(await f.stored()).toEqual(['1|2|0']);
  });

  test.each([
    'DELETE FROM t',
    'SELECT 1; DELETE FROM t',
    'WITH w AS (SELECT 1) DELETE FROM t',
    'WITH w AS (DELETE FROM t RETURNING id) SELECT * FROM w',
    'PRAGMA query_only = OFF; WITH w AS (SELECT 1) DELETE FROM t',
  ])('without mayWrite, “%s” fails and changes nothing', async (sql) => {
    await expect(f.load({ sql }, null, false)).rejects.toThrow();
    expect(await f.stored()).toHaveLength(2);
  });

  test.each([true, false])('columns map to their table through aliases (mayWrite %s)', async (mayWrite) => {
    const sql = 'SELECT a AS id, id AS a, b + 1 AS b, x.b AS c, b, id FROM t AS x WHERE b > 0 ORDER BY b DESC';
    const { description } = await f.load({ sql: sql.replace('ORDER BY b', 'ORDER BY x.b') }, null, mayWrite);
    expect(description).toMatchObject({
      target: { schema: f.db.schema, name: 't' },
      key: ['a'],
      can: { insert: true, update: true, delete: true },
    });
    expect(description.columns.map(({ name, baseName, canUpdate }) => `${name}:${baseName}:${canUpdate}`)).toEqual([
      'id:a:true',
      'a:id:true',
      'b:undefined:false',
      'c:b:true',
      'b (2):undefined:false',
      'id (2):undefined:false',
    ]);
  });

  test('an alias that is another table’s name does not redirect edits', async () => {
    expect((await f.load({ sql: 'SELECT * FROM t AS keyless' })).description.target?.name).toBe('t');
  });

  test.each([
    'SELECT a, b FROM t',
    'SELECT id + 0 AS id, b FROM t',
    'SELECT * FROM keyless',
    'SELECT x.id, y.b FROM t x JOIN t y ON y.id = x.a',
    'SELECT x.id, y.b FROM t x, t y',
    'SELECT id, (SELECT b FROM t y WHERE y.id = t.a) FROM t',
    'SELECT id, b FROM t UNION ALL SELECT a, b FROM t',
    'SELECT id, max(b) FROM t GROUP BY id',
    'SELECT * FROM (SELECT a AS id, b FROM t) t',
    'WITH t AS (SELECT 1 AS id, 2 AS b) SELECT * FROM t',
    'SELECT * FROM pairs',
    'SELECT * FROM pairs AS t',
    'CREATE TEMPORARY TABLE t (id int PRIMARY KEY, b int); SELECT * FROM t',
  ])('“%s” is read-only, and says why', async (sql) => {
    const { description } = await f.load({ sql });
    expect(description).toMatchObject({ target: null, readOnlyReason: expect.any(String) });
    expect(description.columns.filter(({ canUpdate }) => canUpdate)).toEqual([]);
  });

  test('a query’s values are as exact as a table’s', async () => {
    const bytes = engine === 'postgres' ? "'\\x00ff'::bytea" : "X'00ff'";
    const { rows } = await f.load({ sql: `SELECT 9007199254740993, 0.5, NULL, '', '😀', ${bytes}` });
    expect(rows).toEqual([['9007199254740993', '0.5', null, '', '😀', { hex: '00ff' }]]);
  });

  if (engine === 'sqlite') {
    test.each([
      "ATTACH ':memory:' AS o; CREATE TABLE o.t (id int PRIMARY KEY, b int); SELECT * FROM o.t",
      'CREATE TEMP VIEW t AS SELECT x.id, y.b FROM main.t x, main.t y; SELECT * FROM t',
    ])('“%s” is not taken for the file’s table', async (sql) => {
      expect((await f.load({ sql })).description.target).toBeNull();
    });
  } else {
    test('a script’s settings do not outlive it, or make its rows editable in another spelling', async () => {
      const [change, show] =
        engine === 'mysql'
          ? ["SET time_zone = '+05:17'", '@@time_zone']
          : ["SET TIME ZONE '+05:17'", "current_setting('TimeZone')"];
      expect((await f.load({ sql: `${change}; SELECT * FROM t` })).description.target).toBeNull();
      expect((await f.load({ sql: `SELECT ${show}` })).rows.join()).not.toContain('05:17');
    });
  }
});
