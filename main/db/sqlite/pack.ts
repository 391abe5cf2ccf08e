/** Turns rows as SQLite stores them into text, with no string made for the common kinds of number. */
import type { Chunk } from '../../../common/chunk.ts';
import { realText } from '../../../common/values/decimal-text.ts';
import type { BytePacker, ColumnBytes } from '../byte-packer.ts';

export type Stored = string | bigint | number | Buffer | null;

const MOST_DIGITS = 0x7fffffff;
const MOST_PLACES = 4;

function addInteger(column: ColumnBytes, row: number, integer: bigint): void {
  const number = Number(integer);
  if (number >= 0 && number <= MOST_DIGITS) column.addDigits(row, number);
  else column.addText(row, integer.toString());
}

/** Division rounds to the nearest double, so the first short decimal that gives the real back is its shortest text. */
function addReal(column: ColumnBytes, row: number, real: number): void {
  for (let places = 1, unit = 10; places <= MOST_PLACES && real >= 0; places++, unit *= 10) {
    const digits = Math.round(real * unit);
    if (digits > MOST_DIGITS || digits / unit !== real) continue;
    column.addDigits(row, digits, places);
    return;
  }
  column.addText(row, realText(real));
}

export function pack(packer: BytePacker, stored: Stored[]): Chunk | null {
  const { columns, row } = packer;
  let size = 0;
  for (let index = 0; index < stored.length; index++) {
    const cell = stored[index] ?? null;
    const column = columns[index] as ColumnBytes;
    if (cell === null) column.addNull(row);
    else if (typeof cell === 'bigint') addInteger(column, row, cell);
    else if (typeof cell === 'number') addReal(column, row, cell);
    else {
      column.addText(row, typeof cell === 'string' ? cell : cell.toString('hex'), typeof cell !== 'string');
      size += cell.length;
    }
  }
  return packer.endRow(size);
}
