import { describe, expect, test } from 'vitest';
import { ENGINES, uniqueName } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';
import { startProxy } from '../../support/proxy.ts';
import { Client, insert, numbers, refusal, remove, saved, update, useDatabase } from './harness.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);

  test('lists tables and views', async () => {
    await f.db.run(`CREATE TABLE t (id ${f.db.autoId}); CREATE VIEW v AS SELECT id FROM t`);
    const { objects, defaultSchema } = await f.catalog();
    expect(defaultSchema).toBe(f.db.schema);
    expect(objects.filter(({ schema }) => schema === f.db.schema)).toEqual([
      { schema: f.db.schema, name: 't', label: 't', type: 'table', comment: null },
      { schema: f.db.schema, name: 'v', label: 'v', type: 'view', comment: null },
    ]);
  });

  test('describes defaults, generated columns and enums', async () => {
    const state = { postgres: 'state', mysql: "enum('new','it''s')", sqlite: "text CHECK (s IN ('new', 'it''s'))" };
    await f.db.run(`${engine === 'postgres' ? "CREATE TYPE state AS ENUM ('new', 'it''s');" : ''}
      CREATE TABLE t (id ${f.db.autoId}, n int NOT NULL DEFAULT 5, e varchar(5) DEFAULT '', w varchar(5) DEFAULT 'NULL',
        r int NOT NULL, g int GENERATED ALWAYS AS (n * 2) STORED, s ${state[engine]})`);
    expect((await f.describe('t')).columns).toMatchObject([
      { name: 'id', generated: 'identity', nullable: false },
      { name: 'n', default: '5', nullable: false, generated: null, type: { kind: 'integer' } },
      { name: 'e', default: expect.stringMatching(/^''/), nullable: true },
      { name: 'w', default: expect.stringMatching(/^'NULL'/) },
      { name: 'r', default: null, nullable: false },
      { name: 'g', generated: 'computed', default: null, canInsert: false, canUpdate: false },
      { name: 's', default: null, type: { kind: 'enum', members: ['new', "it's"] } },
    ]);
  });

  test('describes keys, foreign keys and checks, each in its own column order', async () => {
    await f.db.run(`CREATE TABLE p (a int NOT NULL, b int NOT NULL, PRIMARY KEY (b, a));
      CREATE TABLE t (u int UNIQUE, id int NOT NULL PRIMARY KEY, x int, y int,
        CONSTRAINT ordered CHECK (x < y), FOREIGN KEY (y, x) REFERENCES p (b, a))`);
    expect((await f.describe('p')).key).toEqual(['b', 'a']);
    expect(await f.describe('t')).toMatchObject({
      key: ['id'],
      uniqueKeys: [{ columns: ['id'] }, { columns: ['u'] }],
      foreignKeys: [{ columns: ['y', 'x'], parent: { schema: f.db.schema, name: 'p' }, parentColumns: ['b', 'a'] }],
      checks: [{ name: 'ordered', columns: ['x', 'y'] }],
      can: { insert: true, update: true, delete: true },
      readOnlyReason: null,
      transactional: true,
    });
  });

  test('names an object that does not exist', async () => {
    await expect(f.describe('nothing')).rejects.toMatchObject({ failure: { code: 'not-found' }, message: /nothing/ });
  });
});

describe.each(['postgres', 'sqlite'] as const)('%s', (engine) => {
  const f = useDatabase(engine);

  test('a partial or expression index is no key', async () => {
    await f.db.run(`CREATE TABLE t (a int NOT NULL, b text NOT NULL);
      CREATE UNIQUE INDEX partly ON t (a) WHERE a > 0; CREATE UNIQUE INDEX mixed ON t (a, lower(b))`);
    expect(await f.describe('t')).toMatchObject({ key: [], uniqueKeys: [] });
  });
});

describe.each(['postgres', 'mysql'] as const)('%s', (engine) => {
  const f = useDatabase(engine);

  test('reads comments', async () => {
    await f.db.run(
      engine === 'mysql'
        ? "CREATE TABLE t (a int COMMENT 'Zoë') COMMENT 'Things'"
        : "CREATE TABLE t (a int); COMMENT ON TABLE t IS 'Things'; COMMENT ON COLUMN t.a IS 'Zoë'",
    );
    expect(await f.describe('t')).toMatchObject({ comment: 'Things', columns: [{ comment: 'Zoë' }] });
    expect((await f.catalog()).objects).toContainEqual(expect.objectContaining({ name: 't', comment: 'Things' }));
  });

  test('lists routines, with their input parameters', async () => {
    await f.db.run(
      engine === 'mysql'
        ? `CREATE PROCEDURE p (IN a int, OUT b int, INOUT c varchar(9)) SET b = a;
           CREATE FUNCTION fn (d date) RETURNS int DETERMINISTIC RETURN 1`
        : `CREATE PROCEDURE p (IN a int, OUT b int, INOUT c varchar(9)) LANGUAGE sql AS 'SELECT a, c';
           CREATE FUNCTION fn (d date) RETURNS int LANGUAGE sql AS 'SELECT 1'`,
    );
    expect((await f.catalog()).objects.filter(({ schema }) => schema === f.db.schema)).toMatchObject([
      { name: 'fn', type: 'function' },
      { name: 'p', type: 'procedure' },
    ]);
    expect((await f.describe('p')).parameters).toMatchObject([
      { name: 'a', type: { kind: 'integer' } },
      { name: 'c', type: { kind: 'text' } },
    ]);
    expect((await f.describe('fn')).parameters).toMatchObject([{ name: 'd', type: { kind: 'date' } }]);
    expect((await f.load('p')).records).toEqual([{ b: null, c: null }]);
  });

  test('keeps apart tables whose names differ by schema or by case', async () => {
    const other = uniqueName();
    await f.db.run(`CREATE SCHEMA ${other}`);
    try {
      expect((await f.catalog()).schemas).toContain(other);
      await f.db.run(`CREATE TABLE ${other}.t (x int PRIMARY KEY); CREATE TABLE t (a int PRIMARY KEY, b int);
        CREATE TABLE "T" (b int PRIMARY KEY, CONSTRAINT positive CHECK (b > 0))`);
      expect(await f.describe('t')).toMatchObject({ uniqueKeys: [{ columns: ['a'] }], checks: [] });
      expect((await f.describe('T')).columns).toMatchObject([{ name: 'b' }]);
      saved(await f.saveSets([{ object: { schema: other, name: 't' }, changes: [insert({ x: '1' })] }]));
      expect([await f.stored(`SELECT * FROM ${other}.t`), await f.stored()]).toEqual([['1'], []]);
    } finally {
      await f.db.run(`DROP SCHEMA ${other} ${engine === 'postgres' ? 'CASCADE' : ''}`);
    }
  });

  test('follows a limited user’s privileges', async () => {
    const user = uniqueName();
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, open int, fixed int, secret int); CREATE TABLE hidden (a int);
      CREATE TABLE seen (id int PRIMARY KEY); CREATE TABLE trash (id int PRIMARY KEY);
      CREATE TABLE base (id int PRIMARY KEY, a int); CREATE VIEW v AS SELECT * FROM base;
      INSERT INTO t VALUES (1, 1, 1, 1); INSERT INTO trash VALUES (1); INSERT INTO base VALUES (1, 1);
      CREATE USER ${user} ${engine === 'postgres' ? `PASSWORD 'pw'; GRANT USAGE ON SCHEMA public TO ${user}` : "IDENTIFIED BY 'pw'"};
      GRANT SELECT (id, open, fixed), UPDATE (open), INSERT (id) ON t TO ${user}; GRANT SELECT ON seen TO ${user};
      GRANT SELECT, DELETE ON trash TO ${user}; GRANT SELECT, UPDATE ON v TO ${user}`);
    const url = Object.assign(new URL(f.db.url), { username: user, password: 'pw' }).href;
    const limited = await Client.open(f.engine, { url });
    try {
      const { objects } = await limited.catalog();
      expect(objects.filter(({ schema }) => schema === f.db.schema).map(({ name }) => name)).toEqual([
        'seen',
        't',
        'trash',
        'v',
      ]);
      await expect(limited.describe('hidden')).rejects.toMatchObject({ failure: { code: 'not-found' } });
      expect((await limited.describe('seen')).readOnlyReason).toBe('You may read this table, but not change it.');
      const { description, rows } = await limited.load('t');
      expect(rows).toEqual([['1', '1', '1']]);
      expect(description).toMatchObject({
        key: ['id'],
        can: { insert: true, update: true, delete: false },
        columns: [
          { canInsert: true, canUpdate: false },
          { canInsert: false, canUpdate: true },
          { canInsert: false, canUpdate: false },
        ],
      });
      expect(refusal(await limited.save('t', update({ id: '1' }, { fixed: '2' })))?.code).toBe('denied');
      expect(refusal(await limited.save('t', remove({ id: '1' })))?.code).toBe('denied');
      saved(await limited.save('t', update({ id: '1', open: '1' }, { open: '2' }), insert({ id: '2' })));
      expect(await f.stored()).toEqual(['1|2|1|1', '2|NULL|NULL|NULL']);
      saved(await limited.save('trash', remove({ id: '1' })));
      expect(await f.stored('SELECT * FROM trash')).toEqual([]);
      saved(await limited.save('v', update({ id: '1', a: '1' }, { a: '2' })));
      expect((await limited.load({ sql: 'BEGIN; SELECT a FROM v; COMMIT; SELECT a FROM v' })).rows).toEqual([['2']]);
      expect((await limited.load({ sql: 'SELECT a FROM v' }, null, false)).rows).toEqual([['2']]);
    } finally {
      await f.engine.api('connections.close', { connection: limited.connection });
      await f.db.run(`${engine === 'postgres' ? `DROP OWNED BY ${user};` : ''} DROP USER ${user}`);
    }
  });
});

describe.each(ENGINES)('%s', (engine) => {
  let requests = 0;
  const f = useDatabase(engine, {
    launchWorker() {
      const child = launchWorker();
      return { ...child, send: (message) => child.send(++requests && message) };
    },
  });

  test('lists 500 relations with as many statements as it lists one', async () => {
    const proxy = engine === 'sqlite' ? null : await startProxy(f.db);
    const client = await Client.open(f.engine, proxy ?? f.db);
    const sent = () => (proxy ? proxy.sent().split('SELECT').length : requests);
    const measure = async () => {
      const before = sent();
      const { objects } = await client.catalog();
      return { statements: sent() - before, listed: objects.filter(({ schema }) => schema === f.db.schema).length };
    };
    // MariaDB syncs several files for each table, which is slow; it lists views in the same statement.
    const create = (n: string) =>
      engine === 'mysql' ? `CREATE VIEW t${n} AS SELECT 1 a;` : `CREATE TABLE t${n} (a int);`;
    await f.db.run('CREATE TABLE t0 (a int)');
    await measure();
    const { statements } = await measure();
    await f.db.run(`BEGIN; ${numbers(500).map(create).join('')} COMMIT`);
    expect(await measure()).toEqual({ statements, listed: 501 });
    expect(statements).toBeGreaterThan(0);
    await proxy?.close();
  });
});
