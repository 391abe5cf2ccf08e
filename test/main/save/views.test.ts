import { describe, expect, test } from 'vitest';
import { DEFAULT } from '../../../common/values/value.ts';
import { ENGINES } from '../../support/databases.ts';
import { changeSet, insert, numbers, refusal, remove, saved, update, useDatabase } from '../db/harness.ts';

const SQLITE_TRIGGERS = `
  CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN INSERT INTO t (a, b) VALUES (NEW.b, coalesce(NEW.a, 5)); END;
  CREATE TRIGGER u INSTEAD OF UPDATE OF a, b ON v BEGIN UPDATE t SET a = NEW.b, b = NEW.a WHERE id = OLD.number; END;
  CREATE TRIGGER d INSTEAD OF DELETE ON v BEGIN DELETE FROM t WHERE id = OLD.number; END`;

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);
  const crossed = () =>
    f.db.run(`CREATE TABLE t (id ${f.db.autoId}, a int NOT NULL UNIQUE, b int DEFAULT 5); INSERT INTO t (a, b) VALUES (1, 2);
      CREATE VIEW v AS SELECT id AS number, a AS b, b AS a FROM t; ${engine === 'sqlite' ? SQLITE_TRIGGERS : 'SELECT 1'}`);

  test('a view with renamed columns has its table’s key, and takes every kind of change', async () => {
    await crossed();
    expect(await f.describe('v')).toMatchObject({ key: ['number'], readOnlyReason: null });
    const { sets } = saved(await f.save('v', update({ number: '1', a: '2' }, { a: '3' }), insert({ b: '7' })));
    expect(await f.stored()).toEqual(['1|1|3', '2|7|5']);
    expect(sets[0]?.rows[0]).toEqual(['1', '1', '3']);
    // SQLite does not tell what a trigger inserted.
    expect(sets[0]?.rows[1]).toEqual(engine === 'sqlite' ? null : ['2', '7', '5']);
    expect((await f.save('v', update({ number: '1', a: '2' }, { a: '4' }))).status).toBe('conflict');
    saved(await f.save('v', remove({ number: '2' }), update({ number: '1' }, { a: DEFAULT })));
    expect(await f.stored()).toEqual(['1|1|5']);
  });

  test('a refusal through a view names the view’s column', async () => {
    await crossed();
    expect(refusal(await f.save('v', insert({ a: '9', b: '1' })))).toMatchObject({ code: 'unique', columns: ['b'] });
    expect(refusal(await f.save('v', insert({ a: '9' })))).toMatchObject({ code: 'required', columns: ['b'] });
  });

  test('one cell, edited in a table and in its view at once, loses neither edit silently', async () => {
    await crossed();
    const table = changeSet('t', [update({ id: '1', b: '2' }, { b: '3' })]);
    refusal(await f.saveSets([table, changeSet('v', [update({ number: '1', a: '2' }, { a: '4' })])]));
    saved(await f.saveSets([table, changeSet('v', [update({ number: '1', b: '1' }, { b: '4' })])]));
    expect(await f.stored()).toEqual(['1|4|3']);
  });

  test('many rows of a view are saved at once', async () => {
    await crossed();
    saved(await f.save('v', ...numbers(12).map((n) => insert({ b: `-${n}` }))));
    saved(await f.save('v', ...numbers(13).map((number) => update({ number }, { a: number }))));
    expect(await f.stored('SELECT count(*) FROM t WHERE b = id')).toEqual(['13']);
  });

  test('a view that groups is read-only, and says so', async () => {
    await f.db.run('CREATE TABLE t (a int); CREATE VIEW v AS SELECT a, count(*) AS n FROM t GROUP BY a');
    const reason = 'The database cannot save changes to this view.';
    expect(await f.describe('v')).toMatchObject({ readOnlyReason: reason, key: [] });
    expect(refusal(await f.save('v', insert({ a: '1' })))?.message).toBe(reason);
  });

  test('a join view has no key, and is edited by its values', async () => {
    const trigger = {
      postgres: `CREATE FUNCTION u() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN UPDATE t SET n = NEW.n WHERE id = OLD.id; RETURN NEW; END';
        CREATE TRIGGER u INSTEAD OF UPDATE ON v FOR EACH ROW EXECUTE FUNCTION u()`,
      mysql: 'SELECT 1',
      sqlite: 'CREATE TRIGGER u INSTEAD OF UPDATE ON v BEGIN UPDATE t SET n = NEW.n WHERE id = OLD.id; END',
    };
    await f.db.run(`CREATE TABLE p (pid int PRIMARY KEY); CREATE TABLE t (id int PRIMARY KEY, pid int, n int);
      INSERT INTO p VALUES (1); INSERT INTO t VALUES (1, 1, 0), (2, 1, 0);
      CREATE VIEW v AS SELECT p.pid, id, n FROM p JOIN t ON t.pid = p.pid; ${trigger[engine]}`);
    expect(await f.describe('v')).toMatchObject({ key: [], can: { update: true, delete: false }, transactional: true });
    refusal(await f.save('v', update({ pid: '1' }, { n: '9' })));
    const { sets } = saved(await f.save('v', update({ pid: '1', id: '2', n: '0' }, { n: '9' })));
    expect(sets[0]?.rows).toEqual([['1', '2', '9']]);
    expect(await f.stored()).toEqual(['1|1|0', '2|1|9']);
  });
});

describe.each(['postgres', 'mysql'] as const)('%s', (engine) => {
  const f = useDatabase(engine);
  const table = 'CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 1);';

  test('a view’s expression is read-only, and its other columns are not', async () => {
    await f.db.run(`${table} CREATE VIEW v AS SELECT id, n, n * 2 AS twice FROM t`);
    expect((await f.describe('v')).columns.map(({ canUpdate }) => canUpdate)).toEqual([true, true, false]);
    expect(saved(await f.save('v', update({ id: '1' }, { n: '4' }))).sets[0]?.rows).toEqual([['1', '4', '8']]);
  });

  test('a row may leave its view, unless the view checks', async () => {
    await f.db.run(`${table} CREATE VIEW v AS SELECT * FROM t WHERE n < 5;
      CREATE VIEW c AS SELECT * FROM t WHERE n < 5 WITH CHECK OPTION`);
    expect(refusal(await f.save('c', update({ id: '1' }, { n: '9' })))).toMatchObject({
      code: 'check',
      at: { change: 0 },
    });
    expect(saved(await f.save('v', update({ id: '1' }, { n: '9' }))).sets[0]?.rows).toEqual([null]);
    expect(await f.stored()).toEqual(['1|9']);
  });
});

describe('postgres', () => {
  const f = useDatabase('postgres');

  test('an identity that the table always generates is read-only in its view', async () => {
    await f.db.run(
      'CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY); CREATE VIEW v AS SELECT * FROM t',
    );
    expect((await f.describe('v')).columns).toMatchObject([{ canInsert: false, canUpdate: false }]);
    expect(saved(await f.save('v', insert({}))).sets[0]?.rows).toEqual([['1']]);
  });

  test('a materialized view is read-only', async () => {
    await f.db.run('CREATE MATERIALIZED VIEW v AS SELECT 1 AS a');
    expect((await f.load('v')).description.can).toEqual({ insert: false, update: false, delete: false });
  });
});

describe('sqlite', () => {
  const f = useDatabase('sqlite');

  test('a view’s expression can find a row, whether it gives a number or text', async () => {
    await f.db.run(`CREATE TABLE t (a int, b int); INSERT INTO t VALUES (1, 0);
      CREATE VIEW v AS SELECT a + 1 AS sum, a || '0' AS joined, a / 3.0 AS third, b FROM t;
      CREATE TRIGGER u INSTEAD OF UPDATE OF b ON v BEGIN UPDATE t SET b = NEW.b WHERE a = OLD.sum - 1; END`);
    const { records, description } = await f.load('v');
    expect(description.columns.map(({ canUpdate }) => canUpdate)).toEqual([false, false, false, true]);
    saved(await f.save('v', update(records[0] ?? {}, { b: '5' })));
    expect(await f.stored()).toEqual(['1|5']);
  });

  test.each([
    'WHEN OLD.id <> 1 BEGIN UPDATE t SET n = NEW.n WHERE id = OLD.id; END',
    'BEGIN SELECT RAISE(IGNORE); END',
  ])('a change that the view’s trigger passes over is not reported as saved: %s', async (body) => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 0);
      CREATE VIEW v AS SELECT * FROM t; CREATE TRIGGER u INSTEAD OF UPDATE ON v ${body}`);
    expect(refusal(await f.save('v', update({ id: '1' }, { n: '5' })))?.message).toMatch(/ignored this change/);
  });
});
