import type { Cells } from '../../publisher.ts';

/** Up to this length, looking at each byte costs less than a call to the decoder. */
const SHORT_CELL = 128;
const LONGEST_PIECE = 2 ** 17;

function isAscii(bytes: Buffer, start: number, end: number): boolean {
  let seen = 0;
  for (let at = start; at < end; at++) seen |= bytes[at] as number;
  return seen < 0x80;
}

/** Reads DataRow messages. The bytes from the socket become text once, and a cell in ASCII is a slice of that. */
export class CellReader {
  #bytes: Buffer | null = null;
  #text = '';

  read(bytes: Buffer, start: number): Cells {
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#text = bytes.length <= LONGEST_PIECE ? bytes.toString('latin1') : '';
    }
    const cells: Cells = [];
    for (let left = bytes.readInt16BE(start), at = start + 2; left > 0; left--) {
      const length = bytes.readInt32BE(at);
      const from = at + 4;
      at = from + Math.max(0, length);
      if (length < 0) cells.push(null);
      else if (length <= SHORT_CELL && this.#text !== '' && isAscii(bytes, from, at))
        cells.push(this.#text.slice(from, at));
      else cells.push(bytes.toString('utf8', from, at));
    }
    return cells;
  }

  /** Lets go of the last bytes. */
  clear(): void {
    this.#bytes = null;
    this.#text = '';
  }
}
