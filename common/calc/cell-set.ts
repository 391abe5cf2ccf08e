import type { RowId } from '../sheet/row-store.ts';
import type { Slot } from './graph.ts';

export class CellSet {
  #rows = new Map<Slot, Set<RowId>>();

  add(slot: Slot, row: RowId): void {
    this.#rows.set(slot, (this.#rows.get(slot) ?? new Set<RowId>()).add(row));
  }

  has(slot: Slot, row: RowId): boolean {
    return this.#rows.get(slot)?.has(row) ?? false;
  }

  /** Leaves it empty. */
  take(): [Slot, RowId][] {
    const taken = this.#rows;
    this.#rows = new Map();
    return [...taken].flatMap(([slot, rows]) => Array.from(rows, (row): [Slot, RowId] => [slot, row]));
  }
}
