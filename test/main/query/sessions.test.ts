import { setTimeout as pause } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import type { ChildChannel } from '../../../main/db/driver.ts';
import { ENGINES } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';
import { insert, numbers, useDatabase } from '../db/harness.ts';

describe.each(ENGINES)('%s', (engine) => {
  const workers = new Set<ChildChannel>();
  const f = useDatabase(engine, {
    launchWorker() {
      const child = launchWorker();
      workers.add(child);
      child.onExit(() => workers.delete(child));
      return child;
    },
  });
  const close = () => f.engine.api('connections.close', { connection: f.connection });
  afterEach(close);

  /** The engine's sessions on the server, or its worker processes, which are never seen idle. */
  const sessions = async (running = '') => {
    if (engine === 'sqlite') return [...workers].map(() => 'worker');
    return f.stored(
      engine === 'postgres'
        ? `SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'dbedit'
           ${running && `AND state = 'active' AND query LIKE '%${running}%'`}`
        : `SELECT id FROM information_schema.PROCESSLIST WHERE db = DATABASE() AND id <> CONNECTION_ID()
           ${running && `AND info LIKE '%${running}%'`}`,
    );
  };
  const until = (running = '') => expect.poll(() => sessions(running), { timeout: 10_000 });

  /** Far more rows than any buffer on the way holds. */
  const flood = async (factors: number) => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY)');
    await f.fill('t', 1000, 'n');
    const from = numbers(factors).map((n) => `t t${n}`);
    await f.db.run(`CREATE VIEW flood AS SELECT t1.id, '${'x'.repeat(60)}' AS v FROM ${from}`);
  };

  test('cancelling stops a query that has given no row yet, on the server too', async () => {
    await flood(4);
    // Connected first, so that the cancel meets the query and not the connecting.
    await f.catalog();
    const loading = f.open('slow', { sql: 'SELECT sum(id) FROM flood' }).then(() => f.drain('slow'));
    const outcome = expect(loading).rejects.toMatchObject({ failure: { code: 'cancelled' } });
    await until('sum(id)').toHaveLength(1);
    await pause(300);
    await f.engine.api('task.cancel', { task: 'slow' });
    await outcome;
    await until('sum(id)').toEqual([]);
    expect((await f.load('t')).rows).toHaveLength(1000);
  });

  test('a load that is not read waits on the server, and cancelling ends it there', async () => {
    await flood(3);
    await f.open('flood', 'flood');
    await pause(500);
    expect(await sessions('flood')).toHaveLength(1);
    const waiting = { postgres: "wait_event = 'ClientWrite'", mysql: "state RLIKE 'Writing to net|Sending to client'" };
    if (engine !== 'sqlite') {
      const list = engine === 'postgres' ? 'pg_stat_activity' : 'information_schema.PROCESSLIST';
      const mine = `${engine === 'postgres' ? 'datname' : 'db'} = '${f.db.name}'`;
      await expect
        .poll(() => f.stored(`SELECT count(*) FROM ${list} WHERE ${mine} AND ${waiting[engine]}`))
        .toEqual(['1']);
    }
    for (const _ of numbers(12)) expect((await f.engine.api('rows.next', { task: 'flood' })).chunk).not.toBeNull();
    await f.engine.api('task.cancel', { task: 'flood' });
    await expect(f.drain('flood')).rejects.toMatchObject({ failure: { code: 'cancelled' } });
    await until('flood').toEqual([]);
  });

  test('a session killed in mid-load fails that load, and the next one reconnects', async () => {
    await flood(3);
    await f.open('flood', 'flood');
    await f.engine.api('rows.next', { task: 'flood' });
    if (engine === 'sqlite') for (const worker of workers) worker.kill();
    else
      for (const id of await sessions())
        await f.db.run(engine === 'mysql' ? `KILL ${id}` : `SELECT pg_terminate_backend(${id})`);
    await expect(f.drain('flood')).rejects.toMatchObject({ failure: { code: 'disconnected' } });
    expect((await f.load('t')).rows).toHaveLength(1000);
  });

  test('no session is left behind by work of any outcome', async () => {
    await flood(3);
    await Promise.allSettled([
      f.load('t'),
      f.load('missing'),
      f.load({ sql: 'SELECT nonsense' }),
      f.load({ sql: 'BEGIN' }),
      f.save('t', insert({ id: '1' })),
      f.preview('t', insert({ id: '0' })),
      f.open('early', 'flood'),
      f.engine.api('task.cancel', { task: 'early' }),
    ]);
    await expect.poll(async () => (await sessions()).length, { timeout: 10_000 }).toBeLessThanOrEqual(2);
    await f.open('abandoned', 'flood');
    await close();
    await until().toEqual([]);
  });

  test('closing the connection stops work that is still connecting', async () => {
    await flood(3);
    await f.open('first', 'flood');
    const second = f.open('second', 'flood').catch(() => null);
    await new Promise(setImmediate);
    await close();
    await second;
    await until().toEqual([]);
  });
});
