import { copyFileSync, renameSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { createDatabase } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';
import { MYSQL_COMMIT } from '../../support/mysql-itself.ts';
import { startProxy, type TestProxy } from '../../support/proxy.ts';
import { Client, insert, refusal, remove, saved, update, useDatabase } from '../db/harness.ts';

const TABLE = 'CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 0), (2, 0)';
const CHANGES = [remove({ id: '1' }), update({ id: '2', v: '0' }, { v: '5' }), insert({ id: '3', v: '6' })];
const NONE = ['1|0', '2|0'];
const ALL = ['2|5', '3|6'];

describe.each(['postgres', 'mysql'] as const)('%s', (engine) => {
  const f = useDatabase(engine);
  // With what surrounds it, since READ COMMITTED also holds the word.
  const commit = engine === 'postgres' ? 'COMMIT\0' : MYSQL_COMMIT;
  const [begin, lock, late] =
    engine === 'postgres'
      ? ['BEGIN ISOLATION', 'FOR NO KEY UPDATE', 'txid_current']
      : ['START TRANSACTION', 'FOR UPDATE', 'IN (2,3)'];
  let proxy: TestProxy;
  let client: Client;
  beforeEach(async () => {
    await f.db.run(TABLE);
    proxy = await startProxy(f.db);
    client = await Client.open(f.engine, proxy);
    await client.catalog();
  });
  afterEach(() => proxy.close());

  describe.each(['cutBefore', 'cutAfter'] as const)('%s', (when) => {
    test.each([begin, lock, 'DELETE FROM', ' SET ', 'INSERT INTO', late])(
      '%s writes nothing, and a retry saves',
      async (text) => {
        const cut = proxy[when](text);
        const result = await client.save('t', ...CHANGES);
        expect(result).toMatchObject({ status: 'refused', written: [], problems: [{ code: 'disconnected' }] });
        await cut;
        expect(await f.stored()).toEqual(NONE);
        saved(await client.save('t', ...CHANGES));
        expect(await f.stored()).toEqual(ALL);
      },
    );
  });

  test('a COMMIT that never arrives is not reported as saved', async () => {
    void proxy.cutBefore(commit);
    expect((await client.save('t', ...CHANGES)).status).toBe(engine === 'postgres' ? 'refused' : 'unknown');
    expect(await f.stored()).toEqual(NONE);
  });

  test('a COMMIT whose answer is lost is not reported as refused', async () => {
    void proxy.cutAfter(commit);
    expect((await client.save('t', ...CHANGES)).status).toBe(engine === 'postgres' ? 'saved' : 'unknown');
    expect(await f.stored()).toEqual(ALL);
  });

  test.each([
    ['cutBefore', { stayDown: true }, NONE],
    ['cutBefore', { unnoticed: true }, NONE],
    ['cutAfter', { stayDown: true }, ALL],
  ] as const)('%s COMMIT, %o, is reported as unknown', async (when, options, stored) => {
    void proxy[when](commit, options);
    expect((await client.save('t', ...CHANGES)).status).toBe('unknown');
    expect(await f.stored()).toEqual(stored);
  });

  test('a server that is down refuses the save, which goes through once it is back', async () => {
    proxy.down();
    refusal(await client.save('t', ...CHANGES));
    proxy.up();
    saved(await client.save('t', ...CHANGES));
    expect(await f.stored()).toEqual(ALL);
  });

  test('a connection that was cut while idle is replaced unnoticed', async () => {
    proxy.cut();
    saved(await client.save('t', ...CHANGES));
    expect(await f.stored()).toEqual(ALL);
  });

  if (engine === 'mysql') {
    test('on MyISAM, a write whose answer is lost is never reported as unwritten', async () => {
      await f.db.run('ALTER TABLE t ENGINE = MyISAM');
      // A value travels only when the statement is run, not when it is prepared.
      void proxy.cutAfter('123456');
      const result = await client.save('t', insert({ id: '3', v: '123456' }));
      expect(result).toMatchObject({ status: 'unknown', message: expect.stringContaining('cannot roll back') });
      expect(await f.stored()).toEqual([...NONE, '3|123456']);
    });

    test('on MyISAM, a lost COMMIT changes nothing: the rows are saved', async () => {
      await f.db.run('ALTER TABLE t ENGINE = MyISAM');
      void proxy.cutBefore(commit);
      saved(await client.save('t', ...CHANGES));
      expect(await f.stored()).toEqual(ALL);
    });
  }
});

describe('sqlite', () => {
  let trap: { text: string; when: string } | null = null;
  const f = useDatabase('sqlite', {
    launchWorker() {
      const child = launchWorker();
      let dying = false;
      return {
        ...child,
        send(message) {
          const hit = trap && statementOf(message).includes(trap.text) ? trap : null;
          if (hit) [trap, dying] = [null, true];
          if (hit?.when === 'before') child.kill();
          else child.send(message);
        },
        onMessage: (listener) => child.onMessage((reply) => (dying ? child.kill() : listener(reply))),
      };
    },
  });
  const statementOf = (message: unknown) => String((message as { inputs: unknown[] }).inputs[0]);
  beforeEach(() => f.db.run(TABLE));

  describe.each(['before', 'after'])('a worker killed %s', (when) => {
    test.each(['BEGIN', 'DELETE FROM', 'UPDATE', 'INSERT INTO'])(
      '%s writes nothing, and a retry saves',
      async (text) => {
        trap = { text, when };
        expect(refusal(await f.save('t', ...CHANGES))?.code).toBe('disconnected');
        expect(await f.stored()).toEqual(NONE);
        saved(await f.save('t', ...CHANGES));
        expect(await f.stored()).toEqual(ALL);
      },
    );

    test('COMMIT leaves all or nothing, and the outcome is reported as unknown', async () => {
      trap = { text: 'COMMIT', when };
      expect((await f.save('t', ...CHANGES)).status).toBe('unknown');
      expect(await f.stored()).toEqual(when === 'before' ? NONE : ALL);
    });
  });

  test('a file that was replaced gets the save, not the one that was open', async () => {
    const other = await createDatabase('sqlite');
    try {
      copyFileSync(f.db.url, other.url);
      const client = await Client.open(f.engine, other);
      await client.load('t');
      copyFileSync(f.db.url, `${other.url}.new`);
      renameSync(`${other.url}.new`, other.url);
      saved(await client.save('t', ...CHANGES));
      expect(await other.rows('SELECT id FROM t ORDER BY id')).toEqual([['2'], ['3']]);
    } finally {
      await other.drop();
    }
  });
});
