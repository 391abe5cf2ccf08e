/**
 * What depends on what. A result is kept until something that it read changes, and is calculated again only when
 * it is next asked for. Reads within a row are known from the formula alone and need no edge for each cell,
 * which is what lets a column have a million of them.
 */
import type { Column } from '../catalog.ts';
import { scalarReader } from '../formula/cell-values.ts';
import type { Result, ResultKind, Scalar } from '../formula/result.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { Value } from '../values/value.ts';
import type { CellFormula } from './cell-formulas.ts';
import { type Held, ResultCache } from './result-cache.ts';

/** Marks that a result inherits from all that it read. */
export const [LIVE, STALE, SIMULATED] = [1, 2, 4];

export const EVERY_ROW: RowId = -1;

export interface Program {
  run(row: RowId): Result;
  /** The columns that it reads in its own row. */
  reads: Set<Slot>;
  kind: ResultKind;
  from: CellFormula['from'];
  /** Its parts that are the same for every row. */
  shared: Shared[];
  /** How deep it calls, which bounds the stack. */
  height: number;
}

export interface CellReader {
  slot: Slot;
  row: RowId;
  sources: Source[];
}

export type Reader = CellReader | Shared;

/** Something that can change. */
export class Source {
  readonly readers = new Set<Reader>();
}

/** A result that is the same for every row, such as `SUM([Amount])`. */
export class Shared extends Source {
  readonly compute: () => Result;
  held: Held<Result> | undefined;
  marks = 0;
  sources: Source[] = [];

  constructor(compute: () => Result) {
    super();
    this.compute = compute;
  }
}

/** A column's place in the graph. */
export class Slot {
  readonly column: Column;
  /** Its place among the stored columns; -1 for a calculated one. */
  readonly index: number;
  readonly scalarOf: (value: Value) => Scalar;
  readonly cache = new ResultCache();
  /** The formula of all its cells, where they have one. */
  program: Program | null = null;
  /** The columns with a formula that reads this one in its own row. */
  readonly rowReaders = new Set<Slot>();
  readonly anyCell = new Source();
  readonly cells = new Map<RowId, Source>();
  readonly readers = new Map<RowId, CellReader>();
  /** The most quote requests that one of its formulas makes for its own row. */
  requests = 0;

  constructor(column: Column, index: number) {
    this.column = column;
    this.index = index;
    this.scalarOf = scalarReader(column.type);
  }

  readerAt(row: RowId): CellReader {
    const reader = this.readers.get(row) ?? { slot: this, row, sources: [] };
    this.readers.set(row, reader);
    return reader;
  }

  sourceAt(row: RowId): Source {
    const source = this.cells.get(row) ?? new Source();
    this.cells.set(row, source);
    return source;
  }
}

export function link(source: Source, reader: Reader): void {
  if (source.readers.has(reader)) return;
  source.readers.add(reader);
  if (reader instanceof Shared || reader.row !== EVERY_ROW) reader.sources.push(source);
}

export function unlink(reader: Reader | undefined): void {
  if (!reader) return;
  for (const source of reader.sources) source.readers.delete(reader);
  reader.sources.length = 0;
}

/** Why a result was dropped: its own cell or row was edited, a quote ticked, or anything else changed. */
export type Cause = 'row' | 'quote' | 'other';

export interface Rules {
  programAt(slot: Slot, row: RowId): Program | null;
  /** False keeps the result, in spite of the change. */
  mayDrop(slot: Slot, row: RowId, cause: Cause): boolean;
  dropped(slot: Slot, row: RowId, cause: Cause): void;
}

/** Drops the results that rest on a change. It keeps lists of its own, since a chain may be longer than the stack. */
export class Invalidation {
  readonly #rules: Rules;
  readonly #slots: Slot[] = [];
  readonly #rows: RowId[] = [];
  readonly #sources: Source[] = [];

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  cellChanged(slot: Slot, row: RowId): void {
    unlink(slot.readers.get(row));
    slot.readers.delete(row);
    slot.cache.delete(row);
    this.#rules.dropped(slot, row, 'row');
    this.#spread(slot, row, 'row');
    this.#drain();
  }

  sourceChanged(source: Source): void {
    this.#sources.push(source);
    this.#drain();
  }

  /** A quote keeps its readers, who are what keeps it subscribed while nobody looks at them. */
  quoteChanged(source: Source): void {
    for (const reader of source.readers) this.#reach(reader, 'quote');
    this.#drain();
  }

  #drain(): void {
    for (;;) {
      const [slot, row] = [this.#slots.pop(), this.#rows.pop()];
      if (slot && row !== undefined) {
        this.#spread(slot, row, 'other');
        continue;
      }
      const source = this.#sources.pop();
      if (!source) return;
      for (const reader of source.readers) this.#reach(reader, 'other');
      source.readers.clear();
    }
  }

  #spread(slot: Slot, row: RowId, cause: Cause): void {
    for (const reader of slot.rowReaders) {
      if (reader.cache.get(row) !== undefined && this.#rules.programAt(reader, row)?.reads.has(slot))
        this.#drop(reader, row, cause);
    }
    if (slot.anyCell.readers.size > 0) this.#sources.push(slot.anyCell);
    const own = slot.cells.size > 0 ? slot.cells.get(row) : undefined;
    if (!own) return;
    slot.cells.delete(row);
    this.#sources.push(own);
  }

  #reach(reader: Reader, cause: Cause): void {
    if (reader instanceof Shared) {
      if (reader.held !== undefined) this.#sources.push(reader);
      reader.held = undefined;
    } else if (reader.row !== EVERY_ROW) this.#drop(reader.slot, reader.row, cause);
    else reader.slot.cache.eachRow((row) => this.#drop(reader.slot, row, cause));
  }

  #drop(slot: Slot, row: RowId, cause: Cause): void {
    if (slot.cache.get(row) === undefined || !this.#rules.mayDrop(slot, row, cause)) return;
    slot.cache.delete(row);
    this.#rules.dropped(slot, row, cause);
    this.#slots.push(slot);
    this.#rows.push(row);
  }
}
