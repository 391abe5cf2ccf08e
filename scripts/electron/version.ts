import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The version of the Electron in a folder, or undefined if the folder holds none. */
export function electronVersion(dist: string): string | undefined {
  const file = join(dist, 'version');
  return existsSync(file) ? readFileSync(file, 'utf8').trim().replace(/^v/, '') : undefined;
}
