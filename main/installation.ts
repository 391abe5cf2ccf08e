import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Installation {
  root: string;
  version: string;
  resources: string;
  sample: string;
  workerScript: string;
}

/** Where the package's parts are, given the URL of an entry point in `dist/node/`. */
export function installationOf(entryUrl: string): Installation {
  const folder = dirname(fileURLToPath(entryUrl));
  const root = join(folder, '..', '..');
  const { version }: { version: string } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return {
    root,
    version,
    resources: join(root, 'resources'),
    sample: join(root, 'dist', 'sample.db'),
    workerScript: join(folder, 'sqlite-worker.cjs'),
  };
}
