import { ErrorValue, Matrix, type Result, type Scalar } from '../formula/result.ts';
import type { RowId } from '../sheet/row-store.ts';
import { EVERY_ROW, link, type Program, type Shared, type Slot, type Source, unlink } from './graph.ts';
import { CIRCULAR, RUNNING } from './result-cache.ts';

const CYCLE = new ErrorValue('#REF!', 'The formula depends on its own result, or on a cell that does');
const SEVERAL = new ErrorValue('#SPILL!', 'The formula gives several values. For this row’s, write [@Name]');

/** The sum of the heights of the formulas that may be running at once. */
const DEEPEST = 500;

/** Thrown, so that no IFERROR hides a cycle: what it gave would depend on which cell was asked first. */
const CIRCLE = Symbol('circle');

interface Cell {
  slot: Slot;
  row: RowId;
  program: Program;
}

/** Thrown to have a cell at the far end of a long chain calculated first. */
class TooDeep {
  readonly cell: Cell;

  constructor(cell: Cell) {
    this.cell = cell;
  }
}

export function single(result: Result): Scalar {
  if (!(result instanceof Matrix)) return result;
  return result.cells.length === 1 ? (result.cells[0] ?? null) : SEVERAL;
}

/** Runs formulas, keeps their results, and notes what each one reads. */
export class Evaluator {
  /** Those of the result that is being made, or was last given. */
  marks = 0;
  /** How many cells have been calculated. */
  count = 0;
  #slot: Slot | null = null;
  #row: RowId = 0;
  #shared: Shared | null = null;
  #depth = 0;

  /** For a caller that is no formula. */
  result(slot: Slot, row: RowId, program: Program): Scalar {
    this.marks = 0;
    try {
      return this.cell(slot, row, program);
    } catch (thrown) {
      if (thrown === CIRCLE) return CYCLE;
      if (!(thrown instanceof TooDeep)) throw thrown;
      this.#workOff([{ slot, row, program }, thrown.cell]);
      return this.result(slot, row, program);
    }
  }

  cell(slot: Slot, row: RowId, program: Program): Scalar {
    const { cache } = slot;
    const held = cache.get(row);
    if (held === RUNNING || held === CIRCULAR) throw CIRCLE;
    if (held !== undefined) {
      this.marks |= cache.marks(row);
      return held;
    }
    const depth = this.#depth;
    if (depth > DEEPEST) throw new TooDeep({ slot, row, program });
    const outerSlot = this.#slot;
    const outerRow = this.#row;
    const outerShared = this.#shared;
    const outerMarks = this.marks;
    this.#slot = slot;
    this.#row = row;
    this.#shared = null;
    this.#depth += program.height;
    this.marks = 0;
    this.count++;
    if (slot.readers.size > 0) unlink(slot.readers.get(row));
    cache.set(row, RUNNING);
    try {
      const result = single(program.run(row));
      cache.set(row, result, this.marks);
      return result;
    } catch (thrown) {
      if (thrown === CIRCLE) cache.set(row, CIRCULAR);
      else cache.delete(row);
      throw thrown;
    } finally {
      this.#slot = outerSlot;
      this.#row = outerRow;
      this.#shared = outerShared;
      this.#depth = depth;
      this.marks |= outerMarks;
    }
  }

  shared(shared: Shared): Result {
    this.dependAlike(shared);
    if (shared.held === RUNNING || shared.held === CIRCULAR) throw CIRCLE;
    if (shared.held !== undefined) {
      this.marks |= shared.marks;
      return shared.held;
    }
    const [outer, outerMarks] = [this.#shared, this.marks];
    this.#shared = shared;
    this.marks = 0;
    unlink(shared);
    shared.held = RUNNING;
    try {
      shared.held = shared.compute();
      shared.marks = this.marks;
      return shared.held;
    } catch (thrown) {
      shared.held = thrown === CIRCLE ? CIRCULAR : undefined;
      throw thrown;
    } finally {
      this.#shared = outer;
      this.marks |= outerMarks;
    }
  }

  /** The running formula has read this. */
  depend(source: Source): void {
    const reader = this.#shared ?? this.#slot?.readerAt(this.#row);
    if (reader) link(source, reader);
  }

  /** The same, for what every row of a column's formula reads alike. One edge then serves them all. */
  dependAlike(source: Source): void {
    const slot = this.#slot;
    if (this.#shared || !slot?.program || slot.column.formula?.once) this.depend(source);
    else link(source, slot.readerAt(EVERY_ROW));
  }

  /** Each cell waits for the next. Those that wait count as running, so that a long circle is noticed too. */
  #workOff(waiting: Cell[]): void {
    for (const { slot, row } of waiting) slot.cache.set(row, RUNNING);
    try {
      for (let cell = waiting.at(-1); cell; cell = waiting.at(-1)) {
        const { slot, row, program } = cell;
        slot.cache.delete(row);
        try {
          this.cell(slot, row, program);
          waiting.pop();
        } catch (thrown) {
          if (thrown === CIRCLE) waiting.pop();
          else if (thrown instanceof TooDeep) {
            slot.cache.set(row, RUNNING);
            waiting.push(thrown.cell);
          } else throw thrown;
        }
      }
    } finally {
      for (const { slot, row } of waiting) slot.cache.delete(row);
    }
  }
}
