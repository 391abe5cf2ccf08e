import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import readWorkbook from 'read-excel-file/node';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { configure, entry, rule, SHOP, translation } from '../main/config/app.ts';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson } from '../support/cli.ts';
import { createDatabase, ENGINES, type TestDatabase } from '../support/databases.ts';

describe.each(ENGINES)('commands on a configured %s database', (engine) => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createDatabase(engine);
    await db.run(`${SHOP(db)}; INSERT INTO kinds VALUES (3, 'twin'), (4, 'twin')`);
    await configure(db, [
      entry('of_kind', { code: 'SELECT id, name, kind_id FROM t WHERE kind_id = :kind' }),
      translation('t', 'de', 'Dinge'),
      translation('.qty', 'de', 'Menge'),
      translation('Show', 'de', 'Zeigen'),
      rule('t', 'ContextMenu', {
        name: 'Show',
        code: 'SELECT :name AS name, :cell_value AS cell, :more AS more',
        target: '_popup _transpose',
      }),
      rule('t', 'Actions', { name: 'Web', type: 'HTTP', code: 'https://example.com/{name}' }),
      rule('t', 'Actions', { name: 'Touch', type: 'CMD', code: 'touch {name}' }),
      rule('t', 'Actions', { name: 'Export', code: 'SELECT name FROM kinds WHERE id = 1', target: '_saveas out.csv' }),
      rule('t', 'Actions', { name: 'Report', type: 'REPORT', target: 't, kinds' }),
      rule('t', 'Actions', { name: 'Macro', type: 'MACRO', code: 'Go' }),
    ]);
  });
  afterAll(() => db.drop());

  test('run completes the row from its key, and finds an item by its label', async () => {
    const options = ['--row', '{"id":1}', '--column', 'qty', '--param', 'more=x', '--lang', 'de'];
    expect(await dbeditJson(['run', db.url, 't', 'Zeigen', ...options])).toMatchObject({
      target: '_popup _transpose',
      rows: [
        ['name', 'saw'],
        ['cell', '1'],
        ['more', 'x'],
      ],
    });
  });

  test('in run, a stated parameter outranks a value that was only looked up', async () => {
    const name = async (row: string) =>
      (await dbeditJson(['run', db.url, 't', 'Show', '--row', row, '--param', 'name=given'])).rows[0][1];
    expect([await name('{"id":1}'), await name('{"id":1,"name":"saw"}')]).toEqual(['given', 'saw']);
  });

  test('apply takes labels, in cells and in parameters', async () => {
    const input = '{"insert":[{"set":{"name":"preset"}},{"set":{"name":"stated","kind_id":"Tool"}}]}';
    expect(await dbeditJson(['apply', db.url, 'of_kind', '-', '--param', 'kind=fruit'], { input })).toMatchObject({
      inserted: 2,
    });
    expect(await db.rows('SELECT name, kind_id FROM t WHERE id > 2 ORDER BY id')).toEqual([
      ['preset', '2'],
      ['stated', '1'],
    ]);
  });

  // The rest is the same on every engine.
  if (engine !== 'sqlite') return;

  test('apply refuses a label that names two items', async () => {
    const result = await dbedit(['apply', db.url, 't', '-'], { input: '{"insert":[{"set":{"kind_id":"twin"}}]}' });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('more than one item') });
  });

  test('--lang picks the labels', async () => {
    expect(await dbeditJson(['list', db.url, '--lang', 'de'])).toContainEqual({
      schema: null,
      name: 't',
      type: 'table',
      label: 'Dinge',
    });
    expect(await dbeditJson(['describe', db.url, 't', '--lang', 'de'])).toMatchObject({
      label: 'Dinge',
      columns: [{}, {}, { label: 'Menge' }, { list: expect.arrayContaining([{ value: '2', label: 'fruit' }]) }],
      contextMenu: [{ name: 'Show', label: 'Zeigen' }],
    });
  });

  test('run prints a link, and refuses a macro and an unknown item', async () => {
    expect(await dbeditJson(['run', db.url, 't', 'Web', '--row', '{"name":"a/b"}'])).toEqual({
      target: null,
      url: 'https://example.com/a%2Fb',
    });
    expect(await dbedit(['run', db.url, 't', 'Macro'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Excel'),
    });
    expect(await dbedit(['run', db.url, 't', 'Nope'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('“Web”'),
    });
  });

  test('run needs --trust for a command or a file', async () => {
    const cwd = folderWith({});
    const run = (item: string, ...more: string[]) =>
      dbedit(['run', db.url, 't', item, '--row', '{"name":"a; b"}', ...more], { cwd });
    const items = ['Touch', 'Export', 'Report'];
    for (const item of items)
      expect(await run(item)).toMatchObject({ status: 1, stderr: expect.stringContaining('--trust') });
    expect(readdirSync(cwd)).toEqual([]);
    for (const item of items) expect(await run(item, '--trust')).toMatchObject({ status: 0 });
    expect(readdirSync(cwd).sort()).toEqual(['Report.xlsx', 'a; b', 'out.csv']);
    expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toMatch(/name\r?\ntool/);
    const sheets = await readWorkbook(join(cwd, 'Report.xlsx'));
    expect(sheets.map(({ data }) => data[1])).toEqual([
      [1, 'saw', 1, 'tool'],
      [1, 'tool'],
    ]);
  });

  test('run never writes over the database', async () => {
    for (const item of ['Export', 'Report'])
      expect(await dbedit(['run', db.url, 't', item, '--trust', '--out', db.url])).toMatchObject({ status: 2 });
    expect(readFileSync(db.url, 'latin1')).toMatch(/^SQLite format/);
  });

  test('query writes a workbook', async () => {
    const cwd = folderWith({});
    expect(
      await dbedit(['query', db.url, 'kinds', '--param', 'id=2', '--format', 'xlsx', '--out', 'k.xlsx'], { cwd }),
    ).toMatchObject({ status: 0 });
    expect((await readWorkbook(join(cwd, 'k.xlsx')))[0]?.data).toEqual([
      ['id', 'name'],
      [2, 'fruit'],
    ]);
  });

  test('framework installs, and removes tables that hold rows only when told to', async () => {
    const empty = await createDatabase('sqlite');
    onTestFinished(() => empty.drop());
    expect((await dbeditJson(['framework', 'install', empty.url])).created).toContain('handlers');
    await empty.run(`INSERT INTO handlers (TABLE_NAME, EVENT_NAME) VALUES ('t', 'ProtectRows')`);
    expect(await dbedit(['framework', 'remove', empty.url])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('in handlers'),
    });
    expect((await dbeditJson(['framework', 'remove', empty.url, '--yes'])).removed).toContain('handlers');
    expect(await empty.rows(`SELECT name FROM sqlite_schema WHERE name NOT LIKE 'sqlite%'`)).toEqual([]);
  });
});
