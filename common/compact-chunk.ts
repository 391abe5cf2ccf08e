import { type Chunk, NULL_FLAG, OFFSET_MASK } from './chunk.ts';

/** A chunk on its way between processes, where each byte and each object costs time. */
export interface CompactChunk {
  rowCount: number;
  texts: string[];
  /** Column after column, each cell's length or one of the two codes below. */
  lengths: Uint8Array;
  /** The marked ends of the cells that are long or hold bytes. */
  unusual: number[];
}

/** Text of more than this crosses in pieces, so that no single copy holds either process up. */
const PIECE = 2 ** 22;

/** More of a column's text. */
export type Piece = [column: number, text: string];

/** Leaves the first piece of each text in the chunk, and returns the others. */
export function cutPieces({ texts }: CompactChunk): Piece[] {
  return texts.flatMap((text, column) => {
    const pieces: Piece[] = [];
    for (let start = PIECE; start < text.length; start += PIECE)
      pieces.push([column, text.slice(start, start + PIECE)]);
    if (pieces.length > 0) texts[column] = text.slice(0, PIECE);
    return pieces;
  });
}

const NULL = 254;
const UNUSUAL = 255;

export function compactChunk({ rowCount, columns }: Chunk): CompactChunk {
  const lengths = new Uint8Array(rowCount * columns.length);
  const unusual: number[] = [];
  let at = 0;
  for (const { ends } of columns) {
    for (let row = 0, start = 0; row < rowCount; row++) {
      const marked = ends[row] as number;
      const length = marked - start;
      lengths[at++] = length < NULL ? length : marked & NULL_FLAG ? NULL : UNUSUAL;
      if (length >= NULL && !(marked & NULL_FLAG)) unusual.push(marked);
      start = marked & OFFSET_MASK;
    }
  }
  return { rowCount, texts: columns.map(({ text }) => text), lengths, unusual };
}

export function expandChunk({ rowCount, texts, lengths, unusual }: CompactChunk): Chunk {
  const ends = new Uint32Array(lengths.length);
  let next = 0;
  const columns = texts.map((text, column) => {
    const first = column * rowCount;
    for (let at = first, end = 0; at < first + rowCount; at++) {
      const length = lengths[at] as number;
      const marked = length < NULL ? end + length : length === NULL ? end + NULL_FLAG : (unusual[next++] as number);
      ends[at] = marked;
      end = marked & OFFSET_MASK;
    }
    return { text, ends: ends.subarray(first, first + rowCount) };
  });
  return { rowCount, columns };
}
