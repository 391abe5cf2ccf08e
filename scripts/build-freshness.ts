import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PROGRAMS } from './programs.ts';

const sources = [
  ...['common', 'main', 'cli', 'electron', 'renderer', 'server', 'resources'],
  ...['package.json', 'package-lock.json', 'tsconfig.json', 'vite.config.ts', 'vite.node.config.ts'],
  'scripts/programs.ts',
];

/** One file from each step of the build. */
const outputs = [
  'dist/renderer/index.html',
  ...Object.values(PROGRAMS).map(({ file }) => `dist/node/${file}`),
  'dist/sample.db',
];

/** A folder's own date counts too, since it is the only trace of a deleted file. Zero if there is nothing. */
function lastChange(path: string): number {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return 0;
  const entries = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...entries.map((entry) => lastChange(join(path, entry))));
}

export function isBuildFresh(root: string): boolean {
  const changes = (paths: string[]): number[] => paths.map((path) => lastChange(join(root, path)));
  return Math.min(...changes(outputs)) > Math.max(...changes(sources));
}
