import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { writeAtomically } from '../storage/files.ts';

const SYNC_DELAY_MS = 200;

/**
 * A file that only grows, or is replaced whole. What a full disk refused is kept and written ahead of the next
 * append, since later records mean something else after a gap.
 */
export class JournalFile {
  readonly path: string;
  #descriptor: number | null = null;
  /** Zero while the whole content is still to be written. */
  #written = 0;
  #unwritten: Buffer[] = [];
  #syncTimer: NodeJS.Timeout | undefined;

  constructor(path: string) {
    this.path = path;
  }

  get size(): number {
    return this.#written;
  }

  /** All that was given, whether or not the disk took it. */
  read(): Buffer {
    const stored = Buffer.alloc(this.#written);
    for (let at = 0, count = 1; this.#descriptor !== null && at < stored.length && count > 0; at += count) {
      count = fs.readSync(this.#descriptor, stored, at, stored.length - at, at);
    }
    return Buffer.concat([stored, ...this.#unwritten]);
  }

  replace(content: Buffer): void {
    this.#release();
    this.#written = 0;
    this.#unwritten = [content];
    this.#flush();
  }

  append(lines: Buffer): void {
    this.#unwritten.push(lines);
    // Someone cleared the folder, or another process took this one for dead.
    if (this.#written > 0 && !fs.existsSync(this.path)) this.replace(this.read());
    else this.#flush();
  }

  close(): void {
    try {
      if (this.#unwritten.length > 0) this.#flush();
      if (this.#descriptor !== null) fs.fdatasyncSync(this.#descriptor);
    } catch {
      // The window heard of it when the append failed, and quitting must go on.
    }
    this.#release();
  }

  #flush(): void {
    const bytes = Buffer.concat(this.#unwritten);
    if (this.#descriptor === null) {
      fs.mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      writeAtomically(this.path, bytes, 0o600);
      this.#descriptor = fs.openSync(this.path, 'r+');
    } else {
      // A torn write needs no undoing: the next attempt puts the same bytes in the same place.
      for (let done = 0; done < bytes.length; ) {
        done += fs.writeSync(this.#descriptor, bytes, done, bytes.length - done, this.#written + done);
      }
      this.#syncTimer ??= setTimeout(() => this.#sync(), SYNC_DELAY_MS).unref();
    }
    this.#written += bytes.length;
    this.#unwritten = [];
  }

  #sync(): void {
    this.#syncTimer = undefined;
    if (this.#descriptor !== null) fs.fdatasync(this.#descriptor, () => {});
  }

  #release(): void {
    if (this.#descriptor !== null) fs.closeSync(this.#descriptor);
    this.#descriptor = null;
  }
}
