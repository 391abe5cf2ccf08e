import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { DbeditError, type Failure } from '../../common/errors.ts';
import type { JournalRecord, OpenWorkbook } from '../../common/workbook.ts';
import { fileFailure } from '../storage/files.ts';
import { JournalFile } from './journal-file.ts';
import { announce, isPresent } from './presence.ts';
import { JournalState, recordLines } from './replay.ts';

const EXTENSION = '.jsonl';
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
  readonly #file: JournalFile;
  readonly #smallestToCompact: number;
  #presence: Promise<() => void> | null = null;
  #lease: string | null = null;
  /** Files of dead processes, which stay until what they held is in ours. */
  readonly #inherited: string[] = [];
  #compactedSize = 0;

  constructor(home: string, smallestToCompact = SMALLEST_TO_COMPACT) {
    this.#folder = join(home, 'recovery');
    this.#file = new JournalFile(join(this.#folder, this.#id + EXTENSION));
    this.#smallestToCompact = smallestToCompact;
  }

  /** Hands the journal to a new window. An earlier window of this process can no longer write to it. */
  async start(): Promise<Recovery> {
    const lease = randomBytes(8).toString('hex');
    const notices: Failure[] = [];
    this.#presence ??= announce(this.#id);
    await this.#presence;
    const orphans = await this.#orphans().catch((error: unknown) => {
      notices.push(fileFailure('read', this.#folder, error).failure);
      return [];
    });
    // Nothing below waits, so two windows that start at once cannot overwrite each other's recovery.
    this.#lease = lease;
    const state = new JournalState();
    state.absorb(JournalState.read(this.#file.read(), this.#file.path));
    for (const path of orphans) this.#inherit(state, path, notices);
    try {
      this.#rewrite(state);
      this.#dropInherited();
    } catch (error) {
      notices.push(this.#failure(error).failure);
    }
    return { lease, recovered: state.workbook(), notices };
  }

  /**
   * Once this returns, the records survive the death of the process; a moment later, a power cut too.
   * Records that it fails to write go ahead of the next ones, so the window need not send them again.
   */
  append(lease: string, records: JournalRecord[]): void {
    if (lease !== this.#lease) throw new DbeditError('superseded', 'These sheets are now open in another window.');
    try {
      this.#file.append(recordLines(records));
      this.#dropInherited();
      const last = records.at(-1);
      const endsGroup = last !== undefined && !(last.type === 'edits' && last.continues);
      if (endsGroup && this.#file.size > this.#smallestToCompact + 4 * this.#compactedSize) {
        this.#rewrite(JournalState.read(this.#file.read(), this.#file.path));
      }
    } catch (error) {
      throw this.#failure(error);
    }
  }

  async close(): Promise<void> {
    this.#lease = null;
    this.#file.close();
    (await this.#presence)?.();
  }

  /** The files of dead processes, newest first. */
  async #orphans(): Promise<string[]> {
    const found: { path: string; time: number }[] = [];
    for (const name of fs.existsSync(this.#folder) ? fs.readdirSync(this.#folder) : []) {
      const [owner = ''] = name.split('.');
      if (!name.endsWith(EXTENSION) || owner === this.#id || (await isPresent(owner))) continue;
      const path = join(this.#folder, name);
      found.push({ path, time: fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 });
    }
    return found.sort((a, b) => b.time - a.time).map(({ path }) => path);
  }

  /** A file that cannot be read is left as it is. Renaming one that can settles a race between two heirs. */
  #inherit(state: JournalState, path: string, notices: Failure[]): void {
    try {
      const found = JournalState.read(fs.readFileSync(path), path);
      const claimed = join(this.#folder, `${this.#id}.${randomBytes(4).toString('hex')}${EXTENSION}`);
      fs.renameSync(path, claimed);
      state.absorb(found);
      this.#inherited.push(claimed);
      if (found.damagedLines === 0) return;
      const message =
        'The record of unsaved edits is damaged, so some may be missing or out of date. ' +
        `Check the pending changes before you save. The record is kept as ${path}.damaged.`;
      notices.push({ code: 'file', message });
      fs.copyFileSync(claimed, `${path}.damaged`);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') notices.push(fileFailure('read', path, error).failure);
    }
  }

  #dropInherited(): void {
    for (const path of this.#inherited.splice(0)) fs.rmSync(path, { force: true });
  }

  #rewrite(state: JournalState): void {
    const bytes = state.bytes();
    this.#compactedSize = bytes.length;
    this.#file.replace(bytes);
  }

  #failure(error: unknown): DbeditError {
    const { message, detail } = fileFailure('written', this.#file.path, error).failure;
    return new DbeditError('file', `Unsaved edits would not survive a crash. ${message}`, { detail });
  }
}
