import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { entry, rule, STOCK, useApp } from '../config/app.ts';

describe.each(ENGINES)('parameters on %s', (engine) => {
  const f = useApp(engine);
  const lines = async (...query: Parameters<typeof f.query>) => (await f.sheet(f.query(...query))).lines;

  test('come from the bar, a named value, DefaultValue and the code, in that order', async () => {
    await f.configure(
      entry('q', {
        code: `SELECT :a=code AS a, :b=code AS b, :c=code AS c, :d='it''s' AS d, :e AS e, ':f' AS f /* :g */`,
      }),
      ...[...'abc'].map((name) => rule(`q.${name}`, 'DefaultValue', { type: 'ATTRIBUTE', code: 'row' })),
    );
    const sheet = await f.sheet(
      f.query(
        'q',
        { A: 'bar' },
        {
          names: [
            ['a', 'named'],
            ['b', 'named'],
          ],
        },
      ),
    );
    expect(sheet.lines).toEqual([`bar|named|row|it's|NULL|:f`]);
    expect(sheet.parameters.map(({ name }) => name)).toEqual([...'abcde']);
    expect(await lines('q', { c: null, d: null })).toEqual(['row|row|NULL|NULL|NULL|:f']);
  });

  test('stay text whatever they hold', async () => {
    await f.configure(entry('q', { code: 'SELECT :v AS v, (SELECT count(*) FROM t WHERE name=:v) AS n' }));
    for (const v of [`'; DELETE FROM t; --`, `\\' OR 1=1 --`, '$1 ? :v @v $$', '007', '"`\n/*', '日本😀']) {
      expect((await f.sheet(f.query('q', { v }))).rows).toEqual([[v, '0']]);
      expect(await lines('t', { name: v })).toEqual([]);
    }
    expect(await f.stored()).toEqual(STOCK);
  });

  test('are typed by a rule or by their column, and checked', async () => {
    await f.configure(
      entry('q', { code: 'SELECT id FROM t WHERE qty = :wanted AND 5 -:less > 5 LIMIT :most=9' }),
      rule('q.less', 'DataTypeInt'),
    );
    const sheet = await f.sheet(f.query('q', { wanted: '2', less: '-1' }));
    expect(sheet).toMatchObject({
      lines: ['2'],
      parameters: [{ type: { kind: 'integer' } }, { type: { kind: 'integer' } }, { value: '9' }],
    });
    await expect(lines('q', { less: '1 OR 1' })).rejects.toThrow('The parameter less');
  });

  test('have built-in values, which get no control', async () => {
    const names =
      'workbook_name WorkbookPath sheet_name DataLanguage table_name savetodb_version transaction_id transaction_start_time MergeDate windows_user_name cell_value';
    await f.configure(entry('q', { code: `SELECT ${names.split(' ').map((name, at) => `:${name} AS c${at}`)}` }));
    const sheet = await f.sheet(f.query('q', {}, { workbook: '/books/shop.dbedit', sheet: 'One', language: 'de' }));
    const time = expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d/);
    expect(sheet.parameters).toEqual([]);
    expect(sheet.rows).toEqual([
      [
        'shop.dbedit',
        '/books',
        'One',
        'de',
        expect.stringMatching(/(^|\.)q$/),
        '10.0',
        expect.stringMatching(/^[\da-f-]{36}$/),
        time,
        time,
        expect.any(String),
        null,
      ],
    ]);
  });

  test('filter a table, unless they are empty', async () => {
    await f.db.run(
      `CREATE TABLE odd (table_name varchar(9), "unit price" int); INSERT INTO odd VALUES ('a', 1), ('b', 2)`,
    );
    await f.configure(
      rule('t.kind_id', 'WhereByDefault'),
      rule('odd.table_name', 'WhereByDefault'),
      rule('t.kind_id', 'SyncParameter', { name: 'kinds' }),
    );
    expect(await lines('t', { kind_id: null })).toEqual(STOCK);
    expect(await f.sheet(f.query('t', { kind_id: 'Fruit' }))).toMatchObject({
      lines: [STOCK[1]],
      parameters: [{ field: 'kind_id', value: '2', sync: [f.object('kinds')] }],
    });
    expect(await lines({ kind: 'object', ...f.object('t'), exact: true }, { kind_id: null })).toEqual([]);
    expect(await lines('odd')).toEqual(['a|1', 'b|2']);
    expect(await lines('odd', { unit_x0020_price: '2' })).toEqual(['b|2']);
  });

  test('make a period, whose last day counts whole', async () => {
    await f.db.run(`CREATE TABLE e (id int PRIMARY KEY, at ${engine === 'postgres' ? 'timestamp' : 'datetime'});
      INSERT INTO e VALUES (1, '2024-02-29 23:59:59'), (2, '2024-03-01'), (3, '2024-03-31 23:59:59'), (4, '2024-04-01')`);
    await f.configure(
      rule('e.at', 'SelectPeriod', { target: 'HideWeeks' }),
      entry('q', { code: 'SELECT id FROM e WHERE at >= :first AND at < :last ORDER BY id' }),
      rule('q.first', 'SelectPeriod', { target: 'last HideYears' }),
    );
    const table = await f.sheet(f.query('e', { at_from: '2024-03-01', at_to: '2024-03-31' }));
    expect(table.rows.map(([id]) => id)).toEqual(['2', '3']);
    expect(table.parameters[0]?.period).toEqual({ end: 'at_to', hide: ['weeks'] });
    expect(await f.sheet(f.query('q', { first: '2024-03-01', last: '2024-03-02' }))).toMatchObject({
      lines: ['2'],
      parameters: [{ period: { end: 'last', hide: ['years'] } }, { type: { kind: 'date' } }],
    });
  });

  test('have lists, which may depend on each other', async () => {
    await f.configure(
      entry('q', { code: 'SELECT :kind AS a, :thing AS b, :plain AS c, :kept AS d' }),
      rule('q.kind', 'ParameterValues', { name: 'kinds', type: 'TABLE', code: 'id,+name', target: '_NotNull' }),
      rule('q.thing', 'ParameterValues', { name: 'things', code: 'SELECT id, name FROM t WHERE kind_id = :kind' }),
      rule('q.plain', 'ParameterValues', { type: 'VALUES', code: 'x;y' }),
      rule('q.kept', 'ParameterValues', { type: 'VALUES', code: 'x,y', target: '_KeepNull' }),
    );
    const bar = async (given: Record<string, string>, interactive = true) =>
      (
        await f.engine.api('query.parameters', {
          connection: f.connection,
          query: f.query('q', given, { interactive }),
        })
      ).map(({ value, list }) => [value ?? null, list?.items.map(([, label]) => label).join()]);
    expect(await bar({})).toEqual([
      ['2', 'fruit,tool'],
      [null, ',fig'],
      [null, ',x,y'],
      ['x', 'x,y'],
    ]);
    expect((await bar({ kind: 'tool', thing: '2' })).slice(0, 2)).toEqual([
      ['1', 'fruit,tool'],
      [null, ',saw'],
    ]);
    expect((await bar({}, false)).map(([value]) => value)).toEqual([null, null, null, null]);
  });

  if (engine === 'sqlite') return;

  test('reach a routine, whose rows make a sheet', async () => {
    await f.reader('r', 'kind int', 'id int, name varchar', 'SELECT t.id, t.name FROM t WHERE t.kind_id = kind');
    expect(await f.sheet(f.query('r', { kind: 'fruit' }))).toMatchObject({
      lines: ['2|fig'],
      parameters: [{ name: 'kind', type: { kind: 'integer' }, value: '2' }],
    });
  });

  test('opening a routine that nobody has listed changes nothing', async () => {
    await f.procedure('wipe', '', 'DELETE FROM t');
    const outcome = await f.sheet('wipe').then(
      ({ lines }) => lines.join(),
      ({ message }) => message,
    );
    expect(outcome).toMatch(engine === 'mysql' ? /wipe changes data/ : /^$/);
    expect(await f.stored()).toEqual(STOCK);
  });

  if (engine === 'postgres') {
    test('a function gives a set or a cursor, and keeps its own defaults', async () => {
      await f.db.run(`
        CREATE FUNCTION some_rows (least_qty int = 1 + 1, word text = 'fig') RETURNS SETOF t LANGUAGE sql
          AS 'SELECT * FROM t WHERE qty >= least_qty OR name = word ORDER BY id';
        CREATE FUNCTION by_cursor (c refcursor, wanted int) RETURNS refcursor LANGUAGE plpgsql
          AS 'BEGIN OPEN c FOR SELECT id, name FROM t WHERE id = wanted; RETURN c; END';
        CREATE PROCEDURE by_call (INOUT c refcursor) LANGUAGE plpgsql AS 'BEGIN OPEN c FOR SELECT 7; END'`);
      expect([await lines('some_rows'), await lines('some_rows', { word: 'saw' })]).toEqual([[STOCK[1]], STOCK]);
      expect(await f.sheet(f.query('by_cursor', { wanted: '1' }))).toMatchObject({
        lines: ['1|saw'],
        parameters: [{ name: 'wanted' }],
        setup: { saving: { mode: 'table' } },
      });
      expect(await lines('by_call')).toEqual(['7']);
    });
  } else {
    test('a procedure gives its first result, and @name stays a variable', async () => {
      await f.procedure('two', '', 'SELECT 1 AS a; SELECT 2 AS b, 3 AS c');
      await f.configure(entry('q', { code: 'SET @x = :n; SELECT @x + 1 AS n' }));
      expect([await lines('two'), await lines('q', { n: '4' })]).toEqual([['1'], ['5']]);
    });
  }
});
