import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import { cancelled, DbeditError } from '../../common/errors.ts';
import type { CommandPlan } from '../../common/handlers/command-plan.ts';

const OUTPUT_LIMIT = 64 * 1024;
/** How long output may trail the exit, when a grandchild holds the pipes open. */
const DRAIN_MS = 100;
const WITHHELD = /^(?:DBEDIT_PASSWORD|DBEDIT_SSH_PASSWORD|ELECTRON_RUN_AS_NODE)$/i;
const WINDOWS = process.platform === 'win32';

type Invocation = Pick<CommandPlan, 'program' | 'args' | 'verbatim'>;

/** Runs an approved plan, with no shell. A process that a signal ended has the status -1. */
export async function launchCommand(
  plan: CommandPlan,
  { cwd, signal }: { cwd?: string; signal?: AbortSignal },
): Promise<{ status: number; output: string }> {
  if (signal?.aborted) throw cancelled();
  if (cwd && !existsSync(cwd))
    throw new DbeditError('not-found', `The folder ${cwd} does not exist. Restore it, or save the workbook elsewhere.`);
  const child = start(plan.how === 'open' ? opener(resolve(cwd ?? '', plan.program)) : plan, cwd);
  return new Promise((done, fail) => {
    let output = Buffer.alloc(0);
    const collect = (data: Buffer): void => {
      if (output.length < OUTPUT_LIMIT) output = Buffer.concat([output, data]).subarray(0, OUTPUT_LIMIT);
    };
    const abort = (): void => {
      kill(child);
      fail(cancelled());
    };
    signal?.addEventListener('abort', abort, { once: true });
    child.stdout?.on('data', collect);
    child.stderr?.on('data', collect);
    child.on('error', (error) => {
      signal?.removeEventListener('abort', abort);
      fail(notStarted(child.spawnfile, error));
    });
    child.once('exit', (code) => {
      signal?.removeEventListener('abort', abort);
      const finish = (): void => {
        clearTimeout(timer);
        // Closing a pipe would end a grandchild at its next write, so it is only kept from holding this process.
        for (const pipe of [child.stdout, child.stderr]) if (pipe instanceof Socket) pipe.unref();
        // Explorer exits with 1 when it succeeds.
        done({ status: WINDOWS && plan.how === 'open' ? 0 : (code ?? -1), output: output.toString() });
      };
      const timer = setTimeout(() => setImmediate(finish), DRAIN_MS);
      child.once('close', finish);
    });
  });
}

/** The path is absolute, so the opener cannot take it for an option or a link. */
function opener(path: string): Invocation {
  if (!existsSync(path)) throw new DbeditError('not-found', `${path} does not exist. Check the file's name.`);
  // Explorer cuts its arguments at commas unless they are quoted.
  if (WINDOWS) return { program: 'explorer.exe', args: [`"${path}"`], verbatim: true };
  return { program: process.platform === 'darwin' ? 'open' : 'xdg-open', args: [path] };
}

function start({ program, args, verbatim }: Invocation, cwd: string | undefined): ChildProcess {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD.test(name)));
  try {
    return spawn(program, args, {
      cwd,
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: !WINDOWS,
      windowsVerbatimArguments: verbatim,
    });
  } catch (error) {
    throw notStarted(program, error);
  }
}

function notStarted(program: string, error: unknown): DbeditError {
  const { code, message: detail } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT')
    return new DbeditError('not-found', `The program ${program} was not found. Install it, or give its full path.`);
  const wayOut = code === 'E2BIG' ? 'Use a shorter value.' : 'Check that it is a program that you may run.';
  return new DbeditError('file', `${program} could not be started. ${wayOut}`, { detail });
}

/** Ends the child's own process group, and so what it started too. */
function kill(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    process.kill(WINDOWS ? child.pid : -child.pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}
