import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { DbeditError, type Failure, toFailure } from '../../common/errors.ts';
import type { JournalRecord, OpenWorkbook } from '../../common/workbook.ts';
import { fileFailure, writeAtomically } from '../storage/files.ts';
import { announce, isPresent } from './presence.ts';
import { JournalState, recordLines } from './replay.ts';

const EXTENSION = '.jsonl';
const SYNC_DELAY_MS = 200;
const SMALLEST_TO_COMPACT = 32 * 2 ** 20;

export interface Recovery {
  lease: string;
  recovered: OpenWorkbook | null;
  notices: Failure[];
}

/** Keeps a window's sheets and edits on disk as they change. Each process has a file, and inherits those of dead ones. */
export class Journal {
  readonly #folder: string;
  readonly #id = randomBytes(8).toString('hex');
  readonly #path: string;
  #withdraw: (() => void) | null = null;
  #lease = '';
  #file: number | null = null;
  #size = 0;
  #compactedSize = 0;
  #syncTimer: NodeJS.Timeout | undefined;

  constructor(home: string) {
    this.#folder = join(home, 'recovery');
    this.#path = join(this.#folder, this.#id + EXTENSION);
  }

  /** Hands the journal to a new window. An earlier window of this process can no longer write to it. */
  async start(): Promise<Recovery> {
    this.#lease = randomBytes(8).toString('hex');
    const lease = this.#lease;
    const notices: Failure[] = [];
    const state = new JournalState();
    try {
      fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      this.#withdraw ??= await announce(this.#id);
      const absorbed = (await this.#claimOrphans()).filter((path) => this.#absorb(state, path, notices));
      this.#rewrite(state);
      for (const path of absorbed) if (path !== this.#path) fs.rmSync(path);
    } catch (error) {
      notices.push(fileFailure('written', this.#path, error).failure);
    }
    return { lease, recovered: state.workbook(), notices };
  }

  /** Once this returns, the records survive the death of the process; a moment later, a power cut too. */
  append(lease: string, records: JournalRecord[]): void {
    if (lease !== this.#lease) throw new DbeditError('superseded', 'These sheets are now open in another window.');
    const lines = Buffer.from(recordLines(records));
    try {
      this.#file ??= fs.openSync(this.#path, 'r+');
      for (let written = 0; written < lines.length; ) {
        written += fs.writeSync(this.#file, lines, written, lines.length - written, this.#size + written);
      }
      this.#size += lines.length;
      this.#syncTimer ??= setTimeout(() => this.#sync(), SYNC_DELAY_MS).unref();
      const last = records.at(-1);
      const midGroup = last?.type === 'edits' && last.continues;
      if (!midGroup && this.#size > SMALLEST_TO_COMPACT + 4 * this.#compactedSize) {
        this.#rewrite(JournalState.read(fs.readFileSync(this.#path), this.#path));
      }
    } catch (error) {
      if (this.#file !== null) fs.ftruncateSync(this.#file, this.#size);
      throw fileFailure('written', this.#path, error);
    }
  }

  close(): void {
    this.#closeFile();
    this.#withdraw?.();
  }

  /** This process's files, its own first and then the newest. Renaming settles a race between two heirs. */
  async #claimOrphans(): Promise<string[]> {
    const claimed: { path: string; time: number }[] = [];
    for (const name of fs.readdirSync(this.#folder).filter((file) => file.endsWith(EXTENSION))) {
      const [owner = ''] = name.split('.');
      if (owner !== this.#id && (await isPresent(owner))) continue;
      const from = join(this.#folder, name);
      const path =
        owner === this.#id ? from : join(this.#folder, `${this.#id}.${randomBytes(4).toString('hex')}${EXTENSION}`);
      try {
        fs.renameSync(from, path);
        claimed.push({ path, time: path === this.#path ? Number.MAX_VALUE : fs.statSync(path).mtimeMs });
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      }
    }
    return claimed.sort((a, b) => b.time - a.time).map(({ path }) => path);
  }

  /** False when the file could not be read, and so has to stay. */
  #absorb(state: JournalState, path: string, notices: Failure[]): boolean {
    try {
      const found = JournalState.read(fs.readFileSync(path), path);
      state.absorb(found);
      if (found.damagedLines === 0) return true;
      fs.copyFileSync(path, `${path}.damaged`);
      const message = `Some unsaved edits could not be recovered, as their record is damaged. It is kept as ${path}.damaged.`;
      notices.push({ code: 'file', message });
      return true;
    } catch (error) {
      notices.push(toFailure(error));
      return false;
    }
  }

  #rewrite(state: JournalState): void {
    const text = state.text();
    this.#closeFile();
    writeAtomically(this.#path, text, 0o600);
    this.#size = Buffer.byteLength(text);
    this.#compactedSize = this.#size;
  }

  #sync(): void {
    this.#syncTimer = undefined;
    if (this.#file !== null) fs.fdatasync(this.#file, () => {});
  }

  #closeFile(): void {
    if (this.#file === null) return;
    fs.fdatasyncSync(this.#file);
    fs.closeSync(this.#file);
    this.#file = null;
  }
}
