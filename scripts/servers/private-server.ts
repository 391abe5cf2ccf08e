import { type ChildProcess, spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../system/failure.ts';
import type { Command } from '../system/run.ts';
import { type DataDirectory, makeDataDirectory, writePrivateFiles } from './data-directory.ts';
import { freePort } from './ports.ts';

export interface PrivateServer {
  readonly port: number;
  readonly url: string;
  /** The data directory. */
  readonly directory: string;
  /** Ends the server and removes its data. Safe to call twice. */
  stop(): Promise<void>;
}

/** What differs between one kind of server and another. */
export interface Recipe {
  readonly name: string;
  readonly files?: Record<string, string>;
  /** Ends the server and all its processes at once. The data is thrown away, so nothing need be flushed. */
  readonly stopSignal: NodeJS.Signals;
  initialise?(directory: string): Command;
  serve(directory: string, port: number): Command;
  /** Must not log in, since the caller's options may forbid that. */
  isReady(directory: string, port: number): Promise<boolean>;
  url(port: number): string;
}

interface Launched {
  readonly child: ChildProcess;
  readonly ended: Promise<unknown>;
  /** The end of its output. */
  log(): string;
}

const startTimeoutMs = 60_000;
const logLength = 4000;

function launch([program, ...args]: Command, { path, owner }: DataDirectory): Launched {
  // The caller's PGPORT, MYSQL_HOST and the like are meant for another server.
  const env = { PATH: process.env.PATH, LC_ALL: 'C' };
  const child = spawn(program, args, { cwd: path, env, stdio: ['ignore', 'pipe', 'pipe'], ...owner });
  let log = '';
  const record = (text: Buffer | Error): void => {
    log = `${log}${text}`.slice(-logLength);
  };
  child.stdout.on('data', record);
  child.stderr.on('data', record);
  child.on('error', record);
  return { child, ended: new Promise((resolve) => child.on('close', resolve)), log: () => log };
}

async function becomesReady({ child }: Launched, isReady: () => Promise<boolean>): Promise<boolean> {
  const deadline = Date.now() + startTimeoutMs;
  while (child.exitCode === null && child.signalCode === null && Date.now() < deadline) {
    if (await isReady()) return true;
    await sleep(50);
  }
  return false;
}

/** Starts a throwaway server on a free loopback port, with its data in a temporary folder. */
export async function startPrivateServer(recipe: Recipe): Promise<PrivateServer> {
  const data = makeDataDirectory(recipe.name.toLowerCase());
  let current: Launched | undefined;
  const discard = (): void => {
    process.off('exit', discard);
    current?.child.kill(recipe.stopSignal);
    rmSync(data.path, { recursive: true, force: true, maxRetries: 5 });
  };
  const stop = async (): Promise<void> => {
    current?.child.kill(recipe.stopSignal);
    await current?.ended;
    discard();
  };
  process.on('exit', discard);

  try {
    if (recipe.initialise) {
      current = launch(recipe.initialise(data.path), data);
      if ((await current.ended) !== 0) throw new Failure(`${recipe.name} could not create its data:\n${current.log()}`);
    }
    writePrivateFiles(data, recipe.files ?? {});
    const port = await freePort();
    current = launch(recipe.serve(data.path, port), data);
    if (await becomesReady(current, () => recipe.isReady(data.path, port))) {
      return { port, url: recipe.url(port), directory: data.path, stop };
    }
    await stop();
    throw new Failure(`${recipe.name} did not start:\n${current.log()}`);
  } catch (error) {
    await stop();
    throw error;
  }
}
