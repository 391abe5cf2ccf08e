import { describe, expect, test } from 'vitest';
import type { Condition, Criteria } from '../../../common/query.ts';
import { ENGINES } from '../../support/databases.ts';
import { IS_MYSQL_ITSELF } from '../../support/mysql-itself.ts';
import { numbers, useDatabase } from '../db/harness.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);

  test('rows come in key order, in chunks of which the first is small', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v int)');
    await f.fill('t', 50_000, '50001 - n, n');
    const { chunks, rows, partial } = await f.load('t');
    expect(chunks.map(({ rowCount }) => rowCount)).toEqual([100, 20_000, 20_000, 9900]);
    expect(rows.map(([id]) => id).join()).toBe(numbers(50_000).join());
    expect(partial).toBe(false);
  });

  test('an empty table has its columns and no chunk', async () => {
    await f.db.run('CREATE TABLE t (a int)');
    expect(await f.load('t')).toMatchObject({ description: { columns: [{ name: 'a' }] }, chunks: [], partial: false });
  });

  test('the database applies criteria as the window would', async () => {
    const float = engine === 'mysql' ? 'float' : 'real';
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, s varchar(9), n bigint, d date, x ${float}, m decimal(9,6));
      INSERT INTO t VALUES (1, 'Apple', 9007199254740993, '2024-01-02', 0.1, 0.00001), (2, '50%', 9007199254740992, NULL, 2, 0),
        (3, NULL, NULL, '2023-12-31', NULL, 1), (4, '', 10, '2024-03-01', 3, 1), (5, 'apple', 9, NULL, 4, 1), (6, ' ', 9, NULL, 5, 1)`);
    const ids = async (criteria: Partial<Criteria>) => (await f.load('t', criteria)).rows.map(([id]) => id).join('');
    const where = (column: string, op: Condition['op'], operand = '') =>
      ids({ filters: [{ kind: 'conditions', column, conditions: [{ op, operand }], any: false }] });
    const listed = (values: (string | null)[], exclude: boolean) =>
      ids({ filters: [{ kind: 'values', column: 's', values, exclude }] });
    expect({
      ascending: await ids({ sort: [{ column: 'n', descending: false }] }),
      descending: await ids({ sort: [{ column: 'n', descending: true }] }),
      search: await ids({ search: 'APP' }),
      searchNumber: await ids({ search: '0993' }),
      percent: await where('s', 'contains', '%'),
      lacks: await where('s', 'lacks', 'pp'),
      starts: await where('s', 'starts', 'a'),
      ends: await where('s', 'ends', '_'),
      empty: await where('s', 'empty'),
      filled: await where('s', 'filled'),
      exact: await where('n', '=', '9007199254740993'),
      other: await where('n', '<>', '9'),
      fraction: await where('n', '<', '9.5'),
      exponent: await where('m', '=', '1e-5'),
      float: await where('x', '=', '0.1'),
      unreadable: await where('n', '>', 'many'),
      date: await where('d', '>=', '2024-01-02'),
      timeForDate: await where('d', '>=', '10:30'),
      listed: await listed(['apple', null], false),
      excluded: await listed(['apple', ''], true),
    }).toEqual({
      ascending: '564213',
      descending: '124563',
      search: '15',
      searchNumber: '1',
      percent: '2',
      lacks: '2346',
      starts: '15',
      ends: '',
      empty: '34',
      filled: '1256',
      exact: '1',
      other: '1234',
      fraction: '56',
      exponent: '1',
      float: '1',
      unreadable: '',
      date: '14',
      timeForDate: '',
      listed: '35',
      excluded: '1236',
    });
  });
});

describe.each(ENGINES)('%s, with room for 150 rows or 10,000 bytes', (engine) => {
  const f = useDatabase(engine, { sheetCapacity: { rows: 150, bytes: 10_000 } });

  test.each([
    [150, false],
    [151, true],
    [90_000, true],
  ])('%i rows: partial is %s', async (count, partial) => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY)');
    await f.fill('t', count, 'n');
    expect(await f.load('t')).toMatchObject({ partial, rows: numbers(150).map((id) => [id]) });
    const sorted = await f.load('t', { sort: [{ column: 'id', descending: true }] });
    expect([sorted.partial, sorted.rows.length, sorted.rows[0]]).toEqual([partial, 150, [String(count)]]);
  });

  test('wide rows fill it sooner', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v text)');
    await f.fill('t', 140, `n, '${'x'.repeat(200)}'`);
    const { partial, rows } = await f.load('t');
    expect([partial, rows.length]).toEqual([true, 100]);
  });

  test('a statement that writes is not cut short by returning too many rows', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v text)');
    await f.fill('t', 90_000, `n, '${'x'.repeat(200)}'`);
    const hasReturning = engine !== 'mysql' || !IS_MYSQL_ITSELF;
    if (!hasReturning) await f.db.run('CREATE PROCEDURE drain() BEGIN SELECT * FROM t; DELETE FROM t; END');
    const sql = hasReturning ? 'DELETE FROM t RETURNING *' : 'CALL drain()';
    expect(await f.load({ sql })).toMatchObject({ partial: true, changed: 90_000 });
    expect(await f.stored('SELECT count(*) FROM t')).toEqual(['0']);
  });
});
