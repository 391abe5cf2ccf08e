import { chmodSync, rmSync } from 'node:fs';
import { PROGRAMS } from './programs.ts';
import { buildSample } from './sample.ts';
import { inRoot } from './system/paths.ts';
import { run, tool, toStderr } from './system/run.ts';

export const cliEntry: string = inRoot('dist', 'node', 'cli.js');

function vite(...args: string[]): Promise<void> {
  return run(tool('vite', 'vite', 'build', '--logLevel', 'warn', ...args), toStderr);
}

export async function buildRenderer(): Promise<void> {
  console.error('Building dist/renderer…');
  await vite();
}

export async function buildNode(): Promise<void> {
  console.error('Building dist/node…');
  rmSync(inRoot('dist', 'node'), { recursive: true, force: true });
  await Promise.all(Object.keys(PROGRAMS).map((mode) => vite('-c', 'vite.node.config.ts', '--mode', mode)));
  chmodSync(cliEntry, 0o755);
  buildSample();
}

export async function build(): Promise<void> {
  await buildRenderer();
  await buildNode();
}
