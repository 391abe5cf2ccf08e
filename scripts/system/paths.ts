import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root: string = resolve(fileURLToPath(new URL('../..', import.meta.url)));

export function inRoot(...parts: string[]): string {
  return join(root, ...parts);
}

/** For what takes minutes to make, and so should outlive a checkout. */
export function inCache(name: string): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'dbedit-test-runtime', name);
}
