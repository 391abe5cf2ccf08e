import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { DbeditError } from '../../common/errors.ts';
import { MAX_FILE_BYTES } from '../../common/limits.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'it, or its folder, does not exist. Check the path',
  ENOTDIR: 'its folder does not exist. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full. Free some space and try again',
};

export function fileFailure(verb: 'read' | 'written', path: string, error: unknown): DbeditError {
  if (error instanceof DbeditError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new DbeditError('file', `The file ${path} cannot be ${verb}: ${CAUSES[code] ?? message}.`, {
    detail: message,
  });
}

export function tooLarge(path: string): DbeditError {
  return new DbeditError('file', `${path} is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MB. Split it up.`);
}

/** UTF-8, or UTF-16 as Windows tools write it. A code page is refused, since guessing one could corrupt text. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  try {
    return new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new DbeditError('file', `${path} is not UTF-8 text. Save it as UTF-8 and try again.`);
  }
}

export function readText(path: string): string {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) throw tooLarge(path);
    return decodeText(readFileSync(path), path);
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

/** After a crash at any moment, the file is either all old or all new. A link stays a link, and permissions stay. */
export function writeAtomically(path: string, text: string, newFileMode = 0o666): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const temporary = `${target}.${randomBytes(4).toString('hex')}.tmp`;
  try {
    writeFileSync(temporary, text, { mode: exists ? statSync(target).mode : newFileMode, flush: true });
    renameSync(temporary, target);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw fileFailure('written', path, error);
  }
}
