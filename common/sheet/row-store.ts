import { type Chunk, cellOf, chunkBytes } from '../chunk.ts';
import type { Value } from '../values/value.ts';

/** A loaded row's place in the load or, from `FIRST_ADDED_ROW` up, a row that came another way. */
export type RowId = number;

export const FIRST_ADDED_ROW = 2 ** 28;

/** The rows as the database is known to hold them. Chunks never change; what a save read back lies over them. */
export class RowStore {
  readonly chunks: { first: RowId; chunk: Chunk }[] = [];
  readonly patched = new Map<RowId, Value[]>();
  readonly removed = new Set<RowId>();
  loadedCount = 0;
  bytes = 0;
  #lastUsed = 0;

  append(chunk: Chunk): void {
    this.chunks.push({ first: this.loadedCount, chunk });
    this.loadedCount += chunk.rowCount;
    this.bytes += chunkBytes(chunk);
  }

  has(row: RowId): boolean {
    return (row < this.loadedCount || this.patched.has(row)) && !this.removed.has(row);
  }

  /** The rows that saves have added. */
  addedRows(): RowId[] {
    return [...this.patched.keys()]
      .filter((row) => row >= FIRST_ADDED_ROW && !this.removed.has(row))
      .sort((a, b) => a - b);
  }

  value(row: RowId, column: number, maxLength?: number): Value {
    const patch = this.patched.size > 0 ? this.patched.get(row) : undefined;
    if (patch) return patch[column] ?? null;
    const holder = this.chunks[this.chunkIndex(row)];
    const packed = row < this.loadedCount ? holder?.chunk.columns[column] : undefined;
    return holder && packed ? cellOf(packed, row - holder.first, maxLength) : null;
  }

  chunkIndex(row: RowId): number {
    const recent = this.chunks[this.#lastUsed];
    if (recent && row >= recent.first && row < recent.first + recent.chunk.rowCount) return this.#lastUsed;
    let low = 0;
    let high = this.chunks.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.chunks[middle]?.first ?? 0) <= row) low = middle;
      else high = middle - 1;
    }
    this.#lastUsed = low;
    return low;
  }
}
