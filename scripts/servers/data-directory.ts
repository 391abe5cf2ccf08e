import { execFileSync } from 'node:child_process';
import { chownSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isRoot } from '../system/programs.ts';

export interface DataDirectory {
  readonly path: string;
  /** Who runs the server, when that is not us. */
  readonly owner: { uid: number; gid: number } | undefined;
}

function idOfNobody(flag: '-u' | '-g'): number {
  return Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
}

/** The servers refuse to run as root, so root lends the folder to `nobody`, an account that every system has. */
export function makeDataDirectory(name: string): DataDirectory {
  const path = mkdtempSync(join(tmpdir(), `dbedit-${name}-`));
  const owner = isRoot() ? { uid: idOfNobody('-u'), gid: idOfNobody('-g') } : undefined;
  if (owner) chownSync(path, owner.uid, owner.gid);
  return { path, owner };
}

/** PostgreSQL rejects a private key that anyone but its own user can read. */
export function writePrivateFiles({ path, owner }: DataDirectory, files: Record<string, string>): void {
  for (const [name, content] of Object.entries(files)) {
    const file = join(path, name);
    writeFileSync(file, content, { mode: 0o600 });
    if (owner) chownSync(file, owner.uid, owner.gid);
  }
}
