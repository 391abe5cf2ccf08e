import { DbeditError } from '../../../common/errors.ts';

/** As in Excel. */
export const MAX_COLUMNS = 16_384;
/** Characters in one row of delimited text or JSON Lines, and in one cell of any source. */
export const MAX_ROW_LENGTH = 2 ** 25;
/** Bytes of a JSON or XML document, which is held whole. */
export const MAX_DOCUMENT_BYTES = 2 ** 28;
export const MAX_HTML_BYTES = 2 ** 26;
export const MAX_WORKBOOK_BYTES = 2 ** 29;
/** Values in a document that is held whole. */
const MAX_VALUES = 20_000_000;
export const MAX_HTML_ELEMENTS = 5_000_000;
/** Of a flattened column, whose name repeats those of all the objects around it. */
const MAX_NAME_LENGTH = 4000;
const MAX_DEPTH = 200;
/** Tags that are never closed nest too. */
export const MAX_HTML_DEPTH = 1000;
export const MAX_TABLES = 10_000;
/** Cells that spans, flattening and padding may add to those that the source spells out. */
const MAX_ADDED_CELLS = 20_000_000;

/** Compressed data may grow this many times, once it is past a size that harms nobody. */
const MAX_EXPANSION = 300;
const HARMLESS_BYTES = 2 ** 26;

export function count(number: number, noun?: string): string {
  const digits = String(number).replace(/\B(?=(\d{3})+$)/g, ',');
  return noun === undefined ? digits : `${digits} ${noun}${number === 1 ? '' : 's'}`;
}

/** A value for a message. */
export function quoted(text: string): string {
  const line = text.slice(0, 200).replace(/\s+/g, ' ').trim();
  return `“${line.length > 50 ? `${line.slice(0, 50)}…` : line}”`;
}

/** The cause follows the source's name, which `readSource` puts before it. */
export class Unreadable extends Error {}

export function unreadable(name: string, error: unknown): unknown {
  return error instanceof Unreadable ? new DbeditError('file', `${name} cannot be read: ${error.message}`) : error;
}

export function checkColumns(columns: number): void {
  if (columns > MAX_COLUMNS) throw new Unreadable(`it has more than the limit of ${count(MAX_COLUMNS)} columns.`);
}

export function checkName(name: string): void {
  if (name.length > MAX_NAME_LENGTH)
    throw new Unreadable(`the name ${quoted(name)} is longer than the limit of ${count(MAX_NAME_LENGTH)} characters.`);
}

export function checkDepth(depth: number, limit = MAX_DEPTH): void {
  if (depth > limit) throw new Unreadable(`it is nested deeper than the limit of ${count(limit)} levels.`);
}

export function checkSize(size: number, limit: number, what: string): void {
  if (size <= limit) return;
  throw new Unreadable(
    `it is larger than the limit of ${limit / 2 ** 20} MB for ${what}. Split it up, or use CSV or JSON Lines.`,
  );
}

export function checkValues(values: number, limit = MAX_VALUES): void {
  if (values <= limit) return;
  throw new Unreadable(`it has more than the limit of ${count(limit)} values. Use CSV or JSON Lines.`);
}

export function checkExpansion(packed: number, unpacked: number): void {
  if (unpacked <= HARMLESS_BYTES || unpacked <= packed * MAX_EXPANSION) return;
  throw new Unreadable(`it unpacks to more than the limit of ${MAX_EXPANSION} times its size.`);
}

/** A big table may be sparse, but a small file may not stand for a vast one. */
export function checkCells(cells: number, written: number): void {
  if (cells <= MAX_ADDED_CELLS + written * 100) return;
  throw new Unreadable(
    `as a table it would have more than the limit of ${count(MAX_ADDED_CELLS)} empty or repeated cells.`,
  );
}

export function checkLength(length: number, line?: number): void {
  if (length <= MAX_ROW_LENGTH) return;
  const what = line === undefined ? 'a cell' : `the row at line ${count(line)}`;
  throw new Unreadable(`${what} is longer than the limit of ${count(MAX_ROW_LENGTH)} characters.`);
}

export function checkTables(tables: number): void {
  if (tables > MAX_TABLES) throw new Unreadable(`it has more than the limit of ${count(MAX_TABLES)} tables.`);
}
