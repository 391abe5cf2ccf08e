import { once } from 'node:events';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson, startDbedit } from '../support/cli.ts';
import { createDatabase, ENGINES, type TestDatabase } from '../support/databases.ts';

const CSV = 'id,name,big,data\n1,"Zoë, ""Z""\nsecond",9007199254740993,0x00ff\n2,"",-5,\n3,\'=1+1,,\n';

describe.each(ENGINES)('%s', (engine) => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createDatabase(engine);
    const [type, bytes] = engine === 'postgres' ? ['bytea', "'\\x00ff'"] : ['blob', "x'00ff'"];
    await db.run(`
      CREATE TABLE items (id integer PRIMARY KEY, name varchar(40) NOT NULL, big bigint, data ${type});
      INSERT INTO items VALUES (1, 'Zoë, "Z"\nsecond', 9007199254740993, ${bytes}), (2, '', -5, NULL), (3, '=1+1', NULL, NULL);
      CREATE TABLE "a.b" ("__proto__" text);
      CREATE TABLE digits (n integer);
      INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (NULL);
      CREATE VIEW many AS SELECT a.n FROM digits a, digits b, digits c, digits d, digits e;`);
  });
  afterAll(() => db.drop());

  test('list gives this database’s objects', async () => {
    const objects = await dbeditJson(['list', db.url, '--lang', 'de']);
    const entry = (name: string) => ({
      schema: db.schema,
      name,
      type: name === 'many' ? 'view' : 'table',
      label: name,
    });
    expect(objects).toHaveLength(4);
    expect(objects).toEqual(expect.arrayContaining(['a.b', 'digits', 'items', 'many'].map(entry)));
  });

  test('describe gives every promised field', async () => {
    const column = { type: expect.any(String), readOnly: false, list: null };
    expect(await dbeditJson(['describe', db.url, 'items'])).toMatchObject({
      name: 'items',
      label: 'items',
      columns: [
        { ...column, name: 'id', label: 'id', key: true },
        { ...column, name: 'name', key: false, nullable: false },
        { ...column, name: 'big', nullable: true },
        { ...column, name: 'data' },
      ],
      parameters: [],
      save: { mode: 'table', insert: true, update: true, delete: true },
      actions: [],
      contextMenu: [],
      warnings: [],
    });
  });

  test('query gives exact text as JSON', async () => {
    expect(await dbeditJson(['query', db.url, db.schema ? `${db.schema}.items` : 'items'])).toEqual({
      columns: ['id', 'name', 'big', 'data'],
      rows: [
        ['1', 'Zoë, "Z"\nsecond', '9007199254740993', '0x00ff'],
        ['2', '', '-5', null],
        ['3', '=1+1', null, null],
      ],
    });
  });

  test('query guards formulas in CSV, unless it is raw', async () => {
    expect((await dbedit(['query', db.url, 'items', '--format', 'csv'])).stdout).toBe(CSV);
    expect((await dbedit(['query', db.url, 'items', '--format=csv', '--raw'])).stdout).toBe(CSV.replace("'", ''));
  });

  test('query of an empty table gives its columns', async () => {
    expect(await dbeditJson(['query', db.url, 'a.b'])).toEqual({ columns: ['__proto__'], rows: [] });
    expect((await dbedit(['query', db.url, 'a.b', '--format', 'csv'])).stdout).toBe('__proto__\n');
  });

  test('query keeps a row that is one NULL', async () => {
    expect((await dbedit(['query', db.url, 'digits', '--format', 'csv'])).stdout).toBe(
      'n\n0\n1\n2\n3\n4\n5\n6\n7\n8\n\n',
    );
  });

  test('query streams many chunks, to a pipe or a file', async () => {
    const cwd = folderWith({});
    expect((await dbeditJson(['query', db.url, 'many'])).rows).toHaveLength(100_000);
    expect(await dbedit(['query', db.url, 'many', '--out', 'out.json'], { cwd })).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).rows).toHaveLength(100_000);
    expect(readdirSync(cwd)).toEqual(['out.json']);
  });

  test('query ends quietly when its reader does', async () => {
    const { child, ended } = startDbedit(['query', db.url, 'many']);
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('an unknown object fails, and an unknown parameter is wrong usage', async () => {
    expect(await dbedit(['query', db.url, 'itmes'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('“itmes” does not exist'),
    });
    expect(await dbedit(['query', db.url, 'items', '--param', 'nothing=1'])).toMatchObject({ status: 2, stdout: '' });
  });

  test('a parameter that names a column filters by it', async () => {
    const { rows } = await dbeditJson(['query', db.url, 'items', '--param', 'id=1']);
    expect(rows.map(([id]: string[]) => id)).toEqual(['1']);
  });

  if (engine === 'sqlite') {
    test('--out keeps a link and the file’s permissions', async () => {
      const cwd = folderWith({ real: 'old' });
      chmodSync(join(cwd, 'real'), 0o600);
      symlinkSync('real', join(cwd, 'link'));
      await dbedit(['query', db.url, 'items', '--format', 'csv', '--out', 'link'], { cwd });
      expect(readFileSync(join(cwd, 'real'), 'utf8')).toBe(CSV);
      expect([lstatSync(join(cwd, 'link')).isSymbolicLink(), statSync(join(cwd, 'real')).mode & 0o777]).toEqual([
        true,
        0o600,
      ]);
    });

    test('--out - is standard output', async () => {
      expect((await dbedit(['query', db.url, 'items', '--format', 'csv', '--out', '-'])).stdout).toBe(CSV);
    });

    test('--out never replaces the database', async () => {
      const before = readFileSync(db.url);
      expect((await dbedit(['query', db.url, 'items', '--out', db.url])).status).toBe(2);
      expect(readFileSync(db.url).equals(before)).toBe(true);
    });

    test.each([
      ['none/out.json', 'does not exist'],
      ['.', 'it is a folder'],
    ])('--out %s says why it cannot be written', async (out, cause) => {
      expect(await dbedit(['query', db.url, 'many', '--out', out])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(cause),
      });
    });

    test('a query that fails half way leaves the old file', async () => {
      const cwd = folderWith({ 'out.json': 'old' });
      await db.run('CREATE VIEW overflows AS SELECT abs(-9223372036854775800 - n) AS n FROM many');
      const { status } = await dbedit(['query', db.url, 'overflows', '--out', 'out.json'], { cwd });
      await db.run('DROP VIEW overflows');
      expect([status, readdirSync(cwd), readFileSync(join(cwd, 'out.json'), 'utf8')]).toEqual([1, ['out.json'], 'old']);
    });
  } else {
    test('describe lists an enum’s members, and marks a generated column', async () => {
      const type = engine === 'postgres' ? 'size' : "enum('s', 'm')";
      if (engine === 'postgres') await db.run("CREATE TYPE size AS ENUM ('s', 'm')");
      await db.run(`CREATE TABLE shirts (size ${type}, n int, twice int GENERATED ALWAYS AS (2 * n) STORED)`);
      const { columns } = await dbeditJson(['describe', db.url, 'shirts']);
      await db.run('DROP TABLE shirts');
      const list = ['s', 'm'].map((value) => ({ value, label: value }));
      expect(columns).toMatchObject([{ list }, { readOnly: false }, { readOnly: true }]);
    });
  }
});
