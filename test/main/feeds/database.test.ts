import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { DEFAULT_HOURS, type Polling } from '../../../common/quotes/feeds.ts';
import { Connections } from '../../../main/connections/connections.ts';
import { Database } from '../../../main/db/database.ts';
import { databaseFeed } from '../../../main/feeds/database/feed.ts';
import { createDatabase, ENGINES, type TestDatabase } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';
import { startProxy } from '../../support/proxy.ts';
import { commandHub, eventually, gartle, hubOn, tempHome, watch } from '../../support/quotes.ts';

function poll(url: string, polling: Polling = { refreshMs: 30 }, now = Date.now) {
  const connections = new Connections(tempHome(), launchWorker);
  const { profile, secrets } = connections.resolve(url);
  let database: Database | undefined;
  const open = async () => {
    database = await Database.open(profile, secrets, connections.host);
    return database;
  };
  const { hub, activity } = hubOn(databaseFeed(open, polling, now));
  return {
    activity,
    log: () => database?.log.entries ?? [],
    cell: (...args: string[]) => watch(hub, gartle('F', ...args)),
  };
}

describe.each(ENGINES)('%s', (engine) => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createDatabase(engine);
    const many = Array.from({ length: 2500 }, (_, id) => `(${id}, 'S${id}', ${id % 7}, ${id})`);
    await db.run(`
      CREATE TABLE quotes (symbol varchar(10) PRIMARY KEY, last decimal(10,2), note varchar(10), a_b int, ab int, live boolean);
      INSERT INTO quotes VALUES ('AAPL', 1.25, NULL, 1, 2, true), ('IBM', 2.25, '007', 3, 4, false), ('MOVE', 0.25, '', 0, 0, true);
      CREATE TABLE history (id int PRIMARY KEY, symbol varchar(10), day date, price int, UNIQUE (symbol, day));
      INSERT INTO history VALUES (1, 'AAPL', '2014-12-31', 110);
      CREATE TABLE many (id int PRIMARY KEY, symbol varchar(10), n int, price int, UNIQUE (symbol, n));
      INSERT INTO many VALUES ${many};
      CREATE VIEW shown AS SELECT * FROM quotes`);
  });
  afterAll(() => db.drop());

  test('keys match by meaning, and each failure is that of one cell', async () => {
    const { cell } = poll(db.url);
    await Promise.all([
      cell('Quotes', 'AAPL', 'LAST').shows({ value: '1.25' }),
      cell('quotes', 'AAPL', 'note').shows({ value: null }),
      cell('quotes', 'IBM', 'note').shows({ value: '007', kind: 'text' }),
      cell('quotes', 'IBM', 'A_B').shows({ value: '3' }),
      cell('quotes', 'IBM', 'ab').shows({ value: '4' }),
      engine === 'mysql'
        ? cell('quotes', 'aapl', 'last').shows({ value: '1.25' })
        : cell('quotes', 'aapl', 'last').fails(/no row/),
      cell('quotes', 'AAPL', 'nope').fails(/no field “nope”. It has symbol, last/),
      cell('quotes', "x' OR ''='", 'last').fails(/no row with symbol/),
      cell('quotes', 'A', 'B', 'last').fails(/no unique key of 2 columns/),
      cell('history', '1.0', 'day').shows({ value: '2014-12-31', kind: 'date' }),
      ...['12/31/2014', '31/12/2014', '2014-12-31', '2014-12-31 00:00:00', '42004'].map((day) =>
        cell('history', 'AAPL', day, 'price').shows({ value: '110' }),
      ),
      cell('history', 'AAPL', 'soon', 'price').fails(/soon/),
      cell('history', '1x', 'price').fails(/1x/),
      cell('shown', 'AAPL', 'last').fails(/is a view/),
      cell('absent', 'AAPL', 'last').fails(/no table absent/),
    ]);
  });

  test('a poll is one query for a table, however many cells and keys', async () => {
    const { cell, log, activity } = poll(db.url);
    const cells = Array.from({ length: 2500 }, (_, id) =>
      id % 2 ? cell('many', String(id), 'price') : cell('MANY', `S${id}`, String(id % 7), 'price'),
    );
    await eventually(() => expect(activity()?.messages).toBeGreaterThanOrEqual(3 * 2500));
    const queries = log().filter(
      ({ sql, milliseconds }) => milliseconds !== null && /^SELECT (?:v\.column|CASE)/.test(sql),
    );
    expect(queries.length * 2500).toBe(activity()?.messages);
    expect(cells.map(({ seen }) => seen)).toEqual(cells.map((_, id) => [{ value: String(id) }]));
  });

  test('changes, deletions and new rows arrive', async () => {
    const cell = watch(commandHub([`db=${db.url}`], tempHome(), 30), gartle('DB', 'quotes', 'MOVE', 'last'));
    await cell.shows({ value: '0.25' });
    await db.run(`DELETE FROM quotes WHERE symbol = 'MOVE'`);
    await cell.fails(/no row/);
    await db.run(`INSERT INTO quotes (symbol, last) VALUES ('MOVE', 9.75)`);
    await cell.shows({ value: '9.75' });
  });

  test('outside its hours a row is loaded once, and is stale', async () => {
    let now = Date.parse('2026-12-21T18:00:00-05:00');
    const { cell, activity } = poll(db.url, { refreshMs: 10, hours: DEFAULT_HOURS }, () => now);
    const first = cell('quotes', 'IBM', 'last');
    await first.shows({ value: '2.25', stale: expect.stringContaining('only from 09:20') });
    await cell('history', '1', 'price').first();
    expect([first.seen.length, activity()?.messages, activity()?.state]).toEqual([1, 2, 'closed-hours']);
    now = Date.parse('2026-12-22T09:20:00-05:00');
    await first.shows({ value: '2.25' });
  });
});

test.each(['postgres', 'mysql'] as const)('cells are stale while %s is away', async (engine) => {
  const db = await createDatabase(engine);
  const proxy = await startProxy(db);
  onTestFinished(() => proxy.close().then(() => db.drop()));
  await db.run('CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 1)');
  const cell = poll(proxy.url).cell('t', '1', 'v');
  await cell.shows({ value: '1' });
  proxy.down();
  await cell.shows({ value: '1', stale: expect.any(String) });
  await db.run('UPDATE t SET v = 2');
  proxy.up();
  await cell.shows({ value: '2' });
});

test('a key that only the database can judge fails alone, and a dropped table goes', async () => {
  const db = await createDatabase('postgres');
  onTestFinished(() => db.drop());
  await db.run(
    `CREATE SCHEMA s; CREATE TABLE s.t (ip inet PRIMARY KEY, v int); INSERT INTO s.t VALUES ('10.0.0.1', 1)`,
  );
  const { cell } = poll(db.url, { refreshMs: 30, defaultSchema: 's' });
  const [good, bad] = [cell('t', '10.0.0.1', 'v'), cell('t', 'nonsense', 'v')];
  await bad.fails(/rejects this key/);
  expect(good.seen).toEqual([{ value: '1' }]);
  await db.run('DROP TABLE s.t');
  await good.fails(/no table t/);
});

test('NextRequestDelay keeps two tables’ queries apart', async () => {
  const db = await createDatabase('postgres');
  onTestFinished(() => db.drop());
  await db.run(`CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE b (LIKE a INCLUDING ALL);
    INSERT INTO a VALUES (1); INSERT INTO b VALUES (1)`);
  const { cell } = poll(db.url, { refreshMs: 30, requestDelayMs: 400 });
  const began = performance.now();
  await Promise.all(['a', 'b'].map((table) => cell(table, '1', 'id').shows({ value: '1' })));
  expect(performance.now() - began).toBeGreaterThan(390);
});
