import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Failure } from './failure.ts';

/** Debian keeps servers in the sbin folders, which only root has on its PATH. */
export function findProgram(name: string, alsoIn: string[] = []): string | undefined {
  const folders = [...alsoIn, ...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}

export function requireProgram(name: string, alsoIn: string[] = []): string {
  const file = findProgram(name, alsoIn);
  if (!file) throw new Failure(`${name} is not installed, or not on the PATH.`);
  return file;
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}
