import { calculatorOf } from '../calc/attached.ts';
import type { Column } from '../catalog.ts';
import { cellOf, type PackedColumn, packRows } from '../chunk.ts';
import { ErrorValue } from '../formula/result.ts';
import type { Job } from '../job.ts';
import { labelFor, withLabels } from '../sheet/labels.ts';
import { FIRST_ADDED_ROW, type RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import type { Value } from '../values/value.ts';

const CELLS_PER_SLICE = 250;

/** A run of one column's cells. A position is a loaded row's number; the rows that saves added follow those. */
export interface Segment extends PackedColumn {
  first: number;
  count: number;
}

/** The stored rows at one moment, column by column and with the edits in place, for scanning. */
export class Snapshot {
  readonly size: number;
  readonly #data: SheetData;
  readonly #loaded: number;
  readonly #chunkCount: number;
  readonly #added: RowId[];

  constructor(data: SheetData) {
    this.#data = data;
    this.#loaded = data.store.loadedCount;
    this.#chunkCount = data.store.chunks.length;
    this.#added = data.store.addedRows();
    this.size = this.#loaded + this.#added.length;
  }

  rowAt(position: number): RowId {
    return position < this.#loaded ? position : (this.#added[position - this.#loaded] ?? 0);
  }

  /** A 1 for each row that has not been deleted. */
  fullMask(): Uint8Array {
    const mask = new Uint8Array(this.size).fill(1);
    for (const row of this.#data.store.removed) if (row < this.#loaded) mask[row] = 0;
    return mask;
  }

  /**
   * A column's results by position, with NaN for an error or an empty one. That spares a sort the way through text.
   * Null unless it has a formula that gives nothing but ordinary numbers.
   */
  *numbers(column: Column): Job<Float64Array | null> {
    const calculator = calculatorOf(this.#data);
    if (!calculator || !column.calculated || column.type.kind === 'text') return null;
    const numbers = new Float64Array(this.size);
    const resultAt = calculator.resultsOf(column);
    for (let position = 0; position < this.size; position++) {
      if (position % CELLS_PER_SLICE === 0) yield position / this.size;
      const result = resultAt(this.rowAt(position));
      if (typeof result === 'number') numbers[position] = result;
      else if (result === null || result instanceof ErrorValue) numbers[position] = Number.NaN;
      else return null;
    }
    return numbers;
  }

  /** Like `segments`, with labels in place of the keys where the column shows those. */
  *shownSegments(name: string): Job<Segment[]> {
    const column = this.#data.column(name);
    const segments = yield* this.segments(name);
    if (!column?.list?.labelled) return segments;
    return yield* withLabels([column], function* () {
      const shown: Segment[] = [];
      for (const segment of segments) {
        const labels = Array.from({ length: segment.count }, (_, row) => {
          const key = cellOf(segment, row);
          return [labelFor(column, key) ?? key];
        });
        shown.push({ ...segment, ...packRows(labels, 1).columns[0] });
        yield;
      }
      return shown;
    });
  }

  /** Chunks are used as they are; only those with an edited cell are packed again. */
  *segments(name: string): Job<Segment[]> {
    const data = this.#data;
    const { store } = data;
    const column = data.column(name);
    const stale = new Set<number>();
    for (const [index, { chunk }] of store.chunks.entries()) {
      if (column?.formula || (column?.converts && chunk.columns[data.indexOf(name)]?.text.includes('=')))
        stale.add(index);
    }
    const note = (row: RowId): void => void (row < FIRST_ADDED_ROW && stale.add(store.chunkIndex(row)));
    for (const row of store.patched.keys()) note(row);
    for (const [row, edit] of data.log.rows) if (edit.cells.has(name)) note(row);
    const repack = function* (count: number, rowAt: (place: number) => RowId): Job<PackedColumn | undefined> {
      const values: Value[][] = [];
      for (let place = 0; place < count; place++) {
        if (place % CELLS_PER_SLICE === 0) yield;
        values.push([data.value(rowAt(place), name)]);
      }
      return packRows(values, 1).columns[0];
    };
    const segments: Segment[] = [];
    for (const [index, { first, chunk }] of store.chunks.slice(0, this.#chunkCount).entries()) {
      const packed = stale.has(index)
        ? yield* repack(chunk.rowCount, (place) => first + place)
        : chunk.columns[data.indexOf(name)];
      if (packed) segments.push({ text: packed.text, ends: packed.ends, first, count: chunk.rowCount });
    }
    const added = yield* repack(this.#added.length, (place) => this.#added[place] ?? 0);
    if (added) segments.push({ text: added.text, ends: added.ends, first: this.#loaded, count: this.#added.length });
    return segments;
  }
}

/** Random access to segments. */
export class Cells {
  readonly segments: Segment[];
  readonly #segmentOf: Uint16Array | Uint32Array;

  constructor(segments: Segment[], size: number) {
    this.segments = segments;
    this.#segmentOf = segments.length > 0xffff ? new Uint32Array(size) : new Uint16Array(size);
    for (const [index, { first, count }] of segments.entries()) this.#segmentOf.fill(index, first, first + count);
  }

  segmentAt(position: number): Segment {
    return this.segments[this.#segmentOf[position] ?? 0] as Segment;
  }

  /** Bytes read as their hex, and NULL as the empty string. */
  textAt(position: number): string {
    const segment = this.segmentAt(position);
    const value = cellOf(segment, position - segment.first);
    return typeof value === 'string' ? value : (value?.hex ?? '');
  }
}
