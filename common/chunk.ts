import type { Value } from './values/value.ts';

/**
 * One column's cells, as one string and the offset where each ends. Two objects stand in for thousands,
 * so crossing a process boundary is a copy of memory and the garbage collector has nothing to trace.
 */
export interface PackedColumn {
  text: string;
  /** The low 30 bits are the offset; the top two mark NULL and bytes (as hex in `text`). */
  ends: Uint32Array;
}

export interface Chunk {
  rowCount: number;
  columns: PackedColumn[];
}

export const OFFSET_MASK = 0x3fffffff;
export const NULL_FLAG = 0x40000000;
export const BYTES_FLAG = 0x80000000;

/** The cell's value, cut to `maxLength` characters if that is given. */
export function cellOf({ text, ends }: PackedColumn, row: number, maxLength = OFFSET_MASK): Value {
  const end = ends[row] ?? NULL_FLAG;
  if (end & NULL_FLAG) return null;
  const start = row === 0 ? 0 : (ends[row - 1] ?? 0) & OFFSET_MASK;
  const cell = text.slice(start, Math.min(end & OFFSET_MASK, start + maxLength));
  return end & BYTES_FLAG ? { hex: cell } : cell;
}

export function rowsOf(chunk: Chunk): Value[][] {
  return Array.from({ length: chunk.rowCount }, (_, row) => chunk.columns.map((column) => cellOf(column, row)));
}

/** The memory that a chunk takes, if its text is Latin-1; other scripts take up to twice as much. */
export function chunkBytes(chunk: Chunk): number {
  return chunk.columns.reduce((sum, column) => sum + column.text.length + column.ends.byteLength, 0);
}

export function packRows(rows: readonly (readonly Value[])[], columnCount: number): Chunk {
  const columns: PackedColumn[] = [];
  for (let column = 0; column < columnCount; column++) {
    const ends = new Uint32Array(rows.length);
    const parts = new Array<string>(rows.length);
    let offset = 0;
    for (let row = 0; row < rows.length; row++) {
      const value = rows[row]?.[column] ?? null;
      const text = typeof value === 'string' ? value : value === null ? '' : value.hex;
      offset += text.length;
      parts[row] = text;
      ends[row] = typeof value === 'string' ? offset : offset + (value === null ? NULL_FLAG : BYTES_FLAG);
    }
    columns.push({ text: parts.join(''), ends });
  }
  return { rowCount: rows.length, columns };
}

export const FIRST_CHUNK_ROWS = 100;
export const CHUNK_CHARACTERS = 2_000_000;

/** Each column of a chunk has a cost of its own in transit, so even a wide table's chunks are not short. */
export function chunkRows(columnCount: number): number {
  return Math.max(250, Math.ceil(40_000 / Math.max(1, columnCount)));
}

/** Gathers rows into chunks. The first is small, so that it can be painted at once. */
export class ChunkBuilder {
  #rows: Value[][] = [];
  #characters = 0;
  #limit = FIRST_CHUNK_ROWS;

  /** Returns a chunk when this row fills one. */
  add(row: Value[]): Chunk | null {
    this.#rows.push(row);
    for (const value of row) {
      if (value !== null) this.#characters += typeof value === 'string' ? value.length : value.hex.length;
    }
    return this.#rows.length >= this.#limit || this.#characters >= CHUNK_CHARACTERS ? this.flush() : null;
  }

  flush(): Chunk | null {
    const width = this.#rows[0]?.length;
    if (width === undefined) return null;
    const chunk = packRows(this.#rows, width);
    this.#rows = [];
    this.#characters = 0;
    this.#limit = chunkRows(width);
    return chunk;
  }
}
