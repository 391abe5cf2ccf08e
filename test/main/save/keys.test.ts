import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { changeSet, insert, numbers, refusal, remove, saved, update, useDatabase } from '../db/harness.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);
  const caseless = async () => {
    if (engine !== 'postgres') return engine === 'mysql' ? 'varchar(20)' : 'text COLLATE NOCASE';
    await f.db.run("CREATE COLLATION ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false)");
    return 'text COLLATE ci';
  };

  test('a batch on a composite key touches only its own rows', async () => {
    await f.db.run('CREATE TABLE t (a int, b int, v int, PRIMARY KEY (a, b))');
    await f.fill('t', 144, 'n % 12, (n - n % 12) / 12, 0');
    const diagonal = numbers(11).map((n) => ({ a: n, b: n }));
    saved(await f.save('t', ...diagonal.map((key) => update(key, { v: key.a }))));
    expect(await f.stored('SELECT * FROM t WHERE v > 0 ORDER BY a')).toEqual(numbers(11).map((n) => `${n}|${n}|${n}`));
    saved(await f.save('t', ...diagonal.map(remove)));
    expect(await f.stored('SELECT count(*), max(v) FROM t')).toEqual(['133|0']);
  });

  test('keys can be swapped, rotated and shifted', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v int)');
    await f.fill('t', 20, 'n, n');
    const moves = [2, 1, 4, 5, 3, ...numbers(15).map((n) => Number(n) + 6)].map(String);
    const { sets } = saved(await f.save('t', ...moves.map((id, index) => update({ id: String(index + 1) }, { id }))));
    expect(await f.stored('SELECT id FROM t ORDER BY v')).toEqual(moves);
    expect(sets[0]?.rows).toEqual(moves.map((id, index) => [id, String(index + 1)]));
  });

  test('a deleted key can be taken by a new row and an edited one', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t VALUES (1, 'a'), (2, 'b')`);
    saved(await f.save('t', insert({ id: '2', v: 'new' }), update({ id: '2' }, { id: '1' }), remove({ id: '1' })));
    expect(await f.stored()).toEqual(['1|b', '2|new']);
  });

  test('a case-insensitive key can change its case, but a swap across cases is refused', async () => {
    await f.db.run(
      `CREATE TABLE t (k ${await caseless()} PRIMARY KEY, v int); INSERT INTO t VALUES ('a', 1), ('b', 2)`,
    );
    expect(saved(await f.save('t', update({ k: 'a' }, { k: 'A' }))).sets[0]?.rows).toEqual([['A', '1']]);
    const swap = await f.save('t', update({ k: 'A' }, { k: 'B' }), update({ k: 'b' }, { k: 'a' }));
    expect(refusal(swap)).toMatchObject({ code: 'unique', columns: ['k'] });
    expect(await f.stored()).toEqual(['A|1', 'b|2']);
  });

  test('without a key, rows that differ only by case or a trailing space are told apart', async () => {
    await f.db.run(`CREATE TABLE t (a ${await caseless()}, n int); INSERT INTO t VALUES ('x', 0), ('X', 0), ('x ', 0)`);
    saved(await f.save('t', update({ a: 'X', n: '0' }, { n: '1' }), remove({ a: 'x ', n: '0' })));
    expect(await f.stored('SELECT * FROM t ORDER BY n')).toEqual(['x|0', 'X|1']);
  });

  test('a required unique key stands in for a primary one, ahead of a nullable one', async () => {
    await f.db.run('CREATE TABLE t (a int UNIQUE, b int NOT NULL UNIQUE, v int); INSERT INTO t VALUES (NULL, 1, 0)');
    expect((await f.describe('t')).key).toEqual(['b']);
    saved(await f.save('t', update({ b: '1' }, { v: '5' })));
    expect(await f.stored()).toEqual(['NULL|1|5']);
  });

  test('a NULL in a unique key identifies nothing, so the other values must', async () => {
    await f.db.run('CREATE TABLE t (u int UNIQUE, v int); INSERT INTO t VALUES (1, 1), (NULL, 2), (NULL, 3)');
    expect(refusal(await f.save('t', remove({ u: null })))?.message).toMatch(/More than one row/);
    const { sets } = saved(await f.save('t', update({ u: null, v: '2' }, { u: '1' }), update({ u: '1' }, { u: '5' })));
    expect(sets[0]?.rows.map((row) => row?.join())).toEqual(['1,2', '5,1']);
    expect(await f.stored('SELECT * FROM t ORDER BY v')).toEqual(['5|1', '1|2', 'NULL|3']);
  });

  test('without a key, a row can take the values that another gives up', async () => {
    await f.db.run('CREATE TABLE t (n int, a text); INSERT INTO t VALUES (1, NULL), (2, NULL), (3, NULL)');
    saved(await f.save('t', ...numbers(3).map((n) => update({ n, a: null }, { n: String(Number(n) + 1) }))));
    expect(await f.stored('SELECT n FROM t ORDER BY n')).toEqual(['2', '3', '4']);
  });

  test('without a key, two rows can swap their values', async () => {
    await f.db.run('CREATE TABLE t (n int); INSERT INTO t VALUES (1), (2)');
    const result = saved(await f.save('t', update({ n: '1' }, { n: '2' }), update({ n: '2' }, { n: '1' })));
    expect(result.sets[0]?.rows).toEqual([['2'], ['1']]);
    expect(await f.stored()).toEqual(['1', '2']);
  });

  test('twins are changed one for each change, and a missing twin is a conflict', async () => {
    await f.db.run('CREATE TABLE t (n int); INSERT INTO t VALUES (1), (1), (1), (1)');
    const twin = { n: '1' };
    saved(
      await f.saveAll({ t: [update(twin, { n: '2' }), remove(twin), update(twin, { n: '3' })] }, { anyTwin: true }),
    );
    expect((await f.saveAll({ t: [remove(twin), remove(twin)] }, { anyTwin: true })).status).toBe('conflict');
    expect(await f.stored()).toEqual(['1', '2', '3']);
  });

  test('anyTwin holds for its own change set, and only where every column is given', async () => {
    await f.db.run('CREATE TABLE t (a int, b int); INSERT INTO t VALUES (1, 1), (1, 1), (1, 2)');
    refusal(await f.saveAll({ t: [remove({ a: '1' })] }, { anyTwin: true }));
    const twin = [remove({ a: '1', b: '1' })];
    refusal(await f.saveSets([changeSet('t', [], true), changeSet('t', twin)]));
    saved(await f.saveSets([changeSet('t', []), changeSet('t', twin, true)]));
    expect(await f.stored('SELECT * FROM t ORDER BY b')).toEqual(['1|1', '1|2']);
  });

  test('two sheets may edit different cells of one row, but not the same cell', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, a int, b int); INSERT INTO t VALUES (1, 0, 0)');
    const sheet = (set: Record<string, string>) => changeSet('t', [update({ id: '1' }, set)]);
    const { sets } = saved(await f.saveSets([sheet({ a: '1' }), sheet({ b: '2' })]));
    expect(sets.map(({ rows }) => rows[0]?.join())).toEqual(['1,1,2', '1,1,2']);
    expect(refusal(await f.saveSets([sheet({ a: '5' }), sheet({ a: '6' })]))?.columns).toEqual(['a']);
    expect(await f.stored()).toEqual(['1|1|2']);
  });
});

describe('postgres', () => {
  const f = useDatabase('postgres');

  test('a twin is one row of one partition', async () => {
    await f.db.run(`CREATE TABLE t (n int) PARTITION BY LIST (n); CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1);
      CREATE TABLE t2 PARTITION OF t DEFAULT; INSERT INTO t VALUES (1), (1), (2), (2)`);
    saved(await f.saveAll({ t: [remove({ n: '2' })] }, { anyTwin: true }));
    expect(await f.stored()).toEqual(['1', '1', '2']);
  });
});
