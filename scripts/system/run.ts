import { type SpawnOptions, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { basename } from 'node:path';
import { Failure } from './failure.ts';
import { inRoot, root } from './paths.ts';

export type Command = readonly [program: string, ...args: string[]];

/** For set-up steps, whose chatter must not mix with the results on standard output. */
export const toStderr: SpawnOptions = { stdio: ['ignore', 2, 2] };

const signallers = new Set<(signal: NodeJS.Signals) => void>();
let interruption: NodeJS.Signals | undefined;

function statusFor(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** Passes signals on to the running commands, so that a task unwinds and cleans up instead of dying on the spot. */
export function forwardSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      // Ctrl+C arrives several times: from the terminal, and from each parent that passes it on.
      if (signal === interruption) return;
      interruption = signal;
      for (const send of signallers) send(signal);
    });
  }
}

/** The command for an installed package's executable, on this Node and without a shell. */
export function tool(packageName: string, executable: string, ...args: string[]): Command {
  const folder = inRoot('node_modules', packageName);
  const manifest: { bin: Record<string, string> } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  return [process.execPath, `${folder}/${manifest.bin[executable]}`, ...args];
}

/** Runs a command to its end. A `detached` one is signalled as a group, for wrappers that pass nothing on. */
export async function exitStatus([program, ...args]: Command, options: SpawnOptions = {}): Promise<number> {
  if (interruption) throw new Failure('Interrupted.', statusFor(interruption));
  const child = spawn(program, args, { cwd: root, stdio: 'inherit', ...options });
  const send = (signal: NodeJS.Signals): void => {
    if (options.detached && child.pid) process.kill(-child.pid, signal);
    else child.kill(signal);
  };
  signallers.add(send);
  try {
    return await new Promise<number>((resolve, reject) => {
      child.on('error', (error) => reject(new Failure(`Could not run ${program}: ${error.message}`)));
      child.on('exit', (status, signal) => resolve(signal ? statusFor(signal) : (status ?? 1)));
    });
  } finally {
    signallers.delete(send);
  }
}

/** Runs a command that has to succeed. */
export async function run(command: Command, options: SpawnOptions = {}): Promise<void> {
  const status = await exitStatus(command, options);
  if (status === 0) return;
  const line = command.map((word) => (word.startsWith(root) ? basename(word) : word)).join(' ');
  throw new Failure(interruption ? 'Interrupted.' : `"${line}" ended with status ${status}.`, status);
}
