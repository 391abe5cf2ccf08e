import type { ColumnType } from '../../../common/catalog.ts';
import type { Reading } from '../../../common/sources/reading.ts';

/** A file, or one page of a web source. */
export interface SourceBytes {
  /** A path or a URL, for messages and for its extension. */
  name: string;
  size: number;
  /** A `Content-Type`, with any charset. */
  mediaType?: string;
  /** It can be read any number of times. */
  open(): AsyncIterable<Uint8Array>;
}

export interface Batch {
  /** Each has a cell for every column, spelled as in the source. An empty or missing one is null. */
  rows: (string | null)[][];
  /** For each row, the line or row of the source on which it starts, from 1. */
  lines: number[];
  /** From 0 to 1. */
  progress: number;
}

/** Turns a cell into the database's spelling: `1234.5`, an ISO date, `1` or `0`. Undefined where it is no such value. */
export type CellReader = (cell: string) => string | null | undefined;

/** A source whose table has been found. Delimited text and JSON Lines are streamed, and never held whole. */
export interface SourceTable {
  reading: Reading;
  batches(signal?: AbortSignal): AsyncIterable<Batch>;
  /** For the column's own type, or for that of the column that it goes to. Text comes back as it is. */
  readerOf(column: number, type?: ColumnType): CellReader;
}
