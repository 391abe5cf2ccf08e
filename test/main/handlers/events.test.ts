import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import readWorkbook from 'read-excel-file/node';
import { describe, expect, test } from 'vitest';
import type { Field } from '../../../common/changes.ts';
import type { HandlerRequest } from '../../../common/query.ts';
import { folderWith } from '../../scripts/folder.ts';
import { ENGINES, uniqueName } from '../../support/databases.ts';
import { columnOf, present, rule, STOCK, useApp } from '../config/app.ts';
import { insert, saved } from '../db/harness.ts';

describe.each(ENGINES)('handlers on %s', (engine) => {
  const f = useApp(engine, { printPdf: async (html) => Buffer.from(html) });
  const requestFor = async (
    name: string,
    row: Record<string, string | null>,
    more: Partial<HandlerRequest> = {},
  ): Promise<HandlerRequest> => ({
    owner: f.object('kinds'),
    handler: present((await f.sheet('kinds')).setup.handlers.find((handler) => handler.name === name)).id,
    event: { row: Object.entries(row), column: 'id', kind: 'number', address: 'A2', position: 2 },
    ...more,
  });
  const prepare = async (...given: Parameters<typeof requestFor>) =>
    f.engine.api('handlers.prepare', {
      task: 'prepare',
      connection: f.connection,
      request: await requestFor(...given),
    });
  const queryOf = async (...given: Parameters<typeof requestFor>) => {
    const { owner, handler } = await requestFor(...given);
    const { inputs } = await prepare(...given);
    const parameters = inputs.flatMap(({ name, value }): Field[] => (value === undefined ? [] : [[name, value]]));
    return { source: { kind: 'handler' as const, owner, handler }, parameters };
  };
  const run = async (...given: Parameters<typeof requestFor>) => f.sheet(await queryOf(...given), { mayWrite: true });

  test('make menus of every type, in their order', async () => {
    const kinds = {
      CODE: 'query',
      HTTP: 'link',
      CMD: 'command',
      MENUSEPARATOR: 'separator',
      REFRESH: 'refresh',
      SELECTSHEET: 'select',
      SHOWSHEETS: 'show',
      HIDESHEETS: 'hide',
      PDF: 'pdf',
      REPORT: 'report',
      MACRO: 'none',
    };
    await f.configure(
      ...Object.keys(kinds).map((type, at) =>
        rule('kinds', 'Actions', {
          name: type,
          type,
          code: 'a, b',
          target: type === 'HTTP' ? '_browser' : 'c;d',
          order: 20 - at,
        }),
      ),
    );
    const { handlers, warnings } = (await f.sheet('kinds')).setup;
    expect([handlers.map(({ kind }) => kind).reverse(), warnings]).toEqual([Object.values(kinds), []]);
    expect(handlers.slice(0, 4)).toMatchObject([
      { disabled: expect.stringContaining('Excel') },
      { sheets: ['c', 'd'] },
      { sheets: ['c', 'd'] },
      { sheets: ['a', 'b'] },
    ]);
    await expect(prepare('MACRO', {})).rejects.toThrow('needs Excel');
  });

  test('keep their event, column and target, and ask first where that is wanted', async () => {
    const code = 'SELECT 1';
    await f.configure(
      rule('kinds', 'Actions', { name: 'a', code, target: '_TaskPane _Transpose' }),
      rule('kinds', 'Actions', { name: 'b', code, target: '_none _reload', confirm: 0 }),
      rule('kinds.name', 'ContextMenu', { name: 'c', code, target: '_popup', confirm: 1 }),
      rule('kinds', 'DoubleClick', { name: 'd', code, target: '_self' }),
      rule('kinds', 'SelectionChange', { name: 'e', code, target: 'Lines _BottomWindow' }),
    );
    expect((await f.sheet('kinds')).setup.handlers).toMatchObject([
      { event: 'Actions', confirm: true, target: { place: 'taskpane', transpose: 'always' } },
      { confirm: false, target: { place: 'none', reload: true } },
      { event: 'ContextMenu', column: 'name', confirm: true, target: { place: 'popup' } },
      { event: 'DoubleClick', confirm: false, target: { place: 'self' } },
      { event: 'SelectionChange', target: { place: 'sheet', name: 'Lines', side: 'bottom' } },
    ]);
  });

  test('take each input from the user, the row, the sheet, a named value or a built-in', async () => {
    await f.configure(
      rule('kinds', 'Actions', {
        name: 'h',
        code: 'SELECT :a AS a, :b AS b, :c AS c, :d AS d, :e=5 AS e, :event_name AS f, :cell_number_value AS g, :table_name AS h',
      }),
      rule('h.e', 'ParameterValues', { type: 'VALUES', code: '5,6' }),
    );
    const all = (from: string, names: string): Field[] => [...names].map((name) => [name, from]);
    const more = {
      given: all('user', 'a'),
      parameters: all('sheet', 'abc'),
      context: { names: all('named', 'abcd') },
      withLists: true,
    };
    const row = { id: '2', a: 'row', b: 'row' };
    expect((await run('h', row, more)).lines).toEqual([
      expect.stringMatching(/^user\|row\|sheet\|named\|5\|Actions\|2\|.*kinds$/),
    ]);
    expect((await prepare('h', row, more)).inputs.slice(1, 5)).toMatchObject([
      { from: 'row' },
      { from: 'parameter' },
      { from: 'name' },
      { list: { items: { length: 3 } } },
    ]);
  });

  test('write only when the user runs them, and name themselves when they fail', async () => {
    await f.configure(
      rule('kinds', 'Actions', {
        name: 'h',
        code: 'UPDATE t SET qty = 9 WHERE id = 1; UPDATE t SET qty = :id WHERE id = 2',
      }),
    );
    await f.sheet(await queryOf('h', { id: '7' }));
    await expect(run('h', { id: '100' })).rejects.toThrow(/^h \(.*handlers, ID 1\)/);
    expect(await f.stored()).toEqual(STOCK);
    await run('h', { id: '7' });
    expect(await f.stored('SELECT qty FROM t ORDER BY id')).toEqual(['9', '7']);
    await f.db.run(`UPDATE handlers SET target_worksheet = '_notransaction'; UPDATE t SET qty = 0`);
    await f.refresh();
    await expect(run('h', { id: '100' })).rejects.toThrow();
    expect(await f.stored('SELECT qty FROM t ORDER BY id')).toEqual(['9', '0']);
  });

  test('a detail shows its master’s rows only, and a new row takes the master’s key', async () => {
    await f.configure(
      rule('kinds', 'SelectionChange', { name: 't', type: 'TABLE' }),
      rule('kinds', 'DoubleClick', { name: 'coded', code: 'SELECT id, name FROM t WHERE kind_id = :id' }),
    );
    const detail = await f.sheet(await queryOf('t', { id: '2', name: 'fruit' }));
    expect([detail.lines, columnOf(detail, 'kind_id').preset]).toEqual([[STOCK[1]], '2']);
    for (const name of ['t', 'coded']) {
      expect((await f.sheet(await queryOf(name, { id: null }))).rows).toEqual([]);
      saved(await f.write(await queryOf(name, { id: '2' }), insert({ name })));
    }
    expect(await f.stored('SELECT name, kind_id FROM t WHERE id > 2 ORDER BY id')).toEqual(['t|2', 'coded|2']);
  });

  test('a drill-down labels its parameter, and never takes the row’s key for a label', async () => {
    await f.db.run(`UPDATE kinds SET name = '7' WHERE id = 1`);
    const code = 'SELECT id, name FROM t WHERE kind_id = :id';
    await f.configure(
      rule('kinds', 'DoubleClick', { name: 'drill', code, target: '_new' }),
      rule('kinds', 'SelectionChange', { name: 'pane', code, target: '_TopWindow' }),
    );
    expect((await run('drill', { id: '2' })).parameters[0]?.list?.items).toContainEqual(['2', 'fruit']);
    expect(await run('drill', { id: '7' })).toMatchObject({ lines: [], parameters: [{ value: '7' }] });
    expect(await run('pane', { id: '2' })).toMatchObject({
      lines: ['2|fig'],
      parameters: [expect.not.objectContaining({ list: expect.anything() })],
    });
  });

  test('a view takes a list of fields', async () => {
    await f.db.run('CREATE VIEW v AS SELECT name, qty, 1 AS id FROM t');
    await f.configure(rule('kinds', 'ContextMenu', { name: 'v', type: 'VIEW', code: 'name,-qty,@id' }));
    expect([(await run('v', { id: '1' })).lines, (await run('v', { id: '2' })).lines]).toEqual([
      ['fig|2', 'saw|1'],
      [],
    ]);
  });

  test('a link encodes its values', async () => {
    await f.configure(
      rule('kinds', 'Actions', { name: 'web', type: 'HTTP', code: 'https://example.com/?q={name}&n={size=9}' }),
      rule('kinds', 'Actions', { name: 'mail', type: 'CMD', code: 'mailto:{name}' }),
    );
    expect(await prepare('web', { name: 'a&b c' })).toMatchObject({
      link: 'https://example.com/?q=a%26b%20c&n=9',
      approved: false,
    });
    expect((await f.sheet('kinds')).setup.handlers[1]).toMatchObject({ kind: 'link', needs: ['name'] });
  });

  test('a command runs only as the very text that was approved', async () => {
    await f.configure(rule('kinds', 'Actions', { name: 'h', type: 'CMD', code: 'echo {name}' }));
    const launch = async (name: string) =>
      f.engine.api('handlers.launch', {
        task: 'launch',
        connection: f.connection,
        request: await requestFor('h', { name }),
      });
    await expect(launch('a; echo $HOME')).rejects.toThrow('not been approved');
    await f.engine.api('handlers.approve', {
      connection: f.connection,
      text: present((await prepare('h', { name: 'a; echo $HOME' })).command),
    });
    expect(await launch('a; echo $HOME')).toEqual({ status: 0, output: 'a; echo $HOME\n' });
    await expect(launch('other')).rejects.toThrow('not been approved');
  });

  test('_saveas writes a whole file, or none', async () => {
    const folder = folderWith({});
    await f.configure(
      rule('kinds', 'Actions', { name: 'good', code: 'SELECT id, name FROM t ORDER BY id' }),
      rule('kinds', 'Actions', { name: 'bad', code: 'SELECT nothing FROM t' }),
    );
    const write = async (name: string) =>
      f.engine.api('handlers.saveAs', {
        task: 'write',
        connection: f.connection,
        query: await queryOf(name, {}),
        target: 'x.csv;Separator=;',
        path: join(folder, name),
      });
    expect(await write('good')).toBe(2);
    await expect(write('bad')).rejects.toThrow(/bad \(.*ID 2/);
    expect(readdirSync(folder)).toEqual(['good']);
    expect(readFileSync(join(folder, 'good'), 'utf8')).toMatch(/id;name\r?\n1;saw\r?\n2;fig/);
  });

  if (engine === 'sqlite') {
    test('a report is a workbook or a PDF', async () => {
      const path = join(folderWith({}), 'report');
      const { columns, rows } = await f.sheet('kinds');
      const sheets = [{ title: '<Kinds>', columns, rows }];
      await f.engine.api('report.write', { path, kind: 'xlsx', sheets });
      expect((await readWorkbook(path))[0]?.data).toEqual([
        ['id', 'name'],
        [1, 'tool'],
        [2, 'fruit'],
      ]);
      await f.engine.api('report.write', { path, kind: 'pdf', sheets });
      expect(readFileSync(path, 'utf8')).toContain('&lt;Kinds&gt;');
    });
    return;
  }

  test('a routine runs by its name, or by a call that lacks arguments', async () => {
    await f.reader(
      'r',
      'kind int, more int',
      'name varchar',
      'SELECT t.name FROM t WHERE t.kind_id = kind AND more IS NULL',
    );
    await f.configure(rule('kinds', 'Actions', { name: 'r', type: 'PROCEDURE' }));
    expect((await run('r', { kind: '2' })).lines).toEqual(['fig']);
    await f.db.run(`UPDATE handlers SET handler_code = '${engine === 'mysql' ? 'CALL' : 'SELECT * FROM'} r(:id)'`);
    await f.refresh();
    expect((await run('r', { id: '1' })).lines).toEqual(['saw']);
  });

  test('one that hangs can be cancelled', async () => {
    await f.configure(
      rule('kinds', 'Actions', { name: 'h', code: engine === 'mysql' ? 'SELECT SLEEP(50)' : 'SELECT pg_sleep(50)' }),
    );
    const query = await queryOf('h', {});
    const running = f.engine.api('rows.open', {
      task: 'hang',
      connection: f.connection,
      ...query,
      criteria: null,
      mayWrite: true,
    });
    const cancelled = expect(running).rejects.toThrow('Cancelled');
    const started = async () =>
      (await f.engine.api('log.read', { connection: f.connection })).some(({ sql }) => /sleep\(50/i.test(sql));
    await expect.poll(started).toBe(true);
    await f.engine.api('task.cancel', { task: 'hang' });
    await cancelled;
    expect((await f.sheet('t')).lines).toEqual(STOCK);
  });

  if (engine === 'postgres') {
    test('the role that a GRANT is for is a name', async () => {
      const name = `${uniqueName()} "x"; --`;
      const quoted = `"${name.replaceAll('"', '""')}"`;
      await f.configure(rule('kinds', 'ContextMenu', { name: 'h', code: 'GRANT SELECT ON t TO @name' }));
      await f.db.run(`CREATE ROLE ${quoted}`);
      try {
        await run('h', { name });
        expect(await f.stored(`SELECT has_table_privilege('${name}', 't', 'SELECT')`)).toEqual(['t']);
      } finally {
        await f.db.run(`DROP OWNED BY ${quoted}; DROP ROLE ${quoted}`);
      }
    });
  }
});
