import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { inRoot } from '../../scripts/system/paths.ts';
import { run } from '../../scripts/system/run.ts';

test('a failed command hands on its status', async () => {
  await expect(run(['sh', '-c', 'exit 3'])).rejects.toMatchObject({ status: 3 });
});

test('a missing program is named', async () => {
  await expect(run(['no-such-program'])).rejects.toThrow('Could not run no-such-program');
});

test.each(['SIGINT', 'SIGTERM'] as const)('%s reaches the child, and the task then cleans up', async (signal) => {
  const child = `process.on('${signal}', () => process.exit(7)); console.log('ready'); setTimeout(() => {}, 20000)`;
  const task = `
    import { exitStatus, forwardSignals } from './scripts/system/run.ts';
    forwardSignals();
    process.exitCode = 10 + await exitStatus([process.execPath, '-e', ${JSON.stringify(child)}]);`;
  const parent = spawn(inRoot('node_modules', '.bin', 'node'), ['--input-type=module', '-e', task], { cwd: inRoot() });
  await once(parent.stdout, 'data');
  parent.kill(signal);
  expect(await once(parent, 'exit')).toEqual([17, null]);
});
