import type { RowsStep } from '../../common/api.ts';
import { type Chunk, chunkBytes } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';
import { cancelled } from '../../common/errors.ts';
import { MAX_SHEET_BYTES, MAX_SHEET_ROWS } from '../../common/limits.ts';
import type { Operations } from '../services/operations.ts';
import type { LoadRequest } from './load.ts';

/** How far the database may run ahead of the window. It starts at one, so that the first paint has the processor. */
const CHUNKS_AHEAD = 16;

export interface Capacity {
  rows: number;
  bytes: number;
}

const SHEET_CAPACITY: Capacity = { rows: MAX_SHEET_ROWS, bytes: MAX_SHEET_BYTES };

/** A load that the window pulls chunk by chunk, which is what gives it back-pressure over any transport. */
export class Cursor {
  readonly #queue: Chunk[] = [];
  readonly #full = new AbortController();
  readonly #room: Capacity;
  /** SQL that writes runs to its end although its rows do not fit, since stopping it would undo it. */
  readonly #mustFinish: boolean;
  #partial = false;
  #ahead = 1;
  #delivered = 0;
  #description: Description | null = null;
  #end: { changed: number } | { error: unknown } | null = null;
  #readers: (() => void)[] = [];
  #wakeLoad: (() => void)[] = [];

  constructor(from: Operations, request: LoadRequest, signal: AbortSignal, capacity = SHEET_CAPACITY) {
    this.#room = { ...capacity };
    this.#mustFinish = from.writes(request);
    const sink = {
      describe: (description: Description) => {
        this.#description = description;
        this.#wakeReader();
      },
      chunk: (chunk: Chunk) => this.#take(chunk),
    };
    const stop = (): void => {
      this.#finish({ error: cancelled() });
      this.#full.abort();
      this.#resumeLoad();
    };
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    const limit = request.criteria && from.limitSpeedsSort ? capacity.rows + 1 : undefined;
    from.load({ ...request, limit }, sink, this.#full.signal).then(
      (changed) => this.#finish({ changed }),
      (error: unknown) => this.#finish({ error }),
    );
  }

  async describe(): Promise<Description> {
    while (!this.#description) {
      if (this.#end && 'error' in this.#end) throw this.#end.error;
      await this.#change();
    }
    return this.#description;
  }

  async next(): Promise<RowsStep> {
    for (;;) {
      const chunk = this.#queue.shift();
      if (chunk) {
        if (this.#delivered++ > 0) this.#ahead = CHUNKS_AHEAD;
        if (this.#queue.length < this.#ahead) this.#resumeLoad();
        return { chunk };
      }
      if (this.#end && 'error' in this.#end) throw this.#end.error;
      if (this.#end) return { chunk: null, partial: this.#partial, changed: this.#end.changed };
      await this.#change();
    }
  }

  #take(chunk: Chunk): Promise<void> | undefined {
    if (this.#end || this.#partial) return undefined;
    const fitting = this.#room.bytes > 0 ? Math.min(chunk.rowCount, this.#room.rows) : 0;
    this.#room.rows -= fitting;
    this.#room.bytes -= chunkBytes(chunk);
    if (fitting > 0) this.#queue.push({ ...chunk, rowCount: fitting });
    this.#partial = fitting < chunk.rowCount;
    if (this.#partial && !this.#mustFinish) {
      this.#finish({ changed: 0 });
      this.#full.abort();
      return undefined;
    }
    this.#wakeReader();
    return this.#queue.length < this.#ahead ? undefined : new Promise((resolve) => this.#wakeLoad.push(resolve));
  }

  #wakeReader(): void {
    for (const wake of this.#readers.splice(0)) wake();
  }

  #resumeLoad(): void {
    for (const wake of this.#wakeLoad.splice(0)) wake();
  }

  #finish(end: { changed: number } | { error: unknown }): void {
    this.#end ??= end;
    this.#wakeReader();
  }

  #change(): Promise<void> {
    return new Promise((resolve) => {
      this.#readers.push(resolve);
    });
  }
}
