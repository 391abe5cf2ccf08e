import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { framework } from '../../../cli/commands/framework.ts';
import type { Profile } from '../../../common/connection.ts';
import { frameworkContents, installFramework, removeFramework } from '../../../main/config/framework.ts';
import { Connections } from '../../../main/connections/connections.ts';
import { Database } from '../../../main/db/database.ts';
import { startMariaDb } from '../../../scripts/servers/mariadb.ts';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { createDatabase, ENGINES, SERVERS, type TestDatabase, uniqueName } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';

const RESOURCES = fileURLToPath(new URL('../../../resources', import.meta.url));
const COLUMNS = {
  objects: 'ID TABLE_SCHEMA TABLE_NAME TABLE_TYPE TABLE_CODE INSERT_OBJECT UPDATE_OBJECT DELETE_OBJECT',
  handlers:
    'ID TABLE_SCHEMA TABLE_NAME COLUMN_NAME EVENT_NAME HANDLER_SCHEMA HANDLER_NAME HANDLER_TYPE HANDLER_CODE TARGET_WORKSHEET MENU_ORDER EDIT_PARAMETERS',
  translations:
    'ID TABLE_SCHEMA TABLE_NAME COLUMN_NAME LANGUAGE_NAME TRANSLATED_NAME TRANSLATED_DESC TRANSLATED_COMMENT',
  formats: 'ID TABLE_SCHEMA TABLE_NAME TABLE_EXCEL_FORMAT_XML APP',
  workbooks: 'ID NAME TEMPLATE DEFINITION TABLE_SCHEMA',
  queries:
    'TABLE_SCHEMA TABLE_NAME TABLE_TYPE TABLE_CODE INSERT_PROCEDURE UPDATE_PROCEDURE DELETE_PROCEDURE PROCEDURE_TYPE',
};

const home = mkdtempSync(join(tmpdir(), 'dbedit-home-'));
const sharedMariaDb = SERVERS.mysql;
let mariaDb: PrivateServer;

// On MySQL `xls` belongs to the whole server, where other tests would see it.
beforeAll(async () => {
  mariaDb = await startMariaDb();
  SERVERS.mysql = mariaDb.url;
});

afterAll(async () => {
  SERVERS.mysql = sharedMariaDb;
  rmSync(home, { recursive: true, force: true });
  await mariaDb.stop();
});

describe.each(ENGINES)('the framework on %s', (engine) => {
  const schema = engine === 'sqlite' ? null : 'xls';
  const xls = schema ? 'xls.' : '';
  const all = Object.keys(COLUMNS).map((name) => xls + name);
  const opened: Database[] = [];
  const users: string[] = [];
  let db: TestDatabase;
  let database: Database;

  async function open(overrides: Partial<Profile> = {}, password?: string) {
    const connections = new Connections(home, launchWorker);
    const { profile, secrets } = connections.resolve(db.url);
    const one = await Database.open({ ...profile, ...overrides }, password ? { password } : secrets, connections.host);
    opened.push(one);
    return one;
  }

  async function openAsNewUser(grants: (user: string) => string) {
    const user = uniqueName();
    await db.run(`CREATE USER ${user} ${engine === 'mysql' ? 'IDENTIFIED BY' : 'PASSWORD'} 'secret'`);
    users.push(user);
    await db.run(`CREATE TABLE granted (a int); GRANT SELECT ON granted TO ${user}; ${grants(user)}`);
    return open({ user }, 'secret');
  }

  const install = (as = database) => installFramework(as, RESOURCES);
  const remove = (as = database) => removeFramework(as, RESOURCES);
  const contents = () => frameworkContents(database, RESOURCES);
  const hasSchema = async () => (await database.use(database.driver.catalog)).schemas.includes('xls');
  const makeSchema = async () => schema && (await db.run('CREATE SCHEMA xls'));
  const addWorkbook = () => db.run(`INSERT INTO ${xls}workbooks (NAME) VALUES ('Budget 😀')`);
  const routine = (name: string) =>
    engine === 'mysql'
      ? `CREATE PROCEDURE ${name}() SELECT 1;`
      : `CREATE FUNCTION ${name}() RETURNS int LANGUAGE sql AS 'SELECT 1';`;

  beforeEach(async () => {
    db = await createDatabase(engine);
    database = await open();
  });

  afterEach(async () => {
    vi.restoreAllMocks();
    for (const one of opened.splice(0)) await one.close();
    for (const user of users.splice(0)) {
      await db.run(`${engine === 'postgres' ? `DROP OWNED BY ${user};` : ''} DROP USER ${user}`);
    }
    if (engine === 'mysql') await db.run('SET foreign_key_checks = 0; DROP DATABASE IF EXISTS xls');
    await db.drop();
  });

  it('creates empty tables with the documented columns, and removes them again', async () => {
    expect(await contents()).toEqual([]);
    expect(await install()).toEqual({ created: all });
    for (const [name, columns] of Object.entries(COLUMNS)) {
      const relation = await database.use((session) => database.driver.relation(session, { schema, name }));
      const names = relation?.columns.map((column) => column.name).join(' ');
      expect(names).toBe(engine === 'postgres' ? columns.toLowerCase() : columns);
      if (name !== 'queries') expect(relation?.columns[0]?.generated).toBe('identity');
    }
    expect(await contents()).toEqual(all.slice(0, 5).map((name) => ({ name, rows: 0 })));
    expect(await remove()).toEqual({ removed: all });
    expect(await hasSchema()).toBe(false);
    expect(await remove()).toEqual({ removed: [] });
  });

  it('creates only what is missing, and keeps rows', async () => {
    await install();
    await addWorkbook();
    expect(await install()).toEqual({ created: [] });
    await db.run(`DROP TABLE ${xls}objects ${engine === 'postgres' ? 'CASCADE' : ''}`);
    expect((await install()).created).toEqual([`${xls}objects`, ...(engine === 'postgres' ? ['xls.queries'] : [])]);
    expect(await db.rows(`SELECT ID, NAME FROM ${xls}workbooks`)).toEqual([['1', 'Budget 😀']]);
    expect(await db.rows(`SELECT * FROM ${xls}queries`)).toEqual([]);
  });

  it('lists what can be opened', async () => {
    await install();
    const own = db.schema === null ? 'NULL' : `'${db.schema}'`;
    await db.run(`CREATE TABLE orders (a int); CREATE TABLE secret (a int); CREATE TABLE xl_list (a int);
      CREATE TABLE xlarge (a int); CREATE VIEW last_update AS SELECT a FROM orders;
      INSERT INTO ${xls}objects (TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, TABLE_CODE, UPDATE_OBJECT) VALUES
        (${own}, 'secret', 'HIDDEN', NULL, NULL), (${own}, 'last_update', 'VIEW', NULL, 'orders'),
        (${own}, 'last_update', 'VIEW', NULL, NULL), (${own}, 'gone', 'VIEW', NULL, NULL),
        (${own}, 'coded', 'CODE', 'SELECT 1', 'orders')`);
    if (schema) await db.run(['report', 'report_insert', 'report_change', 'xl_report'].map(routine).join(''));
    const [table, view] = schema ? ['BASE TABLE', 'VIEW'] : ['table', 'view'];
    expect(await db.rows(`SELECT * FROM ${xls}queries ORDER BY 2`)).toEqual(
      [
        ['coded', 'CODE', 'SELECT 1', null, 'orders'],
        ['last_update', view, null, null, 'orders'],
        ['orders', table, null, null, null],
        ...(schema ? [['report', engine === 'mysql' ? 'PROCEDURE' : 'FUNCTION', null, null, null]] : []),
        ['xlarge', table, null, null, null],
      ].map((cells) => [db.schema, ...cells, null, null]),
    );
  });

  it('leaves alone a table of the same name with other columns', async () => {
    await makeSchema();
    await db.run(`CREATE TABLE ${xls}formats (id int, paper text)`);
    await expect(install()).rejects.toThrow(`${xls}formats already exists with other columns`);
    expect(await contents()).toEqual([]);
    expect(await remove()).toEqual({ removed: [] });
    expect(await db.rows(`SELECT paper FROM ${xls}formats`)).toEqual([]);
  });

  it('takes a table from another installer as its own', async () => {
    await makeSchema();
    await db.run(`CREATE TABLE ${xls}formats (id int, table_schema text, table_name text, table_excel_format_xml text);
      CREATE TABLE ${xls}objects (${COLUMNS.objects.replaceAll(' ', ' varchar(99), ')} text)
      ${engine === 'mysql' ? 'COLLATE utf8mb3_unicode_ci' : ''}`);
    expect((await install()).created).toEqual(all.filter((name) => !/formats|objects/.test(name)));
    expect(await db.rows(`SELECT * FROM ${xls}queries`)).toEqual([]);
    expect(await remove()).toEqual({ removed: all });
  });

  it.each([
    ['a view', `CREATE VIEW mine AS SELECT NAME FROM\n  ${xls}"workbooks"`],
    ['a foreign key', `CREATE TABLE mine (a int, FOREIGN KEY (a) REFERENCES ${xls}workbooks (ID) ON DELETE CASCADE)`],
  ])('removes nothing while %s depends on it', async (_, sql) => {
    await install();
    await db.run(`${sql}; CREATE VIEW unrelated AS SELECT 1 AS objects, 2 AS formats`);
    await expect(remove()).rejects.toThrow(new RegExp(`in use: [\\w.]*mine depends on ${xls}workbooks\\. `));
    expect(await install()).toEqual({ created: [] });
  });

  it('refuses a read-only connection', async () => {
    const readOnly = await open({ readOnly: true });
    await expect(install(readOnly)).rejects.toThrow('set to read-only');
    await install();
    await expect(remove(readOnly)).rejects.toThrow('set to read-only');
    expect(await frameworkContents(readOnly, RESOURCES)).toHaveLength(5);
  });

  it('has a command that deletes rows only with --yes, when there is no terminal', async () => {
    const output = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
    await framework(database, RESOURCES, 'install', {});
    await addWorkbook();
    await expect(framework(database, RESOURCES, 'remove', {})).rejects.toMatchObject({
      status: 1,
      message: `Removing the framework deletes 1 row in ${xls}workbooks. Add --yes to remove it anyway.`,
    });
    await framework(database, RESOURCES, 'remove', { yes: true });
    expect(output.mock.calls.map(([text]) => JSON.parse(String(text)))).toEqual([{ created: all }, { removed: all }]);
  });

  if (schema) {
    it.each(['CREATE TABLE xls.mine (a int)', routine('xls.mine')])('keeps the schema after %s', async (sql) => {
      await install();
      await db.run(sql);
      expect(await remove()).toEqual({ removed: all });
      expect(await hasSchema()).toBe(true);
    });

    it('explains missing rights', async () => {
      await expect(install(await openAsNewUser(() => 'SELECT 1'))).rejects.toThrow(
        /could not be installed.*does not permit.*Nothing was changed.*Connect as/,
      );
      expect(await hasSchema()).toBe(false);
    });

    it('shows a reader only their own objects, and does not let them remove it', async () => {
      await install();
      await db.run('CREATE TABLE withheld (a int)');
      const reader = await openAsNewUser((user) =>
        engine === 'mysql'
          ? `GRANT SELECT ON xls.* TO ${user}`
          : `GRANT USAGE ON SCHEMA xls TO ${user}; GRANT SELECT ON ALL TABLES IN SCHEMA xls TO ${user}`,
      );
      expect(await reader.use((session) => session.query(['SELECT TABLE_NAME FROM xls.queries']))).toEqual([
        ['granted'],
      ]);
      await expect(remove(reader)).rejects.toThrow(/could not be removed.*Nothing was changed/);
    });
  }

  if (engine === 'postgres') {
    it('rolls back when the server finds a dependant', async () => {
      await install();
      await db.run('CREATE TABLE mine (a xls.objects)');
      await expect(remove()).rejects.toThrow(/table mine depends on.*Nothing was changed/);
      expect(await install()).toEqual({ created: [] });
    });
  }

  if (engine === 'mysql') {
    it('names what a failure left behind', async () => {
      const user = await openAsNewUser((name) => `GRANT SELECT, CREATE ON xls.* TO ${name}`);
      await expect(install(user)).rejects.toThrow('Already installed: xls.objects, xls.handlers');
      expect(await install()).toEqual({ created: ['xls.queries'] });
    });

    it('keeps the database for a routine that the user cannot see', async () => {
      await install();
      await db.run(routine('xls.mine'));
      const user = await openAsNewUser((name) => `GRANT SELECT, DROP ON xls.* TO ${name}`);
      expect(await remove(user)).toEqual({ removed: all });
      expect(await hasSchema()).toBe(true);
    });
  }
});
