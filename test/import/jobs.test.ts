import { describe, expect, it } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { faults, importing, numbered } from './support.ts';

describe.each(ENGINES)('importing into %s', (engine) => {
  const { sql, rows, run, preview, plan, tables, open, state } = importing(engine);

  it('publishes a table with inferred types, and every value intact', async () => {
    const text =
      'id,Zip Code,price,day,ok,"a""b",big\n1,007,1.25,2026-01-31,true,"tab\there \\N\nline",12345678901234567890.123\n2,100,-3.75,,false,Zoë 😀,1.001\n';
    const { columns } = await plan('create', 'fresh', text, { key: ['ID'] });
    const big = engine === 'sqlite' ? 'text' : 'decimal(23,3)';
    expect(columns.map(({ type }) => type)).toEqual([
      'integer',
      'text',
      'decimal(18,2)',
      'date',
      'boolean',
      'text',
      big,
    ]);
    expect(await run('create', 'fresh', text, { key: ['ID'] })).toMatchObject({ status: 'imported', inserted: 2 });
    expect(
      await rows(
        'SELECT id, "Zip Code", price, day, CASE WHEN ok THEN 1 ELSE 0 END, "a""b", big FROM fresh ORDER BY 1',
      ),
    ).toEqual([
      '1|007|1.25|2026-01-31|1|tab\there \\N\nline|12345678901234567890.123',
      '2|100|-3.75|NULL|0|Zoë 😀|1.001',
    ]);
    expect((await plan('merge', 'fresh', text)).key).toEqual(['id']);
  });

  it('takes other names and types, and no SQL for a type', async () => {
    const more = {
      map: [
        ['a', 'code'],
        ['c', null],
      ] as [string, string | null][],
      types: [['a', 'text(3)']] as [string, string][],
    };
    expect(faults(await run('create', 'typed', 'a,b,c\n1234,1,x\n', more))).toEqual(
      engine === 'sqlite' ? ['imported'] : ['Line 2, a “1234”: code holds at most 3 characters, and this is 4.'],
    );
    expect(faults(await run('create', 'other', 'a\n1\n', { types: [['a', 'int); DROP TABLE fresh; --']] }))[0]).toMatch(
      /cannot be .*the types are/,
    );
  });

  it('leaves no table behind after a bad row, or a cancel', async () => {
    const before = await tables();
    const text = `id,name\n${numbered(9000, (n) => `${n},n${n}`)}`;
    expect(faults(await run('create', 'never', `${text}17,again\n`, { key: ['id'] }))).toEqual([
      'Line 9002, id “17”: Lines 18 and 9002 have the same id, which must be unique.',
    ]);
    const stop = new AbortController();
    const onProgress = (fraction: number) => fraction > 0.5 && stop.abort();
    expect(faults(await run('create', 'never', text + text.slice(8), { signal: stop.signal, onProgress }))).toEqual([
      'Cancelled.',
    ]);
    expect(await tables()).toEqual(before);
  });

  it('replaces a table only with consent, whole, and never from under a view or a foreign key', async () => {
    await run('create', 'again', 'id\n1\n', { key: ['id'] });
    expect(faults(await run('create', 'again', 'id\n2\n'))[0]).toMatch(/exists already/);
    expect(faults(await run('create', 'again', 'id\n2\n2\n', { replace: true, key: ['id'] }))[0]).toMatch(
      /Lines 2 and 3/,
    );
    expect(await rows('SELECT * FROM again')).toEqual(['1']);
    await run('create', 'again', 'id,note\n2,new\n', { replace: true, key: ['id'] });
    expect(await rows('SELECT * FROM again')).toEqual(['2|new']);
    expect((await tables()).filter((name) => name.startsWith('dbedit'))).toEqual([]);
    await sql(
      'CREATE VIEW onto AS SELECT id FROM again; CREATE TABLE child (id integer, FOREIGN KEY (id) REFERENCES again (id))',
    );
    expect(faults(await run('create', 'again', 'id\n3\n', { replace: true }))[0]).toMatch(
      /would break “child”, “onto”/,
    );
  });

  it('appends by loose names, with NULL, defaults and new numbers for empty cells', async () => {
    await sql(
      `CREATE TABLE people (id AUTO_ID, full_name varchar(20) NOT NULL, city varchar(9) DEFAULT 'Oslo', qty integer NOT NULL DEFAULT 5)`,
    );
    const text = 'ID, Full Name ,CITY,qty,extra\n,Ann,,,x\n1,Bob,Rome,2,x\n7,Cy,,,x\n';
    expect((await plan('append', 'people', text)).columns.at(-1)).toEqual({
      source: 'extra',
      target: null,
      left: 'unmatched',
    });
    expect(await run('append', 'people', text)).toMatchObject({ inserted: 3 });
    await sql(`INSERT INTO people (full_name) VALUES ('Di')`);
    expect(await rows('SELECT * FROM people ORDER BY id')).toEqual([
      '1|Bob|Rome|2',
      '7|Cy|NULL|5',
      '8|Ann|NULL|5',
      '9|Di|Oslo|5',
    ]);
    expect(faults(await run('append', 'people', 'full_name,qty\nEd,1.5\n,1\nFay,many\n'))).toEqual([
      'Line 2, qty “1.5”: qty must be a whole number.',
      'Line 3, full_name (empty): full_name is required.',
      'Line 4, qty “many”: qty must be a whole number.',
    ]);
    expect(faults(await run('append', 'people', 'full_name,qty\nEd,1\n,1\n'))).toEqual([
      'Line 3, full_name (empty): full_name is required.',
    ]);
    expect(faults(await run('append', 'people', 'city,qty\nRome,1\n'))[0]).toMatch(/requires “full_name”/);
  });

  it('names the row that the database refuses, and keeps none', async () => {
    await sql(`CREATE TABLE kinds (id integer PRIMARY KEY); INSERT INTO kinds VALUES (1);
      CREATE TABLE ruled (id integer PRIMARY KEY, kind integer, qty integer, FOREIGN KEY (kind) REFERENCES kinds (id), CONSTRAINT positive CHECK (qty > 0));
      INSERT INTO ruled VALUES (0, 1, 1);
      ${
        {
          postgres: `CREATE FUNCTION veto() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'Unlucky'; END $$;
          CREATE TRIGGER veto BEFORE INSERT ON ruled FOR EACH ROW WHEN (NEW.qty = 13) EXECUTE FUNCTION veto()`,
          mysql: `CREATE TRIGGER veto BEFORE INSERT ON ruled FOR EACH ROW IF NEW.qty = 13 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'Unlucky'; END IF`,
          sqlite: `CREATE TRIGGER veto BEFORE INSERT ON ruled WHEN NEW.qty = 13 BEGIN SELECT RAISE(ROLLBACK, 'Unlucky'); END`,
        }[engine]
      }`);
    const withRow = async (bad: string) =>
      faults(await run('append', 'ruled', `id,kind,qty\n${numbered(300, (n) => (n === 211 ? bad : `${n},1,1`))}`));
    expect(await withRow('0,1,1')).toEqual(['Line 212, id “0”: Another row already has “0” in column id.']);
    expect(await withRow('211,9,1')).toEqual(['Line 212, kind “9”: No row of kinds matches “9” in column kind.']);
    expect((await withRow('211,1,-4'))[0]).toMatch(/^Line 212, qty “-4”: The rule/);
    expect(await withRow('211,1,13')).toEqual(['Line 212, id “211”, kind “1”, qty “13”: Unlucky']);
    expect(await rows('SELECT count(*) FROM ruled')).toEqual(['1']);
  });

  it('stops at a doubt only where it affects a typed column', async () => {
    await sql('CREATE TABLE days (day date, note varchar(20))');
    expect(
      (await plan('append', 'days', 'day,note\n01/02/2026,x\n')).obstacles.map(({ doubt }) => doubt?.option),
    ).toEqual(['dates']);
    expect(faults(await run('append', 'days', 'day,note\n01/02/2026,x\n'))[0]).toContain('01/02/2026');
    await run('append', 'days', 'day,note\n01/02/2026,x\n', { read: { dates: 'dmy' } });
    await run('append', 'days', 'day,note\n2026-03-03,01/02/2026\n');
    expect(faults(await run('append', 'days', 'day,note\n45322,x\n'))[0]).toContain('not a number');
    expect(await rows('SELECT * FROM days ORDER BY 1')).toEqual(['2026-02-01|x', '2026-03-03|01/02/2026']);
  });

  it.each([3, 2500])('takes labels for keys, from a list of %i', async (size) => {
    await sql(`CREATE TABLE makers${size} (id integer PRIMARY KEY, name varchar(20));
      INSERT INTO makers${size} VALUES ${numbered(size, (n) => `(${n}, 'Maker ${n}'),`)} (9001, 'Twin'), (9002, 'Twin');
      CREATE TABLE goods${size} (id integer PRIMARY KEY, maker integer, FOREIGN KEY (maker) REFERENCES makers${size} (id))`);
    await run('append', `goods${size}`, 'id,maker\n1,maker 2\n2,3\n3,\n');
    expect(await rows(`SELECT * FROM goods${size} ORDER BY 1`)).toEqual(['1|2', '2|3', '3|NULL']);
    expect(faults(await run('append', `goods${size}`, 'id,maker\n4,Twin\n5,Nobody\n'))).toEqual([
      'Line 2, maker “Twin”: maker has more than one item with this label. Give its key.',
      'Line 3, maker “Nobody”: maker has no item with this key or label.',
    ]);
    expect(await preview('merge', `goods${size}`, 'id,maker\n1,Maker 1\n')).toMatchObject({
      sample: [{ cells: [{ old: 'Maker 2', value: 'Maker 1' }] }],
    });
  });

  it('previews a merge, and writes only what differs', async () => {
    await sql(`CREATE TABLE prices (id AUTO_ID, sku varchar(9) NOT NULL UNIQUE, price decimal(8,2), note varchar(9), name varchar(9));
      INSERT INTO prices (sku, price, note, name) VALUES ('A', 1.5, 'keep', ''), ('B', 2.25, 'keep', 'b'), ('Z', 9.25, 'keep', 'z');
      CREATE TABLE touched (sku varchar(9));
      ${
        {
          postgres: `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO touched VALUES (NEW.sku); RETURN NEW; END $$;
          CREATE TRIGGER touch AFTER UPDATE ON prices FOR EACH ROW EXECUTE FUNCTION touch()`,
          mysql: 'CREATE TRIGGER touch AFTER UPDATE ON prices FOR EACH ROW INSERT INTO touched VALUES (NEW.sku)',
          sqlite: 'CREATE TRIGGER touch AFTER UPDATE ON prices BEGIN INSERT INTO touched VALUES (NEW.sku); END',
        }[engine]
      }`);
    const text = 'sku,price,name\nA,1.50,\nB,2.75,b\nC,3.25,c\n';
    const counts = { inserted: 1, updated: 1, unchanged: 1 };
    expect(await preview('merge', 'prices', text)).toEqual({
      status: 'checked',
      ...counts,
      sample: [
        { op: 'update', line: 3, key: ['B'], cells: [{ column: 'price', old: '2.25', value: '2.75' }] },
        {
          op: 'insert',
          line: 4,
          key: ['C'],
          cells: [
            { column: 'price', value: '3.25' },
            { column: 'name', value: 'c' },
          ],
        },
      ],
    });
    expect(await run('merge', 'prices', text, { expected: { inserted: 2, updated: 0 } })).toMatchObject({
      status: 'conflict',
    });
    expect(await run('merge', 'prices', text)).toMatchObject(counts);
    expect(await rows(`SELECT sku, price, note FROM prices WHERE sku > 'A' ORDER BY 1`)).toEqual([
      'B|2.75|keep',
      'C|3.25|NULL',
      'Z|9.25|keep',
    ]);
    expect(await rows('SELECT * FROM touched')).toEqual(['B']);
    expect(await run('merge', 'prices', text)).toMatchObject({ inserted: 0, updated: 0, unchanged: 3 });
    expect(faults(await run('merge', 'prices', 'note,price\nkeep,1\n', { key: ['note'] }))[0]).toMatch(
      /^Line 2, note “keep”: More than one row/,
    );
    expect(faults(await run('merge', 'prices', 'id,price\n77,1\n'))).toEqual([
      'Line 2, id “77”: This row is new, and no column of the source goes to “sku”, which a new row needs.',
    ]);
    expect(await run('merge', 'prices', 'id,sku\n,N\n2,BB\n50,M\n')).toMatchObject({ inserted: 2, updated: 1 });
    expect(await rows(`SELECT id, sku FROM prices WHERE sku IN ('BB', 'M', 'N') ORDER BY 1`)).toEqual([
      '2|BB',
      '50|M',
      '51|N',
    ]);
  });

  it('merges thousands by a key of two columns, and names both lines of a repeated key', async () => {
    await sql('CREATE TABLE pairs (a integer, b varchar(5), qty integer, PRIMARY KEY (a, b))');
    const text = (qty: number) => `a,b,qty\n${numbered(2200, (n) => `${n},x,${n % 2 ? qty : 0}`)}`;
    expect(faults(await run('merge', 'pairs', 'a,b,qty\n1,x,1\n2,x,1\n1.0,x,2\n'))).toEqual([
      'Line 4, a “1.0”, b “x”: Lines 2 and 4 have the same key. Keep one of them.',
    ]);
    for (const attempt of [preview, run])
      expect(faults(await attempt('merge', 'pairs', `${text(1)}5,x,9\n`))[0]).toMatch(/Lines 6 and 2202 have/);
    expect(await run('merge', 'pairs', text(1))).toMatchObject({ inserted: 2200 });
    expect(await run('merge', 'pairs', text(2))).toMatchObject({ inserted: 0, updated: 1100, unchanged: 1100 });
    expect(await rows('SELECT sum(qty) FROM pairs')).toEqual(['2200']);
  });

  it('merges a padded key into its row, unless the table has it just so', async () => {
    await sql(`CREATE TABLE padded (code varchar(9) PRIMARY KEY, qty integer);
      INSERT INTO padded VALUES ('007', 0), ('008', 0), (' 008', 0), ('009', 0)`);
    const text = 'code;qty\n" 007 ";1\n" 008";2\n009\u00a0;3\n';
    expect(await run('merge', 'padded', text)).toMatchObject({ inserted: 0, updated: 3 });
    expect(await rows('SELECT * FROM padded ORDER BY qty')).toEqual(['008|0', '007|1', ' 008|2', '009|3']);
    expect(faults(await run('merge', 'padded', 'code;qty\nnew;1\n" new";2\n'))).toEqual([
      'Line 3, code “ new”: Lines 2 and 3 have the same key. Keep one of them.',
    ]);
  });

  it('leaves out the lines that it is told to, if each is one row', async () => {
    await sql('CREATE TABLE offers (code varchar(9) PRIMARY KEY, qty integer)');
    const text = 'code;qty\na;1\nb;ask\na;2\n';
    expect(faults(await run('append', 'offers', text, { skipLines: [2, 3, 9] }))).toEqual([
      'No row starts on line 9. Check the lines to leave out.',
    ]);
    const oneLine = '[{"code": "a", "qty": 1}, {"code": "b", "qty": "ask"}]';
    expect(faults(await run('append', 'offers', oneLine, { skipLines: [1] }))).toEqual([
      'Line 1 has several rows, so it cannot be left out. Correct the source instead.',
    ]);
    expect(await run('merge', 'offers', text, { skipLines: [2, 3] })).toMatchObject({ inserted: 1 });
    expect(await rows('SELECT * FROM offers')).toEqual(['a|2']);
  });

  it('finds every row at fault in one check, whatever is wrong with it and however late it comes', async () => {
    await sql(`CREATE TABLE stocked (code varchar(9) PRIMARY KEY, name varchar(9) NOT NULL, qty integer NOT NULL);
      INSERT INTO stocked VALUES ('a', 'A', 1), ('b', 'B', 1), ('c', 'C', 1)`);
    const text = `code;qty\na;2\nb;ask\nb;\n;3\n${numbered(2100, (n) => `new${n};1`)}a;4\nc;5\n`;
    const skipLines = Array.from({ length: 2104 }, (_, at) => at + 3);
    const refusal = await preview('merge', 'stocked', text);
    expect(refusal).toMatchObject({ lines: skipLines, problems: { length: 20 } });
    expect(faults(refusal).slice(0, 4).join('\n')).toMatch(/must be a .*\n.*is required.*\n.*is empty.*\n.*row is new/);
    expect(await run('merge', 'stocked', text, { skipLines })).toMatchObject({ inserted: 0, updated: 2 });
    expect(await rows('SELECT code, qty FROM stocked ORDER BY code')).toEqual(['a|2', 'b|1', 'c|5']);
  });

  it('refuses a read-only connection', async () => {
    const on = await open(state.db.url, true);
    expect(faults(await run('create', 'nope', 'a\n1\n', { on }))).toEqual(['This connection is set to read-only.']);
  });

  it('obeys the configuration', async () => {
    await sql(`CREATE TABLE handlers (table_schema text, table_name text, column_name text, event_name text, handler_schema text,
        handler_name text, handler_type text, handler_code text, target_worksheet text, menu_order integer, edit_parameters integer);
      CREATE TABLE guarded (id AUTO_ID, cost integer, size varchar(5), qty integer); CREATE TABLE fixed (id integer PRIMARY KEY, qty integer);
      CREATE TABLE audit (id integer, qty integer); INSERT INTO guarded VALUES (1, 10, 'S', 1); INSERT INTO fixed VALUES (1, 1);
      INSERT INTO handlers (table_name, column_name, event_name, handler_type, handler_code) VALUES
        ('guarded', 'cost', 'DoNotChange', 'ATTRIBUTE', NULL), ('guarded', 'size', 'ValidationList', 'VALUES', 'S,M'),
        ('fixed', NULL, 'ProtectRows', 'ATTRIBUTE', NULL), ('fixed', 'qty', 'Change', 'CODE', 'INSERT INTO audit VALUES (:id, :qty)')`);
    const on = await open(state.db.url);
    expect(faults(await run('merge', 'guarded', 'id,cost\n1,11\n', { on }))).toEqual([
      'Line 2, cost “11”: cost is read-only.',
    ]);
    for (const attempt of [preview, run])
      expect(faults(await attempt('append', 'guarded', 'id,size\n2,S\n3,XL\n', { on }))).toEqual([
        'Line 3, size “XL”: size “XL” is not in its list.',
      ]);
    expect(await run('merge', 'guarded', 'id,cost,size\n1,10,M\n5,,S\n', { on })).toMatchObject({
      inserted: 1,
      updated: 1,
    });
    await sql('INSERT INTO guarded (qty) VALUES (9)');
    expect(await rows('SELECT * FROM guarded ORDER BY 1')).toEqual(['1|10|M|1', '5|NULL|S|NULL', '6|NULL|NULL|9']);
    expect(await run('merge', 'guarded', 'id,cost\n1,10\n', { on })).toMatchObject({
      status: 'imported',
      unchanged: 1,
    });
    expect(faults(await run('append', 'fixed', 'id,qty\n2,2\n', { on }))).toEqual(['Rows cannot be added to fixed.']);
    expect(faults(await run('create', 'fixed', 'id,qty\n2,2\n', { on, replace: true }))[0]).toMatch(
      /configuration has rules/,
    );
    expect(await run('merge', 'fixed', 'id,qty\n1,4\n', { on })).toMatchObject({ updated: 1 });
    expect(await rows('SELECT * FROM audit')).toEqual(['1|4']);
  });

  it('saves through configured SQL', async () => {
    await sql(`CREATE TABLE objects (table_schema text, table_name text, table_type text, table_code text, insert_object text, update_object text, delete_object text);
      CREATE TABLE stock (id integer PRIMARY KEY, qty integer, how varchar(9)); INSERT INTO stock VALUES (1, 1, NULL), (2, 2, NULL);
      INSERT INTO objects VALUES (${state.db.schema ? `'${state.db.schema}'` : 'NULL'}, 'coded', 'CODE', 'SELECT id, qty FROM stock', 'INSERT INTO stock VALUES (:id, :qty, ''added'')',
        'UPDATE stock SET qty = :qty, how = ''changed'' WHERE id = :id', 'DELETE FROM stock WHERE id = :id')`);
    const on = await open(state.db.url);
    expect(await run('merge', 'coded', 'id,qty\n1,1\n2,5\n3,3\n', { on })).toMatchObject({
      inserted: 1,
      updated: 1,
      unchanged: 1,
    });
    expect(await rows('SELECT * FROM stock ORDER BY 1')).toEqual(['1|1|NULL', '2|5|changed', '3|3|added']);
  });
});
