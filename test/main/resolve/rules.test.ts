import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { columnOf, editable, entry, rule, STOCK, useApp } from '../config/app.ts';
import { insert, refusal, remove, saved, update } from '../db/harness.ts';

describe.each(ENGINES)('rules on %s', (engine) => {
  const f = useApp(engine);

  test('the engine enforces those for columns', async () => {
    await f.configure(rule('t.name', 'DoNotChange'), rule('t.qty', 'DoNotSave'), rule('t.kind_id', 'DoNotSelect'));
    expect((await f.sheet('t')).lines).toEqual(['1|saw|1', '2|fig|2']);
    for (const column of ['name', 'qty', 'kind_id']) {
      for (const change of [update({ id: '1' }, { [column]: '2' }), insert({ [column]: '2' })])
        expect(refusal(await f.save('t', change))?.columns).toEqual([column]);
    }
    expect(await f.stored()).toEqual(STOCK);
  });

  test.each(['DoNotChange', 'DoNotSave'])('%s for a table makes it read-only, and says why', async (event) => {
    await f.configure(rule('t', event));
    expect((await f.sheet('t')).readOnlyReason).toContain('handlers, ID 1');
    for (const change of [update({ id: '1' }, { qty: '2' }), insert({}), remove({ id: '1' })])
      expect(refusal(await f.save('t', change))?.code).toBe('denied');
  });

  test('ProtectRows leaves only cells to edit', async () => {
    await f.configure(rule('t', 'ProtectRows'));
    for (const change of [insert({}), remove({ id: '1' })])
      expect(refusal(await f.save('t', change))?.code).toBe('denied');
    expect(saved(await f.save('t', update({ id: '1' }, { qty: '5' }))).sets[0]?.rows).toEqual([['1', 'saw', '5', '1']]);
  });

  test('a window gets a key that may not be selected, hidden', async () => {
    await f.configure(rule('t.id', 'DoNotSelect'));
    expect(columnOf(await f.sheet(f.query('t', {}, { interactive: true })), 'id').hidden).toBe(true);
    expect((await f.sheet('t')).readOnlyReason).toContain('does not show id');
  });

  test('marks and types reach the columns', async () => {
    const kinds = {
      Bit: 'boolean',
      Boolean: 'boolean',
      Date: 'date',
      DateTime: 'datetime',
      DateTimeOffset: 'datetime',
      Double: 'float',
      Int: 'integer',
      Guid: 'uuid',
      String: 'text',
      Time: 'time',
      TimeSpan: 'time',
      Binary: 'bytes',
      Binary16: 'bytes',
    };
    await f.configure(
      entry('q', { code: `SELECT ${Object.keys(kinds).map((_, at) => `NULL AS c${at}`)}` }),
      ...Object.keys(kinds).map((type, at) => rule(`q.c${at}`, `DataType${type}`)),
      ...['HideByDefault', 'DoNotSort', 'AddHyperlinks'].map((event) => rule('t.name', event)),
    );
    expect((await f.sheet('q')).columns.map(({ type }) => type.kind)).toEqual(Object.values(kinds));
    const sheet = await f.sheet('t');
    expect(sheet.columns.slice(1, 3)).toMatchObject([
      { hidden: true, noSort: true, link: true },
      { hidden: undefined, noSort: undefined },
    ]);
  });

  test('DefaultListObject picks the sheet that a workbook opens on', async () => {
    const { workbooks } = await f.configure(rule('t', 'DefaultListObject'), [
      'workbooks',
      { name: 'Shop', definition: 'kinds\nt' },
    ]);
    expect(workbooks[0]?.sheets.map(({ preferred }) => preferred)).toEqual([undefined, true]);
  });

  test('a checkbox over another type saves 1 and 0, whatever spelling it read', async () => {
    await f.db.run(`UPDATE t SET name = 'Y'`);
    await f.configure(rule('t.qty', 'BitColumn'), rule('t.name', 'DataTypeBoolean'));
    saved(await f.write('t', update({ id: '1', qty: '1', name: 'Y' }, { qty: '0', name: '0' })));
    expect((await f.stored())[0]).toBe('1|0|0|1');
  });

  test('0 in the state column deletes a row', async () => {
    await f.configure(rule('t', 'AddStateColumn'));
    expect((await f.sheet('t')).lines).toEqual(STOCK.map((line) => `${line}|1`));
    expect(refusal(await f.write('t', insert({ _State_: '0' })))?.message).toContain('no state');
    const result = await f.write(
      't',
      update({ id: '1', _State_: '1' }, { _State_: '0' }),
      insert({ name: 'new', _State_: '1' }),
    );
    expect(result).toMatchObject({ inserted: 1, updated: 0, deleted: 1 });
    expect(await f.stored('SELECT name FROM t ORDER BY id')).toEqual(['fig', 'new']);
  });

  test('UpdateEntireRow writes the other cells as they now are', async () => {
    const sets = [f.set('t', [update({ id: '1', qty: '1' }, { qty: '5' })])];
    const sql = async () => (await f.engine.api('save.preview', { task: 'p', connection: f.connection, sets })).sql;
    await f.configure(rule('t', 'UpdateEntireRow'));
    await f.db.run(`UPDATE t SET name = 'theirs'`);
    expect(await sql()).toContain(`'theirs'`);
    await f.configure(rule('t', 'UpdateChangedCellsOnly'));
    expect(await sql()).not.toContain(`'theirs'`);
  });

  test('DynamicColumns renames and hides', async () => {
    await f.configure(
      rule('t', 'DynamicColumns', {
        name: 'd',
        code: `SELECT 'QTY', :data_language, NULL UNION ALL SELECT 'name', NULL, 0`,
      }),
    );
    expect((await f.sheet('t')).columns.slice(1, 3)).toMatchObject([
      { label: 'name', hidden: true },
      { label: 'en', hidden: undefined },
    ]);
  });

  test('a table of pairs is edited by ticks, once one side is chosen', async () => {
    await f.db.run(`CREATE TABLE pairs (thing int, kind int, PRIMARY KEY (thing, kind),
      FOREIGN KEY (thing) REFERENCES t (id), FOREIGN KEY (kind) REFERENCES kinds (id)); INSERT INTO pairs VALUES (1, 1), (2, 1)`);
    const chosen = f.query('pairs', { thing: '1' });
    const tick = (kind: string, from: string, to: string) =>
      update({ thing: '1', kind, _State_: from }, { _State_: to });
    expect([(await f.sheet('pairs')).lines, (await f.sheet(chosen)).lines]).toEqual([
      ['1|1', '2|1'],
      ['1|1|1', '1|2|0'],
    ]);
    expect(await f.write(chosen, tick('1', '1', '0'), tick('2', '0', '1'))).toMatchObject({ inserted: 1, deleted: 1 });
    expect(await f.stored('SELECT * FROM pairs ORDER BY 1')).toEqual(['1|2', '2|1']);
    await f.configure(rule('pairs', 'DoNotAddManyToMany'));
    expect((await f.sheet(chosen)).lines).toEqual(['1|2']);
  });

  test('ManyToMany marks the sides of a table that has a key of its own', async () => {
    await f.db.run(`CREATE TABLE pairs (id ${f.db.autoId}, thing int, kind int,
      FOREIGN KEY (thing) REFERENCES t (id), FOREIGN KEY (kind) REFERENCES kinds (id)); INSERT INTO pairs (thing, kind) VALUES (1, 1)`);
    await f.configure(rule('pairs.thing', 'ManyToMany'), rule('pairs.kind', 'ManyToMany'));
    const ticks = [
      update({ thing: '1', kind: '1' }, { _State_: '0' }),
      update({ thing: '2', kind: '1' }, { _State_: '1' }),
    ];
    saved(await f.write(f.query('pairs', { kind: '1' }), ...ticks));
    expect(await f.stored('SELECT thing, kind FROM pairs')).toEqual(['2|1']);
  });

  test('RegEx splits one cell into rows, and a bad pattern leaves it whole', async () => {
    const code = `SELECT 'a=1;b=2' AS s`;
    await f.configure(
      entry('q', { code }),
      entry('bad', { code }),
      rule('q', 'RegEx', { code: '(?<key>\\w)=(?<value>\\d)' }),
      rule('bad', 'RegEx', { code: '(' }),
    );
    expect(await f.sheet('q')).toMatchObject({ columns: [{ name: 'key' }, { name: 'value' }], lines: ['a|1', 'b|2'] });
    expect(await f.sheet('bad')).toMatchObject({
      lines: ['a=1;b=2'],
      setup: { warnings: [expect.stringContaining('ID 2')] },
    });
  });

  test('a JsonForm is a cross-table, which saves cell by cell', async () => {
    const form = `{"rows":[{"r":1,"name":"One"}],"columns":[{"c":7,"name":"Jan"},{"c":8,"name":"Feb"}],"cells":[{"r":1,"c":8,"value":9007199254740993}]}`;
    await f.configure(
      entry('q', {
        code: `SELECT '${form}' AS form`,
        update: `INSERT INTO log (line) VALUES (concat(:r, ' ', :c, ' ', :value))`,
      }),
      rule('q', 'JsonForm'),
    );
    const sheet = await f.sheet('q');
    expect([sheet.lines, editable(sheet)]).toEqual([['1|One|NULL|9007199254740993'], ['Jan', 'Feb']]);
    expect(await f.write('q', update({ r: '1', Jan: '4' }, { Jan: '5' }))).toMatchObject({ status: 'conflict' });
    saved(await f.write('q', update({ r: '1', Jan: null }, { Jan: '5', Feb: '6' })));
    expect(await f.logged()).toEqual(['1 7 5', '1 8 6']);
  });
});
