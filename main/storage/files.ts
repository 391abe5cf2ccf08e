import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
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
    if (fs.statSync(path).size > MAX_FILE_BYTES) throw tooLarge(path);
    return decodeText(fs.readFileSync(path), path);
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

export interface StagedFile {
  temporary: string;
  commit(): void;
  discard(): void;
}

/** An empty file beside `path`, to be written and then put in its place. A link stays a link, and permissions stay. */
export function stageFile(path: string, newFileMode = 0o666): StagedFile {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  const target = old ? fs.realpathSync(path) : path;
  // A rename would get past the file's own write protection.
  if (old) fs.accessSync(target, fs.constants.W_OK);
  const temporary = join(dirname(target), `.dbedit-${randomBytes(6).toString('hex')}.tmp`);
  fs.writeFileSync(temporary, '', { flag: 'wx', mode: old ? 0o600 : newFileMode });
  return {
    temporary,
    commit() {
      if (old) fs.chmodSync(temporary, old.mode);
      fs.renameSync(temporary, target);
      syncFolder(dirname(target));
    },
    discard: () => fs.rmSync(temporary, { force: true }),
  };
}

/** Makes a rename survive a power cut, on the systems that can. */
function syncFolder(folder: string): void {
  try {
    const descriptor = fs.openSync(folder, 'r');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    // Windows and some network disks cannot.
  }
}

/** After a crash at any moment, the file is either all old or all new. */
export function writeAtomically(path: string, content: string | Buffer, newFileMode = 0o666): void {
  let staged: StagedFile | undefined;
  try {
    staged = stageFile(path, newFileMode);
    fs.writeFileSync(staged.temporary, content, { flush: true });
    staged.commit();
  } catch (error) {
    staged?.discard();
    throw fileFailure('written', path, error);
  }
}

export function isDatabaseFile(path: string): boolean {
  const [file, start] = [fs.openSync(path, 'r'), Buffer.alloc(16)];
  try {
    fs.readSync(file, start);
  } finally {
    fs.closeSync(file);
  }
  return start.toString('latin1') === 'SQLite format 3\0';
}

/** A configuration suggests the names of exports, and one must never take a database's place. */
export function refuseDatabase(path: string): void {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isFile() && isDatabaseFile(path))
    throw new DbeditError('file', `${path} is a database. Choose another name.`);
}
