import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { discover } from '../../../main/config/discover.ts';
import { Connections } from '../../../main/connections/connections.ts';
import { Database } from '../../../main/db/database.ts';
import { ENGINES, uniqueName } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';
import { Client, insert, saved } from '../db/harness.ts';
import { columnOf, editable, entry, rule, translation, useApp } from './app.ts';

describe.each(ENGINES)('configuration on %s', (engine) => {
  const f = useApp(engine);
  const own = async (language?: string) =>
    (await f.refresh(language)).objects.filter(({ schema }) => schema === f.db.schema);
  const create = (name: string, columns: string, ...rows: string[]) =>
    f.db.run(`CREATE TABLE ${name} (${columns.replace(/\w+/g, '"$&" text,').slice(0, -1)});
      INSERT INTO ${name} VALUES (${rows.join('), (')})`);

  test('is found by its columns in any case, merged, and taken once from a twin', async () => {
    await create(
      'mine',
      'Table_Name COLUMN_NAME event_name Handler_Name HANDLER_TYPE',
      `'T', 'QTY', 'donotchange', NULL, NULL`,
    );
    await f.db.run('CREATE TABLE lookalike (table_name text, column_name text)');
    await f.configure(rule('t', 'Actions', { name: 'Count', code: 'SELECT 1' }));
    await f.db.run('CREATE VIEW view_handlers AS SELECT * FROM handlers');
    expect((await f.refresh()).configTables.map(({ object }) => object.name)).toEqual([
      'mine',
      'handlers',
      'view_handlers',
    ]);
    const sheet = await f.sheet('t');
    expect(editable(sheet)).toEqual(['id', 'name', 'kind_id']);
    expect(sheet.setup.handlers).toMatchObject([
      { name: 'Count', origin: expect.stringMatching(/(^|\.)handlers, ID 1$/) },
    ]);
    expect(sheet.setup.facts).toContainEqual(
      expect.objectContaining({ setting: 'DoNotChange', origin: expect.stringContaining('mine, row 1') }),
    );
  });

  test('takes the older layouts', async () => {
    await create(
      'v1',
      'TABLE_SCHEMA TABLE_NAME COLUMN_NAME EVENT_NAME HANDLER_NAME',
      `NULL, 't', NULL, 'Actions', 'Help=https://example.com/?a={id}'`,
      `NULL, 't', NULL, 'ContextMenu', 'kinds'`,
    );
    await create(
      'v3',
      'TABLE_SCHEMA TABLE_NAME COLUMN_NAME EVENT_NAME HANDLER_SCHEMA HANDLER_NAME HANDLER_TYPE',
      `NULL, 't', 'name', 'Validation List', 'SELECT name FROM kinds ORDER BY 1', 'names', 'CODE'`,
    );
    await create(
      'v5',
      'TABLE_SCHEMA TABLE_NAME PARAMETER_NAME SELECT_SCHEMA SELECT_NAME SELECT_TYPE SELECT_CODE',
      `NULL, 't', 'qty', NULL, 'few', 'VALUES', '1,2'`,
    );
    await create(
      'p3',
      'SPECIFIC_SCHEMA SPECIFIC_NAME PARAMETER_NAME SELECT_SCHEMA SELECT_NAME SELECT_TYPE',
      `NULL, 't', 'kind_id', NULL, 'kinds', 'TABLE'`,
    );
    await create(
      'q3',
      'TABLE_SCHEMA TABLE_NAME TABLE_TYPE INSERT_PROCEDURE UPDATE_PROCEDURE DELETE_PROCEDURE',
      `'SELECT 7 AS n', 'seven', 'CODE', NULL, NULL, NULL`,
    );
    await create('names7', 'TABLE_SCHEMA TABLE_NAME LANGUAGE_NAME TRANSLATED_NAME', `NULL, 't', 'en', 'Things'`);
    const sheet = await f.sheet('t');
    expect(sheet).toMatchObject({
      label: 'Things',
      setup: {
        warnings: [],
        handlers: [
          { name: 'Help', kind: 'link' },
          { name: 'kinds', kind: 'query' },
        ],
      },
    });
    expect(columnOf(sheet, 'name').list?.items.map(([key]) => key)).toEqual(['fruit', 'tool']);
    expect(sheet.parameters.map(({ name, list }) => [name, list?.items.length]).sort()).toEqual([
      ['kind_id', 3],
      ['qty', 3],
    ]);
    expect((await f.sheet('seven')).lines).toEqual(['7']);
  });

  test('turns each broken row into a warning that names it', async () => {
    await f.configure(
      rule('t', 'Nonsense'),
      rule('t.gone', 'DoNotChange'),
      rule('t.name', 'ValidationList', { name: 'missing', type: 'TABLE' }),
      rule('t.qty', 'ValidationList', { name: 'typo', code: 'SELEC 1' }),
      rule('t', 'Actions', { name: 'absent', type: 'PROCEDURE' }),
      rule('t', 'Actions', { name: 'odd', type: 'ODD' }),
      rule('t', 'Format', { code: '[{' }),
      rule('t', 'DynamicColumns', { name: 'kinds', type: 'TABLE', code: 'nope' }),
      rule('t', 'License', { code: 'x' }),
      rule('t', 'Information', { code: 'x' }),
      rule('t.name', 'KeepComments'),
      rule('t', 'DoNotKeepComments'),
    );
    const sheet = await f.sheet('t');
    expect(sheet.rows).toHaveLength(2);
    expect(sheet.setup.warnings.map((warning) => /ID (\d+)/.exec(warning)?.[1]).sort()).toEqual([...'12345678']);
  });

  test('outlives a view that cannot be read', async () => {
    await f.configure(rule('t', 'ProtectRows'));
    await f.db.run(
      engine === 'postgres'
        ? 'CREATE VIEW broken AS SELECT * FROM handlers WHERE id / 0 = 1'
        : 'CREATE TABLE gone AS SELECT * FROM handlers; CREATE VIEW broken AS SELECT * FROM gone; DROP TABLE gone',
    );
    const { warnings } = await f.refresh();
    expect(warnings).toEqual(engine === 'postgres' ? [expect.stringContaining('broken could not be read')] : []);
    expect((await f.sheet('t')).can.insert).toBe(false);
  });

  test('is read once, and again after a save to it', async () => {
    await f.configure(rule('t', 'ProtectRows'));
    await f.db.run(`UPDATE handlers SET event_name = 'DoNotSort'`);
    expect((await f.sheet('t')).can.insert).toBe(false);
    saved(await f.write('handlers', insert({ table_name: 't', column_name: 'qty', event_name: 'HideByDefault' })));
    expect(columnOf(await f.sheet('t'), 'qty')).toMatchObject({ hidden: true, noSort: true, canInsert: true });
    const handlers = await f.sheet('handlers');
    expect(columnOf(handlers, 'event_name').list?.items).toContainEqual(['Change', 'Change']);
    expect(columnOf(handlers, 'handler_code').code).toBe(true);
  });

  /** On MySQL the administrator also sees the tables of other tests, which come and go. */
  async function limitedUrl(grants: string[]) {
    const user = uniqueName();
    const account = engine === 'mysql' ? `${user}@'127.0.0.1'` : user;
    const granted = grants.map((on) => `GRANT SELECT ON ${on} TO ${account}`);
    await f.db.run(
      [
        `CREATE USER ${account}`,
        ...granted,
        ...(engine === 'postgres' ? [`GRANT USAGE ON SCHEMA public TO ${user}`] : []),
      ].join(';'),
    );
    onTestFinished(() => f.db.run(`${engine === 'postgres' ? `DROP OWNED BY ${user};` : ''} DROP USER ${account}`));
    return Object.assign(new URL(f.db.url), { username: user, password: '' }).href;
  }

  test('loads in the same number of queries from one table as from many', async () => {
    const connections = new Connections(f.engine.home, launchWorker);
    const { profile, secrets } = connections.resolve(
      engine === 'mysql' ? await limitedUrl([`${f.db.name}.*`]) : f.db.url,
    );
    const database = await Database.open(profile, secrets, connections.host);
    onTestFinished(() => database.close());
    const cost = () =>
      database.use(async (session) => {
        const query = vi.fn(session.query);
        const { tables } = await discover(database, { ...session, unlogged: undefined, query });
        return { tables: tables.length, queries: query.mock.calls.length };
      });
    await f.configure(rule('t', 'ProtectRows'));
    const { queries } = await cost();
    for (let n = 0; n < 8; n++) await f.db.run(`CREATE VIEW more${n} AS SELECT * FROM handlers`);
    expect(queries).toBeGreaterThan(1);
    expect(await cost()).toEqual({ tables: 9, queries });
  });

  if (engine !== 'sqlite') {
    test('passes over the tables that a user may not read', async () => {
      await f.configure(rule('t', 'DoNotSelect'), translation('t', 'en', 'Things'));
      const client = await Client.open(f.engine, { url: await limitedUrl(['t', 'translations']) });
      expect((await client.catalog()).warnings).toEqual([]);
      expect((await client.load('t')).description).toMatchObject({ label: 'Things', setup: { warnings: [] } });
    });

    test('is found in another schema', async () => {
      const other = uniqueName();
      await f.db.run(`CREATE SCHEMA ${other}`);
      onTestFinished(() => f.db.run(`DROP SCHEMA ${other} ${engine === 'postgres' ? 'CASCADE' : ''}`));
      await create(
        `${other}.rules`,
        'table_schema table_name column_name event_name handler_name',
        `'${f.db.schema}', 't', 'qty', 'DoNotChange', NULL`,
        `'${other}', 't', 'name', 'DoNotChange', NULL`,
      );
      expect(editable(await f.sheet('t'))).toEqual(['id', 'name', 'kind_id']);
    });
  }

  test('adds objects to the catalog, and hides others', async () => {
    await f.configure(
      entry('log', { type: 'HIDDEN' }),
      entry('mine', { code: 'SELECT 1 AS n' }),
      entry('mine_update', { code: 'UPDATE t SET qty = :n' }),
      entry('web', { type: 'HTTP', code: 'https://example.com/' }),
      rule('kinds', 'DoNotSelect'),
    );
    const shown = (await own()).filter(({ hidden }) => !hidden).map(({ name, type }) => `${name} ${type}`);
    expect(shown.sort()).toEqual(['handlers table', 'mine code', 'objects table', 't table', 'web http']);
    expect((await f.sheet('log')).rows).toEqual([]);
    await expect(f.sheet('kinds')).rejects.toThrow(/does not allow opening.*ID 1/);
  });

  test('saves by a query list first, then by the objects table, and then by names', async () => {
    const logging = (text: string) => `INSERT INTO log (line) VALUES ('${text}')`;
    const way = async (from: Parameters<typeof f.sheet>[0] = 'v') =>
      (await f.sheet(from)).setup.facts.find(({ setting }) => setting === 'Save: update')?.value;
    await f.configure(entry('v', { code: 'SELECT id, qty FROM t' }));
    expect(await way()).toMatch(/(^|\.)t$/);
    await f.configure(entry('v_update', { code: logging('name') }));
    expect(await way()).toBe(logging('name'));
    await f.configure(entry('v', { update: logging('objects') }));
    expect(await way()).toBe(logging('objects'));
    const { queryLists, objects } = await f.configure(
      ['queries', { table_name: 'v', update_procedure: logging('list') }],
      ['queries', { table_name: 't', table_type: 'BASE TABLE' }],
    );
    expect(queryLists.map(({ members }) => members.map((at) => objects[at]?.name))).toEqual([['v', 't']]);
    const from = (list: string) => f.query({ kind: 'object', ...f.object('v'), list: f.object(list) });
    expect([await way(from('queries')), await way(from('another'))]).toEqual([logging('list'), logging('objects')]);
  });

  if (engine === 'postgres')
    test('a list’s name with no schema is that of the default schema', async () => {
      await f.db.run('CREATE SCHEMA IF NOT EXISTS far; CREATE TABLE far.t (a int); CREATE TABLE far.only_far (a int)');
      const { queryLists, objects } = await f.configure(
        ['queries', { table_name: 't' }],
        ['queries', { table_name: 'only_far' }],
      );
      await f.db.run('DROP SCHEMA far CASCADE');
      expect(queryLists[0]?.members.map((at) => `${objects[at]?.schema}.${objects[at]?.name}`)).toEqual([
        'public.t',
        'far.only_far',
      ]);
    });

  test('translates objects, columns, parameters and menu items', async () => {
    const { languages } = await f.configure(
      translation('t', 'de', 'Dinge', 'Alle Dinge'),
      translation('.name', 'de', 'Name überall'),
      translation('t.name', 'de', 'Bezeichnung', 'Hinweis'),
      translation('.qty', 'DE', 'Menge'),
      translation('.id', 'de', 'Nummer'),
      translation('Count', 'de', 'Zählen'),
      translation('t', 'fr', 'Choses'),
      rule('t.id', 'DoNotTranslate'),
      rule('t.qty', 'WhereByDefault'),
      rule('t', 'Actions', { name: 'Count', code: 'SELECT 1' }),
    );
    expect(languages).toEqual(['de', 'fr']);
    expect(await own('de')).toContainEqual(
      expect.objectContaining({ name: 't', label: 'Dinge', comment: 'Alle Dinge' }),
    );
    expect(await f.sheet(f.query('t', {}, { language: 'de-AT' }))).toMatchObject({
      label: 'Dinge',
      columns: [
        { label: 'id' },
        { label: 'Bezeichnung', comment: 'Hinweis' },
        { label: 'Menge' },
        { label: 'kind_id' },
      ],
      parameters: [{ name: 'qty', label: 'Menge' }],
      setup: { handlers: [{ name: 'Count', label: 'Zählen' }] },
    });
    expect((await f.sheet('t')).label).toBe('t');
  });

  test('reads formats, and stores a layout beside the one for Excel', async () => {
    const xml = `<table name="t"><columnFormats><column name="qty" property="NumberFormat" value="0.0" type="String"/></columnFormats></table>`;
    const layout = {
      columns: [
        { name: 'name', hidden: true },
        { name: 'qty', format: '0.00' },
      ],
      frozen: 0,
      criteria: { sort: [], filters: [], search: '' },
      reloadSeconds: 0,
    };
    const store = () => f.engine.api('layout.save', { connection: f.connection, query: f.query('t'), layout });
    const qtyFormat = async () =>
      (await f.sheet('t')).setup.format.layout?.columns.find(({ name }) => name === 'qty')?.format;
    await expect(store()).rejects.toThrow('no formats table');
    await f.configure(
      ['formats', { table_name: 't', table_excel_format_xml: xml }],
      rule('t.qty', 'Format', { code: '[{"formula":">1","format":"color: red"}]' }),
    );
    expect((await f.sheet('t')).setup.format.rules).toMatchObject([{ columns: ['qty'], style: { color: '#ff0000' } }]);
    expect(await qtyFormat()).toBe('0.0');
    await store();
    await store();
    expect(await qtyFormat()).toBe('0.00');
    expect(await f.db.rows('SELECT app, table_excel_format_xml FROM formats ORDER BY id')).toEqual([
      [null, xml],
      ['dbedit', expect.any(String)],
    ]);

    await f.configure(
      rule('t', 'SaveFormat', { name: 'put', code: 'INSERT INTO log (line) VALUES (:excelFormatXML)' }),
      rule('t', 'LoadFormat', { name: 'get', code: 'SELECT line FROM log' }),
    );
    layout.columns[1] = { name: 'qty', format: '0%' };
    await store();
    expect([await qtyFormat(), (await f.logged()).length]).toEqual(['0%', 1]);
  });

  test('reads workbooks', async () => {
    const definition = `Things=t,(Default),False,$B$3,,{"Parameters":{"id":9007199254740993,"qty":null},"WorkbookLanguage":"de"}\r\nkinds\nBad=t,,,,,{`;
    const { workbooks, warnings } = await f.configure(['workbooks', { name: 'Shop.xlsx', definition }]);
    const first = {
      title: 'Things',
      object: { name: 't' },
      list: null,
      parameters: [
        ['id', '9007199254740993'],
        ['qty', null],
      ],
    };
    expect(workbooks).toMatchObject([
      { name: 'Shop', language: 'de', sheets: [first, { title: 'kinds' }, { title: 'Bad' }] },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/workbooks, ID 1: the line “Bad=/)]);
  });

  test('names the tables that refer to one', async () => {
    const referrers = () =>
      f.engine.api('catalog.referrers', { connection: f.connection, object: f.object('kinds'), language: 'de' });
    await f.configure(translation('t', 'de', 'Dinge'));
    expect(await referrers()).toMatchObject([
      { object: { name: 't' }, label: 'Dinge', key: { columns: ['kind_id'], parentColumns: ['id'] } },
    ]);
    await f.configure(rule('t', 'DoNotSelect'));
    expect(await referrers()).toEqual([]);
  });

  test('the SQL log has values, times and errors, and no passwords', async () => {
    await f.sheet(f.query('t', { name: 'fig' }));
    await expect(f.load({ sql: `SELECT nothing, password 'hush' FROM t` })).rejects.toThrow();
    const log = await f.engine.api('log.read', { connection: f.connection });
    expect(log).toContainEqual({
      at: expect.any(Number),
      sql: expect.stringContaining(`'fig'`),
      milliseconds: expect.any(Number),
    });
    expect(log.find(({ error }) => error)?.sql).toContain(`password '***'`);
  });
});
