import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(file) {
  return JSON.parse(readFileSync(file, 'utf8')).packages;
}

/**
 * Compares the lock file with npm's own record of what it installed. Unlike a stamp or a file's
 * date, that record is right whoever ran the install, and survives a change of branch.
 *
 * @param {string} root
 * @returns {'missing' | 'stale' | 'fresh'}
 */
export function installState(root) {
  const record = join(root, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return 'missing';
  const installed = packagesIn(record);
  const fresh = Object.entries(packagesIn(join(root, 'package-lock.json'))).every(([folder, wanted]) => {
    if (folder === '') return true;
    const found = installed[folder];
    // Other platforms' binaries are locked as optional, and rightly absent.
    return found ? found.version === wanted.version && existsSync(join(root, folder)) : wanted.optional === true;
  });
  return fresh ? 'fresh' : 'stale';
}
