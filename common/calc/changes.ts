import type { RowEdit } from '../sheet/edit-log.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import type { Value } from '../values/value.ts';
import type { Network } from './network.ts';

function differences<T>(seen: Map<RowId, T>, now: Map<RowId, T>, visit: (row: RowId, before?: T) => void): void {
  for (const [row, item] of now) {
    const before = seen.get(row);
    if (before === item) continue;
    seen.set(row, item);
    visit(row, before);
  }
  if (seen.size === now.size) return;
  for (const [row, before] of seen) {
    if (now.has(row)) continue;
    seen.delete(row);
    visit(row, before);
  }
}

/**
 * Finds what has changed in a sheet by comparing it with what it last saw. So no edit, undo, save or settled
 * conflict has to remember to tell the formulas.
 */
export class ChangeWatch {
  readonly #data: SheetData;
  readonly #edits: Map<RowId, RowEdit>;
  readonly #patches: Map<RowId, Value[]>;
  readonly #removed: Set<RowId>;

  constructor(data: SheetData) {
    this.#data = data;
    this.#edits = new Map(data.log.rows);
    this.#patches = new Map(data.store.patched);
    this.#removed = new Set(data.store.removed);
  }

  catchUp(network: Network): void {
    const { log, store } = this.#data;
    const { invalidation, slots, rows } = network;
    const wholeRow = (row: RowId): void => {
      for (const slot of slots.values()) invalidation.cellChanged(slot, row);
      invalidation.sourceChanged(rows.members);
    };
    const membership = (edit: RowEdit | undefined): string | undefined =>
      edit?.op === 'update' ? undefined : edit?.op;
    differences(this.#edits, log.rows, (row, before) => {
      const now = log.rows.get(row);
      if (membership(before) !== membership(now)) return wholeRow(row);
      for (const name of new Set([...(before?.cells.keys() ?? []), ...(now?.cells.keys() ?? [])])) {
        const slot = slots.get(name);
        if (slot && !slot.program && before?.cells.get(name) !== now?.cells.get(name))
          invalidation.cellChanged(slot, row);
      }
    });
    differences(this.#patches, store.patched, wholeRow);
    for (const row of store.removed.size === this.#removed.size ? [] : store.removed) {
      if (!this.#removed.has(row)) wholeRow(row);
      this.#removed.add(row);
    }
  }
}
