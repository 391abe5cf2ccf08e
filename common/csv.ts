import { BYTES_FLAG, type Chunk, NULL_FLAG, OFFSET_MASK, type PackedColumn } from './chunk.ts';

const NEEDS_QUOTES = /[",\r\n]/;
const FORMULA = /^ *[=+\-@\t\r]/;
const SIGNED_NUMBER = /^ *[+-](?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/**
 * One field of RFC 4180. NULL is nothing, and the empty string is `""`.
 * With `guard`, an apostrophe goes before text that a spreadsheet would run as a formula.
 */
export function csvField(text: string | null, guard: boolean): string {
  if (text === null) return '';
  if (text === '') return '""';
  const safe = guard && FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The chunk's rows, each ending in a line feed. Bytes are `0x` and hex. */
export function chunkToCsv({ rowCount, columns }: Chunk, guard: boolean): string {
  const readers = columns.map((column) => new FieldReader(column, guard));
  let csv = '';
  for (let row = 0; row < rowCount; row++) {
    let separator = '';
    for (const reader of readers) {
      csv += separator + reader.next(row);
      separator = ',';
    }
    csv += '\n';
  }
  return csv;
}

const NEXT_SPECIAL = new RegExp(NEEDS_QUOTES, 'g');

/** Reads a column's fields in order. One search serves all the cells up to the next that needs quotes. */
class FieldReader {
  readonly #text: string;
  readonly #ends: Uint32Array;
  readonly #guard: boolean;
  #start = 0;
  #special = -1;

  constructor({ text, ends }: PackedColumn, guard: boolean) {
    this.#text = text;
    this.#ends = ends;
    this.#guard = guard;
  }

  next(row: number): string {
    const marked = this.#ends[row] ?? NULL_FLAG;
    if (marked & NULL_FLAG) return '';
    const text = this.#text;
    const start = this.#start;
    const end = marked & OFFSET_MASK;
    this.#start = end;
    const cell = text.slice(start, end);
    if (marked & BYTES_FLAG) return `0x${cell}`;
    if (this.#special < start) {
      NEXT_SPECIAL.lastIndex = start;
      this.#special = NEXT_SPECIAL.test(text) ? NEXT_SPECIAL.lastIndex - 1 : text.length;
    }
    const plain = end > start && this.#special >= end && !(this.#guard && mayStartFormula(text.charCodeAt(start)));
    return plain ? cell : csvField(cell, this.#guard);
  }
}

/** True of `=`, `@`, and everything up to `-`, which takes in the other signs and white space. */
function mayStartFormula(code: number): boolean {
  return code <= 0x2d || code === 0x3d || code === 0x40;
}
