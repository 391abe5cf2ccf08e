import type { Duplex } from 'node:stream';
import type { Chunk } from '../../../common/chunk.ts';
import { BytePacker, ColumnBytes } from '../byte-packer.ts';
import { BYTEA } from './types.ts';

const DATA_ROW = 0x44;
/** A message starts with its type and its length. */
const HEAD = 5;

/**
 * Sits between the socket and `pg`. While `onRow` is set it takes the DataRow messages for itself, which spares
 * making an array and a string of every cell. All other messages reach `pg` as they came.
 */
export class RowTap {
  onRow: ((bytes: Buffer, start: number, end: number) => void) | null = null;
  readonly #forward: (bytes: Buffer) => void;
  /** A message that is still arriving, in a buffer of its full size or, until that is known, of its head's. */
  #partial: Buffer | null = null;
  #filled = 0;

  /** The connection must be idle, so that the next byte starts a message. */
  constructor(socket: Duplex) {
    const listeners = socket.listeners('data');
    this.#forward = (bytes) => {
      for (const listener of listeners) listener(bytes);
    };
    socket.removeAllListeners('data').on('data', (bytes: Buffer) => this.#read(bytes));
  }

  #read(bytes: Buffer): void {
    let at = 0;
    while (this.#partial && at < bytes.length) {
      const partial: Buffer = this.#partial;
      const copied = bytes.copy(partial, this.#filled, at);
      at += copied;
      this.#filled += copied;
      if (this.#filled < partial.length) return;
      this.#partial = null;
      this.#split(partial, 0);
    }
    this.#split(bytes, at);
  }

  #split(bytes: Buffer, from: number): void {
    let at = from;
    let unsent = from;
    while (at < bytes.length) {
      const end = at + (at + HEAD > bytes.length ? HEAD : 1 + Math.max(4, bytes.readUInt32BE(at + 1)));
      if (end > bytes.length) {
        this.#partial = Buffer.allocUnsafe(end - at);
        this.#filled = bytes.copy(this.#partial, 0, at);
        break;
      }
      if (bytes[at] === DATA_ROW && this.onRow) {
        if (unsent < at) this.#forward(bytes.subarray(unsent, at));
        this.onRow(bytes, at + HEAD, end);
        unsent = end;
      }
      at = end;
    }
    if (unsent < at) this.#forward(bytes.subarray(unsent, at));
  }
}

/** Packs DataRow messages: a count of cells, then each as its length, or -1 for NULL, and its text. */
export class RowPacker {
  readonly #packer: BytePacker;
  /** A `bytea` starts with `\x`. */
  readonly #prefixes: number[];

  constructor(typeIds: number[]) {
    this.#prefixes = typeIds.map((id) => (id === BYTEA ? 2 : 0));
    this.#packer = new BytePacker(typeIds.map((id) => new ColumnBytes(id === BYTEA ? 'hex' : 'text')));
  }

  add(bytes: Buffer, start: number, end: number): Chunk | null {
    const { columns, row } = this.#packer;
    for (let index = 0, at = start + 2; index < columns.length; index++) {
      const length = bytes.readInt32BE(at);
      const column = columns[index] as ColumnBytes;
      at += 4;
      if (length < 0) {
        column.addNull(row);
      } else {
        column.add(row, bytes, at + (this.#prefixes[index] as number), at + length);
        at += length;
      }
    }
    return this.#packer.endRow(end - start);
  }

  flush(): Chunk | null {
    return this.#packer.flush();
  }
}
