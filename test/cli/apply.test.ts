import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { fixture } from '../fixtures/index.ts';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson } from '../support/cli.ts';
import { createDatabase, ENGINES, type TestDatabase } from '../support/databases.ts';
import { IS_MYSQL_ITSELF } from '../support/mysql-itself.ts';

const CHANGES = fixture('changes.json');
const BEFORE = [
  ['7', 'Bolt', 'old', '1'],
  ['9', 'Nut', null, '5'],
];

describe.each(ENGINES)('%s', (engine) => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createDatabase(engine);
  });
  beforeEach(() =>
    db.run(`DROP TABLE IF EXISTS items; DROP TABLE IF EXISTS t;
      CREATE TABLE items (id ${db.autoId}, name varchar(20) NOT NULL UNIQUE, note varchar(20) DEFAULT 'none', qty bigint);
      INSERT INTO items VALUES (7, 'Bolt', 'old', 1), (9, 'Nut', NULL, 5)`),
  );
  afterAll(() => db.drop());

  const items = () => db.rows('SELECT * FROM items ORDER BY name');
  const apply = (table: string, changes: string | object, ...flags: string[]) =>
    dbedit(['apply', db.url, table, '-', ...flags], {
      input: typeof changes === 'string' ? changes : JSON.stringify(changes),
    });
  const saved = { status: 0, stderr: '' };

  test('saves a file of changes, and counts them', async () => {
    const cwd = folderWith({ 'changes.json': CHANGES });
    const counts = await dbeditJson(['apply', db.url, 'items', 'changes.json'], { cwd });
    expect(counts).toEqual({ inserted: 1, updated: 1, deleted: 1 });
    expect(await db.rows('SELECT name, note, qty FROM items ORDER BY name')).toEqual([
      ['Bolt', 'old', '2'],
      ['Zoë', null, '9007199254740993'],
    ]);
  });

  test('a column left out of an insert gets its default', async () => {
    expect(await apply('items', { insert: [{ set: { name: 'Pin' } }] })).toMatchObject(saved);
    expect(await db.rows("SELECT note, qty FROM items WHERE name = 'Pin'")).toEqual([['none', null]]);
  });

  test('a dry run prints SQL that does the same, and writes nothing', async () => {
    const { stdout, ...rest } = await apply('items', CHANGES, '--dry-run');
    expect([rest, await items()]).toEqual([saved, BEFORE]);
    await db.run(stdout);
    expect(await db.rows('SELECT qty FROM items ORDER BY name')).toEqual([['2'], ['9007199254740993']]);
  });

  test.each([
    ['a changed cell', { update: [{ row: { id: 7, qty: 0 }, set: { qty: 2 } }] }, 3, 'qty was “0” and is now “1”'],
    [
      'a changed cell that is not set',
      { update: [{ row: { id: 7, note: null }, set: { qty: 2 } }] },
      3,
      'note was NULL',
    ],
    ['a row that is gone', { delete: [{ row: { id: 8 } }] }, 3, 'delete 1: conflict: the row is gone'],
    ['a duplicate', { update: [{ row: { id: 7 }, set: { name: 'Nut' } }] }, 1, 'update 1: '],
    ['a wrong value', { update: [{ row: { id: 7 }, set: { qty: 'many' } }] }, 1, 'qty'],
    ['half a character', { update: [{ row: { id: 7 }, set: { note: '\ud83d' } }] }, 1, 'note'],
    ['an unknown column', { update: [{ row: { id: 7 }, set: { qyt: 1 } }] }, 1, 'qyt'],
    ['a row that names nothing', { delete: [{ row: {} }] }, 1, 'delete 1'],
  ])('%s stops the whole save', async (_kind, changes, status, message) => {
    const result = await apply('items', { insert: [{ set: { name: 'Pin' } }], ...changes });
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect(await items()).toEqual(BEFORE);
  });

  test('takes numbers digit for digit, booleans and bytes, and finds the row again by what query prints', async () => {
    const decimal = engine === 'sqlite' ? 'text' : 'numeric(30, 20)';
    await db.run(
      `CREATE TABLE t (n bigint, d ${decimal}, f double precision, ok boolean, b ${engine === 'postgres' ? 'bytea' : 'blob'})`,
    );
    const set = '{"n": -9223372036854775807, "d": 0.12345678901234567890, "f": 0.1, "ok": true, "b": "0x00FF"}';
    expect(await apply('t', `{"insert": [{"set": ${set}}]}`)).toMatchObject(saved);
    const stored = [
      ['-9223372036854775807', '0.12345678901234567890', '0.1', engine === 'postgres' ? 't' : '1', '0x00ff'],
    ];
    expect(await db.rows('SELECT * FROM t')).toEqual(stored);
    const { columns, rows } = await dbeditJson(['query', db.url, 't']);
    const row = Object.fromEntries(columns.map((name: string, at: number) => [name, rows[0][at]]));
    expect(await apply('t', { update: [{ row, set: { ok: false } }] })).toMatchObject(saved);
    expect(await db.rows('SELECT count(*) FROM t WHERE NOT ok')).toEqual([['1']]);
  });

  test('odd names reach their own columns', async () => {
    await db.run(`CREATE TABLE "a.b" ("__proto__" int PRIMARY KEY, "constructor" text, "x.y" text, "paid?" text);
      INSERT INTO "a.b" VALUES (1, 'a', 'b', 'c')`);
    const set = '{"__proto__": 2, "constructor": "A", "x.y": "B", "paid?": "C"}';
    const name = db.schema ? `${db.schema}.a.b` : 'a.b';
    expect(await apply(name, `{"update": [{"row": {"__proto__": 1}, "set": ${set}}]}`)).toMatchObject(saved);
    expect(await db.rows('SELECT "__proto__" AS id, "constructor" AS c, "x.y", "paid?" FROM "a.b"')).toEqual([
      ['2', 'A', 'B', 'C'],
    ]);
  });

  test('with no key, the columns given have to single out one row', async () => {
    await db.run("CREATE TABLE t (a text, n int); INSERT INTO t VALUES ('x', 1), ('x', 2)");
    expect((await apply('t', { delete: [{ row: { a: 'x' } }] })).status).toBe(1);
    expect(await apply('t', { delete: [{ row: { n: 2 } }] })).toMatchObject(saved);
    expect(await db.rows('SELECT * FROM t')).toEqual([['x', '1']]);
  });

  test('a time that the computer’s zone skips is stored and printed as given', async () => {
    await db.run(`CREATE TABLE t (ts ${engine === 'postgres' ? 'timestamp' : 'datetime'})`);
    const [env, ts] = [{ TZ: 'America/New_York' }, '2025-03-09 02:30:00'];
    await dbeditJson(['apply', db.url, 't', '-'], { env, input: JSON.stringify({ insert: [{ set: { ts } }] }) });
    expect(await db.rows('SELECT ts FROM t')).toEqual([[ts]]);
    expect((await dbeditJson(['query', db.url, 't'], { env })).rows).toEqual([[ts]]);
  });

  if (engine === 'postgres') {
    test('an instant that is read and written back does not move', async () => {
      await db.run("CREATE TABLE t (ts timestamptz); INSERT INTO t VALUES ('2025-01-01 00:00:00.123456+00')");
      const env = { TZ: 'Asia/Kolkata' };
      const [[ts]] = (await dbeditJson(['query', db.url, 't'], { env })).rows;
      await dbeditJson(['apply', db.url, 't', '-'], {
        env,
        input: JSON.stringify({ update: [{ row: { ts }, set: { ts } }] }),
      });
      expect(await db.rows('SELECT extract(epoch FROM ts) FROM t')).toEqual([['1735689600.123456']]);
    });
  }

  if (engine !== 'sqlite') {
    test('JSON given as JSON keeps its digits and order', async () => {
      await db.run('CREATE TABLE t (j json)');
      const json = '{"z":1.50,"2":9007199254740993}';
      expect(await apply('t', `{"insert": [{"set": {"j": ${json}}}]}`)).toMatchObject(saved);
      // MySQL stores JSON in a form of its own.
      const stored = engine === 'mysql' && IS_MYSQL_ITSELF ? '{"2": 9007199254740993, "z": 1.5}' : json;
      expect(await db.rows('SELECT j FROM t')).toEqual([[stored]]);
    });
  }

  if (engine === 'mysql') {
    test('MyISAM is warned of first, and what stayed written is named', async () => {
      await db.run('ALTER TABLE items ENGINE = MyISAM');
      const { status, stderr } = await apply('items', { insert: [{ set: { name: 'Pin' } }, { set: { name: 'Nut' } }] });
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^Warning: .*stay written: insert 1\./s)]);
      expect(await db.rows('SELECT count(*) FROM items')).toEqual([['3']]);
    });
  }

  if (engine === 'sqlite') {
    test.each([
      ['', 'line 1: this is not valid JSON'],
      ['{\n"insert": [\n{"set": {"name": \'x\'}}]}', 'line 3: this is not valid JSON'],
      ['[]', 'must be an object'],
      ['{"updates": []}', '“updates” is not known'],
      ['{"insert": {"set": {}}}', 'must be a list'],
      ['{"insert": [{"name": "x"}]}', 'insert 1 must have “set”'],
      ['{"update": [{"set": {"qty": 1}}]}', 'update 1 must have “row” and “set”'],
      ['{"insert": [{"set": {"qty": 1, "qty": 2}}]}', '“qty” is given twice'],
      ['{"insert": [{"set": {"name": ["x"]}}]}', '“name” must be text'],
      ['{"delete": [{"row": {"id": 7}}]}\n{"delete": []}', 'line 2'],
      ['['.repeat(100_000), 'nested too deeply'],
    ])('refuses malformed changes (%#)', async (text, message) => {
      expect(await apply('items', text)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
      expect(await items()).toEqual(BEFORE);
    });

    test('text that looks like bytes, and bytes in a text column, are no conflict', async () => {
      await db.run(
        "CREATE TABLE t (id integer PRIMARY KEY, a, b text, n); INSERT INTO t VALUES (1, '0x12', x'00ff', 0)",
      );
      const changes = (b: string) => ({ update: [{ row: { id: 1, a: '0x12', b }, set: { n: 1 } }] });
      expect((await apply('t', changes('0x00fe'))).status).toBe(3);
      expect(await apply('t', changes('0x00ff'), '--dry-run')).toMatchObject(saved);
      expect(await apply('t', changes('0x00ff'))).toMatchObject(saved);
      expect(await db.rows('SELECT typeof(a), typeof(b), n FROM t')).toEqual([['text', 'blob', '1']]);
    });

    test('reads what PowerShell writes', async () => {
      const input = Buffer.from(`\uFEFF${CHANGES.replaceAll('\n', '\r\n')}`, 'utf16le');
      await dbeditJson(['apply', db.url, 'items', '-'], { input });
      expect(await db.rows('SELECT name FROM items ORDER BY name')).toEqual([['Bolt'], ['Zoë']]);
    });
  }
});
