import { existsSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startDbedit } from '../support/cli.ts';
import { createDatabase, ENGINES } from '../support/databases.ts';

const input = JSON.stringify({ delete: [{ row: { id: 1 } }], insert: [{ set: { id: 2 } }] });

/** The delete is written, and then the insert takes its time. */
const SLOW_INSERT = {
  postgres: `CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(3); RETURN NEW; END';
    CREATE TRIGGER slow BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION slow()`,
  mysql: 'CREATE TRIGGER slow BEFORE INSERT ON t FOR EACH ROW SET @slept = sleep(3)',
  sqlite: `CREATE TRIGGER slow BEFORE INSERT ON t BEGIN
    SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 2e7) SELECT i FROM n); END`,
};
const SLEEPERS = {
  postgres: "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'",
  mysql: "SELECT 1 FROM information_schema.processlist WHERE db = database() AND state = 'User sleep'",
};

describe.each(ENGINES)('%s', (engine) => {
  async function midSave() {
    const db = await createDatabase(engine);
    onTestFinished(db.drop);
    await db.run(`CREATE TABLE t (id integer PRIMARY KEY); INSERT INTO t VALUES (1); ${SLOW_INSERT[engine]}`);
    const command = startDbedit(['apply', db.url, 't', '-']);
    command.child.stdin.end(input);
    const isWriting = async () =>
      engine === 'sqlite' ? existsSync(`${db.url}-journal`) : (await db.rows(SLEEPERS[engine])).length > 0;
    await vi.waitUntil(isWriting, 30_000);
    /** Writing first waits for the interrupted transaction to end, one way or the other. */
    const settledRows = () => db.run('UPDATE t SET id = id').then(() => db.rows('SELECT id FROM t'));
    return { ...command, settledRows };
  }

  test('killed in mid-save, it leaves nothing written and no process', async () => {
    const { child, ended, settledRows } = await midSave();
    child.kill('SIGKILL');
    expect(await ended).toEqual({ status: null, stdout: '', stderr: '' });
    expect(await settledRows()).toEqual([['1']]);
  });

  test('Ctrl+C in mid-save writes nothing, and says so', async () => {
    const { child, ended, settledRows } = await midSave();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 1, stderr: 'Cancelled.\nNothing was written.\n' });
    expect(await settledRows()).toEqual([['1']]);
  });
});

test('Ctrl+C ends a command that waits for its input', async () => {
  const db = await createDatabase('sqlite');
  onTestFinished(db.drop);
  await db.run('CREATE TABLE t (id integer PRIMARY KEY)');
  const { child, ended } = startDbedit(['apply', db.url, 't', '-']);
  // More than a pipe holds, so the command is reading by the time that this is taken.
  await new Promise((taken) => child.stdin.write(' '.repeat(2 ** 22), taken));
  child.kill('SIGINT');
  await ended;
  expect(child.signalCode).toBe('SIGINT');
});
