import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { refusal, saved, update, useDatabase } from '../db/harness.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);
  const mine = update({ id: '1', v: '0' }, { v: '1' });

  /** Starts a save while the other connection's change is not yet committed. */
  async function saveBehind(statement: string, key = 'PRIMARY KEY', change = mine) {
    await f.db.run(`CREATE TABLE t (id int ${key}, v int, w int); INSERT INTO t VALUES (1, 0, 0)`);
    await f.catalog();
    await f.db.run(`BEGIN; ${statement}`);
    const saving = f.saveAll({ t: [change] }, { task: 'waiting' });
    expect(await Promise.race([saving, pause(400, 'waiting')])).toBe('waiting');
    return { saving };
  }

  test.each([
    ['PRIMARY KEY', 'UPDATE t SET v = 9', ['1|9|0']],
    ['PRIMARY KEY', 'DELETE FROM t', []],
    ['', 'UPDATE t SET v = 9', ['1|9|0']],
  ])('a change committed while the save waits is a conflict (%s, %s)', async (key, statement, theirs) => {
    const { saving } = await saveBehind(statement, key);
    await f.db.run('COMMIT');
    expect((await saving).status).toBe('conflict');
    expect(await f.stored()).toEqual(theirs);
  });

  test('a change to another column, committed while the save waits, is kept', async () => {
    const { saving } = await saveBehind('UPDATE t SET w = 9');
    await f.db.run('COMMIT');
    saved(await saving);
    expect(await f.stored()).toEqual(['1|1|9']);
  });

  test('a save that waits for a lock can be cancelled, and then never lands', async () => {
    const { saving } = await saveBehind('UPDATE t SET w = 9');
    await f.engine.api('task.cancel', { task: 'waiting' });
    expect(refusal(await saving)?.code).toBe('cancelled');
    await f.db.run('COMMIT');
    saved(await f.save('t', update({ id: '1', v: '0' }, { w: '8' })));
    expect(await f.stored()).toEqual(['1|0|8']);
  });

  test('of several saves of one cell at once, exactly one wins', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 0)');
    const results = await Promise.all(['1', '2', '3'].map((v) => f.save('t', update({ id: '1', v: '0' }, { v }))));
    const statuses = results.map(({ status }) => status);
    expect(statuses.toSorted()).toEqual(['conflict', 'conflict', 'saved']);
    expect(await f.stored()).toEqual([`1|${statuses.indexOf('saved') + 1}`]);
  });
});

describe('a lock that is never released', () => {
  const fixtures = ENGINES.map((engine) => useDatabase(engine));

  // In one test, so that the engines sit out their timeouts together.
  test('ends the save with a refusal, on every engine', async () => {
    const outcomes = fixtures.map(async (f) => {
      await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 0)');
      await f.db.run('BEGIN; UPDATE t SET v = 9');
      const result = await f.save('t', update({ id: '1' }, { v: '1' }));
      await f.db.run('ROLLBACK');
      return [refusal(result)?.code, ...(await f.stored())];
    });
    expect(await Promise.all(outcomes)).toEqual(ENGINES.map(() => ['locked', '1|0']));
  });
});
