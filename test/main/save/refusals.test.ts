import { describe, expect, test } from 'vitest';
import { DEFAULT } from '../../../common/values/value.ts';
import { ENGINES, uniqueName } from '../../support/databases.ts';
import { Client, insert, numbers, refusal, remove, saved, update, useDatabase } from '../db/harness.ts';
import { FORBID_THIRTEEN, ignoreSeven } from './triggers.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);
  const rules = `CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1);
    CREATE TABLE t (id int PRIMARY KEY, a int NOT NULL, u int UNIQUE, c int CHECK (c > 0), p int, FOREIGN KEY (p) REFERENCES p (id))`;

  describe.each([
    ['a', null, /^a is required\.$/],
    ['u', '0', /^Another row already has “0” in column u\.$/],
    ['c', '-1', /^The rule “\W?c\W? > 0” does not allow “-1” in column c\.$/],
    ['p', '2', /^No row of p matches “2” in column p\.$/],
  ])('a bad %s among 1,200 rows is named with its cell', (column, value, message) => {
    const problem = { at: { set: 0, change: 1100 }, columns: [column], message: expect.stringMatching(message) };
    const cells = (id: string) => ({ a: '2', u: id, c: '1', p: '1', ...(id === '1101' && { [column]: value }) });

    test('on insert', async () => {
      await f.db.run(`${rules}; INSERT INTO t (id, a, u) VALUES (0, 1, 0)`);
      expect(refusal(await f.save('t', ...numbers(1200).map((id) => insert({ id, ...cells(id) }))))).toMatchObject(
        problem,
      );
      expect(await f.stored('SELECT count(*) FROM t')).toEqual(['1']);
    });

    test('on update', async () => {
      await f.db.run(rules);
      await f.fill('t', 1201, 'n - 1, 1, n - 1, NULL, NULL');
      expect(refusal(await f.save('t', ...numbers(1200).map((id) => update({ id }, cells(id)))))).toMatchObject(
        problem,
      );
      expect(await f.stored('SELECT max(a) FROM t')).toEqual(['1']);
    });
  });

  test('a required column that is left out, or set to a default that it lacks', async () => {
    await f.db.run(`${rules}; INSERT INTO t (id, a) VALUES (1, 1)`);
    for (const change of [insert({ id: '2' }), update({ id: '1' }, { a: DEFAULT })]) {
      expect(refusal(await f.save('t', change))).toMatchObject({ columns: ['a'], message: 'a is required.' });
    }
  });

  test('a parent that is still referred to', async () => {
    await f.db.run(`${rules}; INSERT INTO t (id, a, p) VALUES (1, 1, 1)`);
    expect(refusal(await f.save('p', remove({ id: '1' })))?.message).toMatch(/^This row cannot be deleted while other/);
    expect(refusal(await f.save('p', update({ id: '1' }, { id: '2' })))).toMatchObject({ columns: ['id'] });
    expect(await f.stored('SELECT * FROM p')).toEqual(['1']);
  });

  test('a duplicate composite key names each of its cells', async () => {
    await f.db.run('CREATE TABLE t ("a, b" int, c int, PRIMARY KEY (c, "a, b")); INSERT INTO t VALUES (1, 2)');
    expect(refusal(await f.save('t', insert({ 'a, b': '1', c: '2' })))?.columns?.toSorted()).toEqual(['a, b', 'c']);
  });

  test('a table or column that has since been dropped', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 1)');
    await f.load('t');
    await f.db.run('ALTER TABLE t DROP COLUMN v');
    expect(refusal(await f.save('t', update({ id: '1' }, { v: '2' })))).toMatchObject({
      code: 'not-found',
      columns: ['v'],
    });
    expect(refusal(await f.save('gone', insert({})))?.code).toBe('not-found');
  });

  test('a trigger’s own message, from inside a batch', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v int); ${FORBID_THIRTEEN[engine]}`);
    await f.fill('t', 20, 'n, 0');
    const result = await f.save('t', ...numbers(20).map((id) => update({ id }, { v: id })));
    expect(refusal(result)).toMatchObject({ at: { change: 12 }, message: 'No thirteen' });
    expect(await f.stored('SELECT max(v) FROM t')).toEqual(['0']);
  });

  test('a read-only connection loads, and writes by no route', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)');
    const reader = await Client.open(f.engine, f.db, { readOnly: true });
    const { rows, description } = await reader.load('t');
    expect([rows, description.readOnlyReason]).toEqual([[['1']], 'This connection is set to read-only.']);
    expect(refusal(await reader.save('t', remove({ id: '1' })))?.code).toBe('denied');
    for (const sql of ['DELETE FROM t', 'WITH w AS (SELECT 1) DELETE FROM t', 'SELECT 1; DROP TABLE t']) {
      await expect(reader.load({ sql })).rejects.toThrow();
    }
    expect(await f.stored()).toEqual(['1']);
  });
});

describe.each(['postgres', 'sqlite'] as const)('%s', (engine) => {
  const f = useDatabase(engine);

  test.each([
    ['INSERT', (id: string) => insert({ id })],
    ['UPDATE', (id: string) => update({ id }, { v: '1' })],
    ['DELETE', (id: string) => remove({ id })],
  ])('a row that a trigger skips on %s is named, and nothing is written', async (event, change) => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v int); ${ignoreSeven(engine, event)}`);
    if (event !== 'INSERT') await f.fill('t', 12, 'n, 0');
    const before = await f.stored();
    const problem = refusal(await f.save('t', ...numbers(12).map(change)));
    expect(problem).toMatchObject({ at: { change: 6 }, message: expect.stringContaining('ignored this change') });
    expect(await f.stored()).toEqual(before);
  });

  test('a partial unique index names its cell', async () => {
    await f.db.run(
      'CREATE TABLE t ("A b" int); CREATE UNIQUE INDEX i ON t ("A b") WHERE "A b" > 0; INSERT INTO t VALUES (1)',
    );
    expect(refusal(await f.save('t', insert({ 'A b': '1' })))?.columns).toEqual(['A b']);
  });
});

describe('postgres', () => {
  const f = useDatabase('postgres');

  test.each([
    ['inet', '10.0.0.1', 'nowhere'],
    ['positive', '1', '-1'],
    ['bit(3)', '101', '1'],
    ['"char"', 'a', 'ab'],
  ])('a value that only the server can judge as %s is named with its cell', async (type, good, bad) => {
    await f.db.run(`CREATE DOMAIN positive AS int CHECK (VALUE > 0); CREATE TABLE t (id int PRIMARY KEY, v ${type})`);
    await f.fill('t', 12, 'n, NULL');
    const result = await f.save('t', ...numbers(12).map((id) => update({ id }, { v: id === '5' ? bad : good })));
    expect(refusal(result)).toMatchObject({ at: { change: 4 }, columns: ['v'] });
    expect(await f.stored('SELECT count(v) FROM t')).toEqual(['0']);
  });

  test('a row that a policy protects is refused, not reported as gone', async () => {
    const user = uniqueName();
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 0), (2, 0);
      CREATE USER ${user} PASSWORD 'pw'; GRANT USAGE ON SCHEMA public TO ${user}; GRANT ALL ON t TO ${user};
      ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY r ON t FOR SELECT USING (true);
      CREATE POLICY w ON t FOR UPDATE USING (id = 1)`);
    try {
      const url = Object.assign(new URL(f.db.url), { username: user, password: 'pw' }).href;
      const limited = await Client.open(f.engine, { url });
      const result = await limited.save('t', ...numbers(2).map((id) => update({ id }, { v: '1' })));
      expect(refusal(result)).toMatchObject({ at: { change: 1 }, message: expect.stringContaining('policy') });
      expect(await f.stored()).toEqual(['1|0', '2|0']);
    } finally {
      await f.db.run(`DROP OWNED BY ${user}; DROP USER ${user}`);
    }
  });
});

describe('mysql', () => {
  const f = useDatabase('mysql');

  test.each([
    ['point', 'POINT(1 1)', 'nonsense'],
    ['point', 'POINT(1 1)', 'LINESTRING(0 0,1 1)'],
    ['varchar(5) CHARACTER SET latin1', 'é', '😀'],
    ['varchar(5) CHARACTER SET utf8mb3', 'é', '😀'],
    ['timestamp NULL', '2020-01-01 00:00:00', '1950-01-01 00:00:00'],
    ['tinyint(1)', '1', '999'],
    ['char(5)', 'a', 'a '],
    // The catalog shows a member outside the Basic Multilingual Plane as a question mark.
    ["enum('😀','x') COLLATE utf8mb4_bin", 'x', '😀'],
    ["enum('😀','x') COLLATE utf8mb4_bin", 'x', '?'],
  ])('%s refuses what it would mangle, and the cell is named', async (type, good, bad) => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v ${type}, w int)`);
    await f.fill('t', 12, 'n, NULL, NULL');
    const result = await f.save(
      't',
      ...numbers(12).map((id) => update({ id }, { v: id === '5' ? bad : good, w: '1' })),
    );
    expect(refusal(result)).toMatchObject({ at: { change: 4 }, columns: ['v'] });
    expect(await f.stored('SELECT count(v) FROM t')).toEqual(['0']);
  });

  test('a value beyond the packet limit is refused as such, and the connection lives', async () => {
    await f.db.run('CREATE TABLE t (v longtext)');
    const [limit] = await f.stored('SELECT @@max_allowed_packet');
    expect(refusal(await f.save('t', insert({ v: 'x'.repeat(Number(limit)) })))?.message).toMatch(/max_allowed_packet/);
    saved(await f.save('t', insert({ v: 'x' })));
  });
});

describe('sqlite', () => {
  const f = useDatabase('sqlite');

  test.each(['REPLACE', 'IGNORE', 'ROLLBACK', 'FAIL'])('ON CONFLICT %s drops no row and no edit', async (action) => {
    await f.db.run(`CREATE TABLE t (id integer PRIMARY KEY, u int UNIQUE ON CONFLICT ${action})`);
    await f.fill('t', 13, 'n, n');
    const before = await f.stored();
    const taken = (id: string) => (id === '5' ? '13' : `-${id}`);
    for (const change of [(id: string) => update({ id }, { u: taken(id) }), (id: string) => insert({ u: taken(id) })]) {
      expect(refusal(await f.save('t', ...numbers(12).map(change)))).toMatchObject({
        at: { change: 4 },
        columns: ['u'],
      });
    }
    expect(await f.stored()).toEqual(before);
  });

  test('text that the column would turn into another number is refused', async () => {
    await f.db.run('CREATE TABLE t (v string)');
    expect(refusal(await f.save('t', insert({ v: '007' })))?.columns).toEqual(['v']);
  });
});
