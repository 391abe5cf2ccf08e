import type { Input, Value } from '../values/value.ts';
import type { WrittenFormula } from '../workbook.ts';
import type { RowId } from './row-store.ts';

export interface CellEdit {
  /** What the cell held when it was first edited. The save checks that it still does. */
  readonly old: Value;
  readonly value: Input;
  /** Why the value cannot be saved as it stands. */
  readonly problem?: string;
  /** What was typed, kept beside a problem so that it can be corrected. */
  readonly typed?: string;
  /** How ambiguous input was read. */
  readonly note?: string;
  /** What gave the value. One that reads other rows holds for one `order` of the rows. */
  readonly formula?: WrittenFormula & { order?: number };
}

/** Never changed once made, so the undo log and a running save can hold on to it. */
export interface RowEdit {
  readonly op: 'insert' | 'update' | 'delete';
  /** By column name. A deleted row keeps its edits, for when it is restored. */
  readonly cells: ReadonlyMap<string, CellEdit>;
}

/** Rows' edits to put in place; null means none. */
export type EditStep = Map<RowId, RowEdit | null>;

/** Cells that change handlers have already saved: by row and column, the value that taking that back would write. */
export type Written = Map<RowId, Map<string, Value>>;

interface Turn {
  step: EditStep;
  written?: Written;
}

const MOST_UNDO_STEPS = 500;

/** The unsaved edits, and the way back and forth through them. */
export class EditLog {
  readonly rows = new Map<RowId, RowEdit>();
  #undo: Turn[] = [];
  #redo: Turn[] = [];

  get canUndo(): boolean {
    return this.#undo.length > 0;
  }

  get canRedo(): boolean {
    return this.#redo.length > 0;
  }

  /** One gesture, which one undo takes back. Returns what it replaced. */
  apply(step: EditStep): EditStep {
    if (step.size === 0) return new Map();
    const replaced = this.swap(step);
    this.#undo.push({ step: replaced });
    if (this.#undo.length > MOST_UNDO_STEPS) this.#undo.shift();
    this.#redo = [];
    return replaced;
  }

  /** Makes what `swap` has just replaced part of the gesture that replaced `gesture`, or else a gesture of its own. */
  join(gesture: EditStep, replaced: EditStep): void {
    if (replaced.size === 0) return;
    for (const [row, edit] of replaced) if (!gesture.has(row)) gesture.set(row, edit);
    if (this.#undo.at(-1)?.step === gesture) return;
    this.#undo.push({ step: gesture });
    this.#redo = [];
  }

  /** Returns what was replaced, or null when there was nothing to undo. */
  undo(): EditStep | null {
    return this.#travel(this.#undo, this.#redo);
  }

  redo(): EditStep | null {
    return this.#travel(this.#redo, this.#undo);
  }

  /** What the next undo or redo has to write to the database, besides changing the edits. */
  written(way: 'undo' | 'redo'): Written | undefined {
    return (way === 'undo' ? this.#undo : this.#redo).at(-1)?.written;
  }

  setWritten(way: 'undo' | 'redo', written: Written): void {
    const turn = (way === 'undo' ? this.#undo : this.#redo).at(-1);
    if (turn) turn.written = written.size > 0 ? written : undefined;
  }

  /** For when the rows under the edits have changed, and the steps would no longer make sense. */
  forgetHistory(): void {
    this.#undo = [];
    this.#redo = [];
  }

  /** Every row that is edited now, or would be after some undo or redo. */
  *mentionedRows(): Generator<RowId> {
    yield* this.rows.keys();
    for (const { step } of [...this.#undo, ...this.#redo]) yield* step.keys();
  }

  /** Takes over another log's history, for rows that now go by other numbers. */
  inheritHistory(other: EditLog, renumber: (row: RowId) => RowId): void {
    const renumbered = <T>(byRow: Map<RowId, T>): Map<RowId, T> =>
      new Map(Array.from(byRow, ([row, item]) => [renumber(row), item]));
    const convert = ({ step, written }: Turn): Turn => ({
      step: renumbered(step),
      written: written && renumbered(written),
    });
    this.#undo = other.#undo.map(convert);
    this.#redo = other.#redo.map(convert);
  }

  /** Puts edits in place without a step in the history. Returns what it replaced. */
  swap(step: EditStep): EditStep {
    const replaced: EditStep = new Map();
    for (const [row, edit] of step) {
      replaced.set(row, this.rows.get(row) ?? null);
      if (edit) this.rows.set(row, edit);
      else this.rows.delete(row);
    }
    return replaced;
  }

  #travel(from: Turn[], to: Turn[]): EditStep | null {
    const turn = from.pop();
    if (!turn) return null;
    const replaced = this.swap(turn.step);
    to.push({ step: replaced, written: turn.written });
    return replaced;
  }
}
