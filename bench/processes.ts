import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import type { EngineName } from '../test/support/databases.ts';
import { ROOT } from '../test/support/window.ts';

export interface Target {
  engine: EngineName;
  url: string;
}

/** `work` leaves out starting Node and connecting, and `whole` includes them. */
export async function bareDriver(
  { engine, url }: Target,
  job: 'read' | 'update',
): Promise<{ work: number; whole: number }> {
  const start = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, [
    join(ROOT, 'bench/bare-driver.ts'),
    engine,
    url,
    job,
  ]);
  return { work: Number(stdout), whole: performance.now() - start };
}

export const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

/** Runs `dbedit query` to CSV, from the start of Node to its exit. */
export async function queryCommand({ url }: Target, table: string): Promise<{ ms: number; peakMb: number }> {
  const command = [join(ROOT, 'dist/node/cli.js'), 'query', url, table, '--format', 'csv', '--out', devNull];
  const start = performance.now();
  const child = spawn(process.execPath, ['--import', PRINT_PEAK, ...command], { stdio: ['ignore', 'ignore', 'pipe'] });
  const [messages, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  if (status !== 0) throw new Error(`dbedit query failed: ${messages}`);
  return { ms: performance.now() - start, peakMb: Number(messages) / 1024 };
}
