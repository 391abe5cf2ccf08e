import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { useDatabase } from './harness.ts';

const f = useDatabase('sqlite');

test('a busy SQLite worker ends with its killed parent, and frees the file', async () => {
  const parent = fork(fileURLToPath(new URL('busy-parent.ts', import.meta.url)), [f.db.url], { execArgv: [] });
  onTestFinished(() => void parent.kill('SIGKILL'));
  await once(parent, 'message');
  await expect(f.db.run('PRAGMA busy_timeout = 200; CREATE TABLE t (a int)')).rejects.toThrow(/locked/);
  parent.kill('SIGKILL');
  await f.db.run('PRAGMA busy_timeout = 5000; CREATE TABLE t (a int)');
  expect(await f.stored()).toEqual([]);
});
