import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { editable, entry, STOCK, useApp } from '../config/app.ts';
import { refusal, remove, saved, update } from '../db/harness.ts';

describe.each(ENGINES)('detecting where to save on %s', (engine) => {
  const f = useApp(engine);

  async function expectReadOnly(name: string, why = name) {
    expect((await f.sheet(name)).readOnlyReason, why).toEqual(expect.any(String));
    expect(refusal(await f.write(name, remove({ id: '1' })))?.code, why).toBe('denied');
  }

  test('gives up on all that is not one row of one table, with its key', async () => {
    const doubtful = [
      'SELECT t.id, k.name FROM t JOIN kinds k ON k.id = t.kind_id',
      'SELECT t.id, k.name FROM t, kinds k',
      'SELECT id, max(qty) AS qty FROM t GROUP BY id',
      'SELECT DISTINCT id, qty FROM t',
      'SELECT id, name FROM t UNION ALL SELECT id, name FROM kinds',
      'WITH t AS (SELECT id, name FROM kinds) SELECT id, name FROM t',
      'SELECT id, name FROM (SELECT id, name FROM kinds) t',
      'SELECT id + 1 AS id, name FROM t',
      'SELECT kind_id AS id, name FROM t',
      'SELECT :id AS id, name FROM t',
      'SELECT id FROM kinds; SELECT id, name FROM t',
    ];
    await f.configure(...doubtful.map((code, at) => entry(`q${at}`, { code })));
    for (const [at, code] of doubtful.entries()) await expectReadOnly(`q${at}`, code);
    expect(await f.stored()).toEqual(STOCK);
  });

  test('follows aliases, and leaves expressions and repeats alone', async () => {
    await f.configure(
      entry('q', { code: 'SELECT id AS qty, qty AS id, upper(name) AS name, kind_id, kind_id AS again FROM t' }),
    );
    expect(editable(await f.sheet('q'))).toEqual(['qty', 'id', 'kind_id']);
    saved(await f.write('q', update({ qty: '1', id: '1' }, { id: '2' })));
    expect(await f.stored()).toEqual(['1|saw|2|1', STOCK[1]]);
  });

  test('a stated table takes no column that is another table’s, or that is renamed in a join', async () => {
    const from = 'FROM t JOIN kinds k ON k.id = t.kind_id';
    await f.configure(
      entry('q', { code: `SELECT t.id, k.name, t.qty AS kind_id, t.qty ${from}`, all: 't' }),
      entry('theirs', { code: `SELECT k.id, t.qty ${from}`, all: 't' }),
      entry('missing', { code: 'SELECT * FROM t', all: 'gone' }),
      entry('two', { code: 'SELECT * FROM t', all: 't', remove: 'kinds' }),
      entry('named', { code: 'SELECT * FROM t' }),
      entry('named_update', { code: '-- nothing yet' }),
    );
    expect(editable(await f.sheet('q'))).toEqual(['id', 'qty']);
    for (const name of ['theirs', 'missing', 'two', 'named']) await expectReadOnly(name);
  });

  test('a row that has left the query’s filter is no conflict', async () => {
    await f.configure(entry('q', { code: 'SELECT id, name, qty FROM t WHERE qty = 1' }));
    await f.db.run('UPDATE t SET qty = 7 WHERE id = 1');
    saved(await f.write('q', update({ id: '1', name: 'saw' }, { name: 'axe' })));
    expect((await f.stored())[0]).toBe('1|axe|7|1');
  });

  if (engine === 'sqlite') return;

  test('gives up on a routine that branches, or whose variable hides a column', async () => {
    const give = engine === 'mysql' ? '' : 'RETURN QUERY';
    const routine = (name: string, inputs: string, body: string) =>
      engine === 'mysql'
        ? f.procedure(name, inputs, body)
        : f.db.run(`CREATE FUNCTION ${name} (${inputs}) RETURNS TABLE (a int, b varchar) LANGUAGE plpgsql AS $$ #variable_conflict use_variable
            BEGIN ${body}; END $$`);
    await routine(
      'branching',
      'n int',
      `IF n = 1 THEN ${give} SELECT t.id, t.name FROM t; ELSE ${give} SELECT k.id, k.name FROM kinds k; END IF`,
    );
    await routine('shadowed', 'id int', `${give} SELECT id, t.name FROM t`);
    for (const name of ['branching', 'shadowed']) await expectReadOnly(name);
  });

  test('a routine’s columns go by their places', async () => {
    // On MySQL an argument may hide a column. PostgreSQL would call that ambiguous.
    const input = engine === 'mysql' ? 'name' : 'given';
    await f.reader(
      'r',
      `${input} varchar(9)`,
      'id int, qty int, kind_id int, word varchar',
      `SELECT t.id, t.kind_id AS qty, t.qty AS kind_id, ${input} FROM t`,
    );
    expect(editable(await f.sheet('r'))).toEqual(['id', 'qty', 'kind_id']);
    saved(await f.write('r', update({ id: '1' }, { kind_id: '9' })));
    expect((await f.stored())[0]).toBe('1|saw|9|1');
  });

  if (engine === 'postgres') {
    test('gives up on a function with a search path of its own', async () => {
      await f.db.run(
        `CREATE FUNCTION r () RETURNS SETOF t LANGUAGE sql SET search_path = other, public AS 'SELECT * FROM t'`,
      );
      await expectReadOnly('r');
    });
  }
});
