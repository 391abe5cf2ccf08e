import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { DbeditError } from '../../common/errors.ts';
import type { WorkerLauncher } from './driver.ts';

/** better-sqlite3 crashes a Node older than this, so the worker then runs on the one in the `node` package. */
const OLDEST_NODE = 22;

function workerRuntime(): string {
  if (Number.parseInt(process.versions.node, 10) >= OLDEST_NODE) return process.execPath;
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  const folders = createRequire(import.meta.url).resolve.paths('node/package.json') ?? [];
  const found = folders.map((folder) => join(folder, 'node', 'bin', binary)).find(existsSync);
  if (found) return found;
  throw new DbeditError(
    'invalid',
    `SQLite needs Node ${OLDEST_NODE} or later. Upgrade Node, or reinstall dbedit with its optional dependencies and their install scripts.`,
  );
}

/** The launcher for hosts that run on plain Node. */
export function forkLauncher(script: string): WorkerLauncher {
  return () => {
    const child = fork(script, {
      execPath: workerRuntime(),
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    return {
      // A failed send means that the child is gone, which `onExit` reports.
      send: (message) => void child.send(message as object, () => {}),
      onMessage: (listener) => void child.on('message', listener),
      onExit: (listener) => void child.once('exit', listener).once('error', listener),
      kill: () => void child.kill('SIGKILL'),
    };
  };
}
