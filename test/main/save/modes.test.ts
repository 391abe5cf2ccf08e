import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { editable, entry, rule, STOCK, translation, useApp } from '../config/app.ts';
import { insert, refusal, remove, saved, update } from '../db/harness.ts';

const SELECT = 'SELECT t.id, t.name, t.qty FROM t ORDER BY t.id';
const JOINED = 'SELECT t.id, t.name, t.qty FROM t LEFT JOIN kinds k ON k.id = t.kind_id ORDER BY t.id';
const INSERT = 'INSERT INTO t (name, qty) VALUES (:name, :qty)';
const UPDATE = 'UPDATE t SET name = :name, qty = :qty WHERE t.id = :id';
const DELETE = 'DELETE FROM t WHERE t.id = :id';
const ROW = 'id int, name varchar(20), qty int';
const bare = (sql: string) => sql.replaceAll(':', '');
const logging = (...parts: string[]) => `INSERT INTO log (line) VALUES (concat_ws(' ', ${parts}))`;

describe.each(ENGINES)('saving on %s', (engine) => {
  const f = useApp(engine);
  const reader = (select = JOINED) => f.reader('v', '', 'id int, name varchar, qty int', select);
  const threeRoutines = async () => {
    await f.procedure('v_insert', 'name varchar(20), qty int', bare(INSERT));
    await f.procedure(
      'v_update',
      ROW,
      bare(UPDATE).replace('SET name = name, qty', engine === 'mysql' ? 'SET t.name = name, t.qty' : '$&'),
    );
    await f.procedure('v_delete', 'id int', bare(DELETE));
  };
  const modes: [name: string, mode: string, setUp: () => Promise<unknown>][] = [
    ['a stated table', 'table', () => f.configure(entry('v', { code: JOINED, all: 't' }))],
    [
      'a stated table behind a view',
      'table',
      () => f.db.run(`CREATE VIEW v AS ${JOINED}`).then(() => f.configure(entry('v', { all: 't' }))),
    ],
    ['a detected table', 'table', () => f.configure(entry('v', { code: SELECT }))],
    [
      'SQL for each operation',
      'code',
      () => f.configure(entry('v', { code: JOINED, insert: INSERT, update: UPDATE, remove: DELETE })),
    ],
  ];
  if (engine !== 'sqlite')
    modes.push(
      ['a table detected in a routine', 'table', () => reader(SELECT)],
      ['three routines', 'routines', () => reader().then(threeRoutines)],
      [
        'one routine',
        'routine',
        async () => {
          await reader();
          await threeRoutines();
          await f.procedure(
            'any_edit',
            `edit_action varchar(9), ${ROW}`,
            `IF edit_action = 'INSERT' THEN CALL v_insert(name, qty); ELSEIF edit_action = 'UPDATE' THEN CALL v_update(id, name, qty); ELSE CALL v_delete(id); END IF`,
          );
          await f.configure(entry('v', { type: 'PROCEDURE', update: 'any_edit' }));
        },
      ],
    );

  describe.each(modes)('by %s', (_, mode, setUp) => {
    const changes = [
      update({ id: '1', qty: '1' }, { qty: '5' }),
      remove({ id: '2' }),
      insert({ name: `it's \\ :id`, qty: '3' }),
    ];
    const stock = () => f.stored('SELECT name, qty FROM t ORDER BY id');

    test('writes all or nothing, finds conflicts, and keeps what others changed', async () => {
      await setUp();
      expect(await f.sheet('v')).toMatchObject({ key: ['id'], setup: { saving: { mode }, warnings: [] } });
      expect(refusal(await f.write('v', ...changes, insert({ qty: '100' })))).toMatchObject({
        code: 'check',
        at: { change: 3 },
      });
      expect(
        await f.write('v', update({ id: '1', qty: '9' }, { qty: '5' }), remove({ id: '7' }), insert({})),
      ).toMatchObject({
        conflicts: expect.toSatisfy(
          (found: { columns: string[] }[]) =>
            found
              .map(({ columns }) => columns.join())
              .sort()
              .join('|') === '|qty',
        ),
      });
      expect(await f.stored()).toEqual(STOCK);

      await f.db.run(`UPDATE t SET name = 'theirs' WHERE id = 1`);
      const { sql } = await f.preview('v', ...changes);
      expect(await stock()).toEqual(['theirs|1', 'fig|2']);
      expect(await f.write('v', ...changes)).toMatchObject({ status: 'saved', inserted: 1, updated: 1, deleted: 1 });
      expect(await stock()).toEqual(['theirs|5', `it's \\ :id|3`]);
      const log = (await f.engine.api('log.read', { connection: f.connection })).map((statement) => statement.sql);
      const run = log
        .slice(log.findLastIndex((text) => /^(BEGIN I|START)/.test(text)))
        .filter((text) => /^(INSERT|UPDATE|DELETE|CALL(?!.*`v`))/.test(text));
      expect(sql).toBe(run.map((text) => `${text};\n`).join('\n'));
    });
  });

  test('a call that lacks a required value names the cell, unless the sheet did give one', async () => {
    await f.db.run(
      `CREATE TABLE notes (id ${f.db.autoId}, name varchar(20) NOT NULL); INSERT INTO notes (name) VALUES ('a')`,
    );
    const code = 'SELECT id, name FROM notes';
    await f.configure(
      entry('v', {
        code,
        insert: 'INSERT INTO notes (name) VALUES (:name)',
        update: 'UPDATE notes SET name = NULLIF(:name, :name) WHERE id = :id',
      }),
      entry('w', { code }),
      rule('w.name', 'Change', {
        name: 'h',
        code: 'UPDATE notes SET name = :cell_value WHERE id = :id',
        target: '_commit',
      }),
      translation('.name', 'en', 'Title'),
    );
    const blamed = { columns: ['name'], message: expect.stringMatching(/^Title is required\. This came from .*ID \d/) };
    expect(refusal(await f.write('v', insert({})))).toMatchObject(blamed);
    expect(refusal(await f.write('w', update({ id: '1' }, { name: null })))).toMatchObject(blamed);
    expect(refusal(await f.write('v', update({ id: '1' }, { name: 'b' })))).toMatchObject({
      code: 'required',
      columns: undefined,
    });
  });

  test('passes JSON in each form', async () => {
    await f.configure(
      entry('rows', {
        code: SELECT,
        update: logging(
          ':edit_action',
          ':changed_row_index',
          ':changed_row_count',
          ':rownum',
          ':json_columns',
          ':json_values',
          ':JsonValuesF1',
          ':json_values_f2',
        ),
      }),
      entry('whole', {
        code: SELECT,
        update: ['', '_f1', '_f2', '_f3'].map((form) => logging(`:json_changes${form}`)).join(';'),
      }),
    );
    const changes = [
      { ...update({ id: '1' }, { name: '"7"' }), position: 4 },
      insert({ qty: '3' }),
      remove({ id: '2' }),
    ];
    saved(await f.write('rows', ...changes));
    saved(await f.write('whole', ...changes));
    const lines = await f.logged();
    expect(lines.slice(0, 3)).toEqual([
      'DELETE 1 3 ["id","name","qty"] [2,"fig",2] [2,"fig",2] {"id":2,"name":"fig","qty":2}',
      'UPDATE 2 3 4 ["id","name","qty"] [1,"\\"7\\"",1] [1,"\\"7\\"",1] {"id":1,"name":"\\"7\\"","qty":1}',
      'INSERT 3 3 ["id","name","qty"] [null,null,3] [null,null,3] {"id":null,"name":null,"qty":3}',
    ]);
    const [oldest, f1, f2, f3] = lines.slice(3).map((line) => JSON.parse(line));
    const columns = ['id', 'name', 'qty'];
    expect(oldest).toEqual(f1);
    expect(f1.actions).toEqual({
      insert: { columns, rows: [[null, null, 3]] },
      update: { columns, rows: [[1, '"7"', 1]] },
      delete: { columns: ['id'], rows: [[2]] },
    });
    expect([f2.actions.insert.rows, f3.actions.insert.rows]).toEqual([
      [{ qty: 3 }],
      [{ id: null, name: null, qty: 3 }],
    ]);
  });

  test('merges every row by a call, or all of them by one', async () => {
    await f.configure(
      entry('each', { code: SELECT, insert: logging(':edit_action', ':id', ':qty') }),
      entry('whole', { code: SELECT }),
      entry('whole_merge', { code: logging(':json_changes') }),
    );
    const changes = [update({ id: '2' }, { qty: '5' }), insert({ qty: '6' })];
    saved(await f.write('each', ...changes));
    saved(await f.write('whole', ...changes));
    expect(await f.logged()).toEqual([
      'MERGE 1 1',
      'MERGE 2 5',
      'MERGE 6',
      expect.stringContaining('"merge":{"columns":["id","name","qty"],"rows":[[1,"saw",1],[2,"fig",5],[null,null,6]]}'),
    ]);
    expect(refusal(await f.write('each', remove({ id: '1' })))?.code).toBe('denied');
  });

  test('merges into a table', async () => {
    await f.db.run(
      `CREATE TABLE copy (id int PRIMARY KEY, name varchar(20), note int); INSERT INTO copy VALUES (1, 'old', 7), (9, 'kept', 7)`,
    );
    await f.configure(entry('v', { code: 'SELECT id, name FROM t', insert: 'copy' }));
    saved(await f.write('v', update({ id: '2', name: 'fig' }, { name: 'date' })));
    expect([await f.stored('SELECT * FROM copy ORDER BY 1'), await f.stored()]).toEqual([
      ['1|saw|7', '2|date|NULL', '9|kept|7'],
      STOCK,
    ]);
  });

  test('without a transaction, tells which rows stay written', async () => {
    await f.configure(
      entry('v', { code: SELECT, update: UPDATE }),
      rule('v', 'SaveWithoutTransaction'),
      rule('t', 'SaveWithoutTransaction'),
    );
    for (const [from, qty] of [
      ['v', '5'],
      ['t', '6'],
    ] as const) {
      const result = await f.write(from, update({ id: '1' }, { qty }), update({ id: '2' }, { qty: '100' }));
      expect(result).toMatchObject({ status: 'refused', written: [{ change: 0 }] });
      expect(await f.stored('SELECT qty FROM t ORDER BY id')).toEqual([qty, '2']);
    }
    expect(refusal(await f.saveSets([f.set('v', []), f.set('kinds', [])]))?.message).toContain('by itself');
  });

  test('an update that cannot tell the operations apart only updates, and must hit a row', async () => {
    await f.configure(entry('v', { code: SELECT, update: `BEGIN; ${UPDATE} AND t.qty = 1; COMMIT` }));
    expect((await f.sheet('v')).can).toEqual({ insert: false, update: true, delete: false });
    const result = await f.write('v', update({ id: '1' }, { name: 'x' }), update({ id: '2' }, { name: 'y' }));
    expect(refusal(result)?.message).toMatch(/UPDATE_OBJECT of v.*ID 1.*changed no row/);
    expect(await f.stored()).toEqual(STOCK);
    saved(await f.write('v', update({ id: '1' }, { name: 'saw' })));
  });

  test('a column that finds the row, or that nothing carries, cannot be edited', async () => {
    await f.configure(
      entry('v', {
        code: 'SELECT t.name, t.qty, t.kind_id FROM t, kinds k WHERE k.id = 1',
        update: 'UPDATE t SET qty = :qty WHERE name = :name',
      }),
    );
    expect(editable(await f.sheet('v'))).toEqual(['qty']);
    expect(refusal(await f.write('v', update({ name: 'saw', qty: '1' }, { name: 'fig' })))?.code).toBe('denied');
  });

  test('a row with no key is refused when its call would hit a twin', async () => {
    await f.db.run(`UPDATE t SET name = 'saw', qty = 1`);
    await f.configure(
      entry('v', {
        code: 'SELECT name, qty FROM t',
        update: 'UPDATE t SET qty = :qty WHERE name = :name',
        remove: 'DELETE FROM t WHERE name = :name AND qty = :qty',
      }),
    );
    const row = { name: 'saw', qty: '1' };
    for (const change of [remove(row), update(row, { qty: '2' })])
      expect(refusal(await f.write('v', change))?.message).toContain('More than one row');
  });

  test('a key taken from the delete must single out a row', async () => {
    await f.db.run(`UPDATE t SET name = 'saw'`);
    await f.configure(
      entry('v', {
        code: 'SELECT name, qty FROM t',
        update: 'UPDATE t SET qty = :qty WHERE name = :name',
        remove: 'DELETE FROM t WHERE name = :name',
      }),
    );
    expect(refusal(await f.write('v', update({ name: 'saw', qty: '1' }, { qty: '5' })))?.message).toContain(
      'More than one row',
    );
  });

  test('a column that may not be selected keeps its value, and stays unseen', async () => {
    await f.configure(entry('v', { code: SELECT, update: UPDATE }), rule('v.name', 'DoNotSelect'));
    const results = [
      await f.write('v', update({ id: '1', qty: '1' }, { qty: '5' })),
      await f.write('v', update({ id: '1', qty: '1' }, { qty: '6' })),
    ];
    expect(results.map(({ status }) => status)).toEqual(['saved', 'conflict']);
    expect(JSON.stringify(results)).not.toMatch(/saw|name/);
    expect(refusal(await f.write('v', update({ id: '1' }, { name: 'x' })))?.code).toBe('denied');
    expect((await f.stored())[0]).toBe('1|saw|5|1');
  });

  test('a key that may not be selected is found from the other values', async () => {
    await f.configure(entry('v', { code: SELECT, update: UPDATE }), rule('v.id', 'DoNotSelect'));
    saved(await f.write('v', update({ name: 'fig', qty: '2' }, { qty: '5' })));
    expect(await f.stored()).toEqual([STOCK[0], '2|fig|5|2']);
  });

  test('reading the rows again does not repeat what the query changes', async () => {
    await f.configure(entry('v', { code: `${logging('1')}; ${SELECT}`, all: 't' }));
    saved(await f.write('v', update({ id: '2' }, { qty: '5' })));
    expect([await f.logged(), await f.stored()]).toEqual([[], [STOCK[0], '2|fig|5|2']]);
  });

  test('warns of an input that nothing gives', async () => {
    await f.configure(entry('v', { code: 'SELECT id, qty FROM t', update: UPDATE }));
    expect((await f.sheet('v')).setup.warnings).toEqual([expect.stringContaining('takes “name”')]);
  });

  test('odd names, bytes and long numbers reach SQL code as they are', async () => {
    await f.db.run(`CREATE TABLE odd (id bigint PRIMARY KEY, "unit price" varchar(9), data ${engine === 'postgres' ? 'bytea' : 'blob'}, flag boolean);
      INSERT INTO odd VALUES (9007199254740992, 'a', NULL, false), (9007199254740993, 'b', NULL, false)`);
    const price = engine === 'mysql' ? '`unit price`' : '"unit price"';
    await f.configure(
      entry('v', {
        code: 'SELECT * FROM odd',
        update: `UPDATE odd SET ${price} = :unit_x0020_price, data = :data, flag = :flag WHERE id = :id`,
      }),
    );
    const [no, yes] = engine === 'postgres' ? ['f', 't'] : ['0', '1'];
    saved(
      await f.write(
        'v',
        update({ id: '9007199254740993' }, { 'unit price': '007', data: { hex: '005c27' }, flag: yes }),
      ),
    );
    expect(await f.stored('SELECT * FROM odd ORDER BY 1')).toEqual([
      `9007199254740992|a|NULL|${no}`,
      `9007199254740993|007|0x005c27|${yes}`,
    ]);
  });

  test('one row is not saved from two sheets, where a call would undo the other edit', async () => {
    await f.configure(entry('v', { code: SELECT, update: UPDATE }));
    const both = (other: string, id: string) =>
      f.saveSets([f.set(other, [update({ id }, { name: 'x' })]), f.set('v', [update({ id: '1' }, { qty: '5' })])]);
    for (const other of ['t', 'v']) expect(refusal(await both(other, '1'))?.message).toContain('another sheet');
    saved(await both('t', '2'));
    expect(await f.stored()).toEqual(['1|saw|5|1', '2|x|2|2']);
  });

  test('a master and its details come and go together, and a new detail takes its master’s key', async () => {
    await f.configure(
      entry('masters', {
        code: 'SELECT id, name FROM kinds',
        insert: 'INSERT INTO kinds VALUES (:id, :name)',
        remove: 'DELETE FROM kinds WHERE id = :id',
      }),
      entry('details', { code: 'SELECT id, name FROM t WHERE kind_id = :kind' }),
      entry('coded', {
        code: 'SELECT id, name FROM t WHERE kind_id = :kind',
        insert: 'INSERT INTO t (name, kind_id) VALUES (:name, :kind_id)',
        remove: DELETE,
      }),
    );
    for (const master of ['kinds', 'masters']) {
      for (const detail of [
        f.query('t', { kind_id: '3' }),
        f.query('details', { kind: '3' }),
        f.query('coded', { kind: '3' }),
      ]) {
        saved(await f.saveSets([f.set(master, [insert({ id: '3' })]), f.set(detail, [insert({ name: 'new' })])]));
        const [id = ''] = await f.stored(`SELECT id FROM t WHERE kind_id = 3`);
        saved(await f.saveSets([f.set(master, [remove({ id: '3' })]), f.set(detail, [remove({ id })])]));
        expect(await f.stored()).toEqual(STOCK);
      }
    }
  });

  test('SQL code that rolls the save back does not pass for saved', async () => {
    await f.configure(entry('v', { code: SELECT, update: `${UPDATE}; ROLLBACK` }));
    expect(
      refusal(await f.write('v', update({ id: '1' }, { qty: '5' }), update({ id: '2' }, { qty: '5' })))?.message,
    ).toContain('rolled the save back');
    expect(await f.stored()).toEqual(STOCK);
  });

  if (engine !== 'sqlite') {
    test('bytes shown as bare hex are not written back as text', async () => {
      await f.procedure('put', `id int, data ${engine === 'postgres' ? 'bytea' : 'blob'}, qty int`, logging('id'));
      await f.configure(entry('v', { code: `SELECT id, 'CAFE' AS data, qty FROM t`, update: 'put' }));
      expect(refusal(await f.write('v', update({ id: '1' }, { qty: '5' })))?.message).toContain('data takes bytes');
    });
  }

  if (engine === 'mysql') {
    test('a procedure that commits leaves its rows written, and the result says so', async () => {
      await f.procedure('put', ROW, 'START TRANSACTION; UPDATE t SET t.qty = qty WHERE t.id = id; COMMIT');
      await f.configure(entry('v', { code: SELECT, update: 'put' }));
      const result = await f.write('v', update({ id: '1' }, { qty: '5' }), update({ id: '2' }, { qty: '100' }));
      expect(result).toMatchObject({ status: 'refused', written: [{ change: 0 }] });
      expect(await f.stored()).toEqual(['1|saw|5|1', STOCK[1]]);
      saved(await f.write('v', update({ id: '1' }, { qty: '6' }), update({ id: '2' }, { qty: '7' })));
      const mixed = [f.set('kinds', [insert({ id: '3' })]), f.set('v', [update({ id: '1' }, { qty: '100' })])];
      expect(await f.saveSets(mixed)).toMatchObject({ status: 'unknown' });
    });

    test('a query that commits does not take the save out of its transaction', async () => {
      await f.procedure('v', '', `START TRANSACTION; ${SELECT}; COMMIT`);
      await f.configure(entry('v', { type: 'PROCEDURE', all: 't' }));
      expect(refusal(await f.write('v', update({ id: '1' }, { qty: '5' }), insert({ qty: '100' })))?.code).toBe(
        'check',
      );
      expect(await f.stored()).toEqual(STOCK);
    });

    test('a procedure gets geometry from its text, and a FLOAT with all its digits', async () => {
      await f.db.run(
        `CREATE TABLE g (id int PRIMARY KEY, at point, size float, n int); INSERT INTO g VALUES (1, POINT(1, 2), 1234567.9, 0)`,
      );
      await f.procedure('v', '', 'SELECT g.id, ST_AsText(g.at) AS at, g.size, g.n FROM g');
      await f.procedure(
        'v_update',
        'id int, at point, size float, n int',
        'UPDATE g SET g.at = at, g.size = size, g.n = n WHERE g.id = id',
      );
      saved(await f.write('v', update({ id: '1' }, { n: '1' })));
      expect(await f.stored('SELECT ST_AsText(at), size + 0e0, n FROM g')).toEqual(['POINT(1 2)|1234567.875|1']);
    });
  }
});
