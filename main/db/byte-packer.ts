import {
  BYTES_FLAG,
  CHUNK_CHARACTERS,
  type Chunk,
  chunkRows,
  FIRST_CHUNK_ROWS,
  NULL_FLAG,
  OFFSET_MASK,
  type PackedColumn,
} from '../../common/chunk.ts';

/** Above this, a call into the runtime copies quicker than a loop. */
const LONG_CELL = 64;

/** One column's cells as they came off the wire. They become text once per chunk, and not once per cell. */
export class ColumnBytes {
  readonly #encoding: 'utf8' | 'hex';
  readonly #flag: number;
  #bytes = Buffer.allocUnsafeSlow(1024);
  #ends = new Uint32Array(FIRST_CHUNK_ROWS);
  #length = 0;

  /** `binary` cells are the bytes themselves, and `hex` cells spell them. */
  constructor(holds: 'text' | 'binary' | 'hex') {
    this.#encoding = holds === 'binary' ? 'hex' : 'utf8';
    this.#flag = holds === 'text' ? 0 : BYTES_FLAG;
  }

  addNull(row: number): void {
    this.#ends[row] = this.#length + NULL_FLAG;
  }

  add(row: number, source: Buffer, start: number, end: number): void {
    let at = this.#length;
    if (at + end - start > this.#bytes.length) this.#grow(at + end - start);
    const bytes = this.#bytes;
    if (end - start > LONG_CELL) at += source.copy(bytes, at, start, end);
    else for (let from = start; from < end; from++) bytes[at++] = source[from] as number;
    this.#length = at;
    this.#ends[row] = at + this.#flag;
  }

  /** For a driver that gives text, or bytes as hex. */
  addText(row: number, text: string, isHex = false): void {
    const most = text.length > LONG_CELL ? Buffer.byteLength(text) : 3 * text.length;
    if (this.#length + most > this.#bytes.length) this.#grow(this.#length + most);
    const bytes = this.#bytes;
    let at = this.#length;
    let codes = text.length > LONG_CELL ? 0x80 : 0;
    for (let index = 0; index < text.length && codes < 0x80; index++) {
      const code = text.charCodeAt(index);
      codes |= code;
      bytes[at++] = code;
    }
    this.#length = codes < 0x80 ? at : this.#length + bytes.write(text, this.#length);
    this.#ends[row] = this.#length + (isHex ? BYTES_FLAG : 0);
  }

  /** The digits of a whole number from 0 to 2³¹ − 1, the last `places` of them after a point. Makes no string. */
  addDigits(row: number, number: number, places = 0): void {
    if (this.#length + 12 > this.#bytes.length) this.#grow(this.#length + 12);
    const bytes = this.#bytes;
    let digits = 1;
    for (let power = 10; power <= number; power *= 10) digits++;
    const end = this.#length + (places > 0 ? Math.max(digits, places + 1) + 1 : digits);
    const point = places > 0 ? end - places - 1 : -1;
    for (let at = end - 1, rest = number | 0; at >= this.#length; at--) {
      if (at === point) bytes[at--] = 46;
      bytes[at] = 48 + (rest % 10);
      rest = (rest / 10) | 0;
    }
    this.#length = end;
    this.#ends[row] = end;
  }

  take(rowCount: number, nextRowCount: number): PackedColumn {
    const ends = rowCount < this.#ends.length ? this.#ends.slice(0, rowCount) : this.#ends;
    const text = this.#bytes.toString(this.#encoding, 0, this.#length);
    const packed = text.length === this.#length ? { text, ends } : this.#cellByCell(ends);
    this.#ends = new Uint32Array(nextRowCount);
    this.#length = 0;
    if (this.#bytes.length > 2 * CHUNK_CHARACTERS) this.#bytes = Buffer.allocUnsafeSlow(1024);
    return packed;
  }

  /** For when a byte is not one character, so that the offsets have to be counted anew. */
  #cellByCell(ends: Uint32Array): PackedColumn {
    const cells: string[] = [];
    for (let row = 0, start = 0, length = 0; row < ends.length; row++) {
      const marked = ends[row] as number;
      const end = marked & OFFSET_MASK;
      const cell = this.#bytes.toString(this.#encoding, start, end);
      cells.push(cell);
      length += cell.length;
      ends[row] = marked - end + length;
      start = end;
    }
    return { text: cells.join(''), ends };
  }

  #grow(needed: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, 2 * this.#bytes.length));
    this.#bytes.copy(larger, 0, 0, this.#length);
    this.#bytes = larger;
  }
}

/** Like `ChunkBuilder`, for rows that are still bytes. Add a cell to each column at `row`, then end the row. */
export class BytePacker {
  readonly columns: ColumnBytes[];
  row = 0;
  #size = 0;
  #limit = FIRST_CHUNK_ROWS;

  constructor(columns: ColumnBytes[]) {
    this.columns = columns;
  }

  /** Returns a chunk when this row, of so many bytes, fills one. */
  endRow(size: number): Chunk | null {
    this.#size += size;
    return ++this.row >= this.#limit || this.#size >= CHUNK_CHARACTERS ? this.flush() : null;
  }

  flush(): Chunk | null {
    const rowCount = this.row;
    if (rowCount === 0) return null;
    this.row = this.#size = 0;
    this.#limit = chunkRows(this.columns.length);
    return { rowCount, columns: this.columns.map((column) => column.take(rowCount, this.#limit)) };
  }
}
