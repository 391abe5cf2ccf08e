import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { folderWith } from '../scripts/folder.ts';

export const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));

export interface CommandOptions {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  node?: string;
}

/** Starts the built command, in a home and a process group of its own. */
export function startDbedit(args: string[], { env, cwd, node = process.execPath }: CommandOptions = {}) {
  const home = folderWith({});
  const { PATH, NODE_COMPILE_CACHE } = process.env;
  const child = spawn(node, [CLI, ...args], {
    cwd: cwd ?? home,
    env: { PATH, NODE_COMPILE_CACHE, HOME: home, DBEDIT_HOME: home, ...env },
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {});
  // A SQLite worker shares standard error, so this waits for the workers too.
  let running = true;
  const ended = once(child, 'close').then(([status]) => {
    running = false;
    return { status, ...output };
  });
  onTestFinished(async () => {
    try {
      if (running && child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch (error) {
      // It has ended, and its pipes have yet to close.
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
    await ended;
  });
  return { child, output, ended };
}

/** Runs the built command to its end. Whatever happens, it may print no stack trace. */
export async function dbedit(args: string[], options: CommandOptions & { input?: string | Buffer } = {}) {
  const { child, ended } = startDbedit(args, options);
  child.stdin.end(options.input);
  const result = await ended;
  expect(result.stderr).not.toMatch(/^\s+at .*:\d+:\d+|^Node\.js v/m);
  return result;
}

/** What a command that has to succeed, and say nothing more, prints as JSON. */
export async function dbeditJson(args: string[], options: Parameters<typeof dbedit>[1] = {}) {
  const { status, stdout, stderr } = await dbedit(args, options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}
