import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { DbeditError } from '../../common/errors.ts';
import type { Context } from '../../common/query.ts';
import { fileFailure } from '../storage/files.ts';
import type { Requester } from './trust.ts';

/** Windows signs in to another computer merely to look at one of its paths. */
function isRemote(path: string): boolean {
  return process.platform === 'win32' && /^[\\/]{2}/.test(path);
}

/** The path with its links followed, so that what is approved is the file itself. */
export function realPath(path: string): string {
  try {
    return isRemote(path) ? resolve(path) : realpathSync(path);
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

/** A relative path starts at the workbook's folder, or else at the SQLite file's, or else where a command was given. */
export function locate(path: string, { profile }: Requester, context: Context = {}): string {
  if (isAbsolute(path)) return realPath(path);
  const folders = [context.workbook, profile.file].flatMap((file) => (file ? [dirname(file)] : []));
  if (folders.length === 0 && !context.interactive) folders.push(process.cwd());
  const places = folders.map((folder) => resolve(folder, path));
  const found = places.find((place) => isRemote(place) || existsSync(place)) ?? places[0];
  if (found !== undefined) return realPath(found);
  throw new DbeditError(
    'file',
    `${path} is looked for in the workbook’s folder. Save the workbook beside it, or give the file’s whole path.`,
  );
}
