import type { ReadOptions } from '../../../common/sources/read-options.ts';
import type { Doubt } from '../../../common/sources/reading.ts';
import type { Batch, SourceBytes } from './table.ts';

export type Row = (string | null)[];

/** What a format says of a column's cells, as bits. Delimited text says nothing. */
export const HOLDS = { numbers: 1, strings: 2, json: 4 } as const;

/** One page's table as its format has it. Rows may be of any length, and names blank or repeated. */
export interface RawTable {
  /** Complete, like `holds` and `notes`, once the batches have been read through. */
  names: Row;
  holds?(column: number): number | undefined;
  /** A number written as text, among the format's own numbers, that reads differently with each decimal sign. */
  eitherText?(column: number): { line: number; cell: string } | undefined;
  notes?(): string[];
  batches(): AsyncIterable<Batch> | Iterable<Batch>;
}

export interface Candidate {
  id: string;
  label: string;
  rows: number;
  columns: number;
  /** Hidden, or a part of another table: taken only when asked for, or when there is nothing else. */
  minor?: boolean;
  open(): RawTable | Promise<RawTable>;
}

/** A page being read, and what has been found out about it. */
export interface Page {
  bytes: SourceBytes;
  given: ReadOptions;
  found: ReadOptions;
  doubts: Doubt[];
  notes: string[];
  /** Throws once the reading is cancelled. */
  check(): void;
}

const BATCH_ROWS = 2000;

/** Rows that are already in memory. They are copied, since whoever takes a batch may change it. */
export function* batchesOf(rows: Row[], lines: number[]): Iterable<Batch> {
  for (let from = 0; from < rows.length; from += BATCH_ROWS) {
    const to = Math.min(rows.length, from + BATCH_ROWS);
    yield {
      rows: rows.slice(from, to).map((row) => row.slice()),
      lines: lines.slice(from, to),
      progress: to / rows.length,
    };
  }
}
