import type { Input, Value } from '../values/value.ts';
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
}

/** Never changed once made, so the undo log and a running save can hold on to it. */
export interface RowEdit {
  readonly op: 'insert' | 'update' | 'delete';
  /** By column name. A deleted row keeps its edits, for when it is restored. */
  readonly cells: ReadonlyMap<string, CellEdit>;
}

/** Rows' edits to put in place; null means none. */
export type EditStep = Map<RowId, RowEdit | null>;

const MOST_UNDO_STEPS = 500;

/** The unsaved edits, and the way back and forth through them. */
export class EditLog {
  readonly rows = new Map<RowId, RowEdit>();
  #undo: EditStep[] = [];
  #redo: EditStep[] = [];

  get canUndo(): boolean {
    return this.#undo.length > 0;
  }

  get canRedo(): boolean {
    return this.#redo.length > 0;
  }

  /** One gesture, which one undo takes back. */
  apply(step: EditStep): void {
    if (step.size === 0) return;
    this.#undo.push(this.#swap(step));
    if (this.#undo.length > MOST_UNDO_STEPS) this.#undo.shift();
    this.#redo = [];
  }

  /** Returns what was replaced, or null when there was nothing to undo. */
  undo(): EditStep | null {
    return this.#travel(this.#undo, this.#redo);
  }

  redo(): EditStep | null {
    return this.#travel(this.#redo, this.#undo);
  }

  /** For when the rows under the edits have changed, and the steps would no longer make sense. */
  forgetHistory(): void {
    this.#undo = [];
    this.#redo = [];
  }

  /** Every row that is edited now, or would be after some undo or redo. */
  *mentionedRows(): Generator<RowId> {
    yield* this.rows.keys();
    for (const step of [...this.#undo, ...this.#redo]) yield* step.keys();
  }

  /** Takes over another log's history, for rows that now go by other numbers. */
  inheritHistory(other: EditLog, renumber: (row: RowId) => RowId): void {
    const convert = (step: EditStep): EditStep => new Map(Array.from(step, ([row, edit]) => [renumber(row), edit]));
    this.#undo = other.#undo.map(convert);
    this.#redo = other.#redo.map(convert);
  }

  #travel(from: EditStep[], to: EditStep[]): EditStep | null {
    const step = from.pop();
    if (!step) return null;
    const replaced = this.#swap(step);
    to.push(replaced);
    return replaced;
  }

  #swap(step: EditStep): EditStep {
    const replaced: EditStep = new Map();
    for (const [row, edit] of step) {
      replaced.set(row, this.rows.get(row) ?? null);
      if (edit) this.rows.set(row, edit);
      else this.rows.delete(row);
    }
    return replaced;
  }
}
