import { ErrorValue } from '../formula/result.ts';
import { FIRST_ADDED_ROW, type RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import type { View } from '../sheet/view.ts';
import { Source } from './graph.ts';

/** How much of its source a sheet holds. */
export type Extent = 'loading' | 'part' | 'whole';

const LACKING: Record<Extent, ErrorValue | null> = {
  loading: new ErrorValue('#BUSY!', 'The rows are still loading'),
  part: new ErrorValue('#N/A', 'The formula needs all the rows, and the sheet holds only a part'),
  whole: null,
};

/** A way to number rows, from 1. */
export interface Numbering {
  count(): number;
  rowAt(number: number): RowId | undefined;
  /** 0 for a row that has none. */
  numberOf(row: RowId): number;
}

/** Which rows there are, and in what order. */
export class Rows {
  /** Changes with the order and the number of the rows and columns in sight, and with the extent. */
  readonly order = new Source();
  /** Changes as rows come and go, and with the extent. */
  readonly members = new Source();
  readonly shown: Numbering;
  readonly loaded: Numbering;
  extent: Extent = 'loading';
  #view: View | null = null;
  #numbers: { loaded: Uint32Array; added: Map<RowId, number> } | null = null;
  readonly #data: SheetData;

  constructor(data: SheetData) {
    const { store } = data;
    this.#data = data;
    this.loaded = {
      count: () => store.loadedCount,
      rowAt: (number) => (number >= 1 && number <= store.loadedCount ? number - 1 : undefined),
      numberOf: (row) => (row < store.loadedCount ? row + 1 : 0),
    };
    this.shown = {
      count: () => this.#view?.count ?? store.loadedCount,
      rowAt: (number) => {
        if (!this.#view) return this.loaded.rowAt(number);
        return number >= 1 && number <= this.#view.count ? this.#view.rowAt(number - 1) : undefined;
      },
      numberOf: (row) => this.#shownNumber(row),
    };
  }

  /** Why a formula cannot have all the rows. */
  get lacking(): ErrorValue | null {
    return LACKING[this.extent];
  }

  /** Says whether rows have other numbers now, or have only been added or dropped at the end. */
  show(view: View): 'same' | 'resized' | 'renumbered' {
    const before = this.#view;
    this.#view = view;
    const isPlain = typeof view.body === 'number' && (!before || typeof before.body === 'number');
    let isKept = isPlain || view.body === before?.body;
    const from = typeof before?.body === 'number' ? before.body : (before?.body.length ?? 0);
    for (let index = from; isKept && index < Math.min(view.count, before?.count ?? 0); index++)
      isKept = view.rowAt(index) === before?.rowAt(index);
    if (isKept && view.count === before?.count) return 'same';
    this.#numbers = null;
    return isKept ? 'resized' : 'renumbered';
  }

  /** A row that is marked for deletion is no longer counted. */
  exists(row: RowId): boolean {
    const { store, log, detached } = this.#data;
    const op = log.rows.size > 0 ? log.rows.get(row)?.op : undefined;
    return op === 'insert' || (op !== 'delete' && (store.has(row) || detached.has(row)));
  }

  /** As loaded and then as added, whatever the sort and filters. */
  each(visit: (row: RowId) => void): void {
    const { store, log } = this.#data;
    for (let row = 0; row < store.loadedCount; row++) if (this.exists(row)) visit(row);
    const fresh = [...log.rows].flatMap(([row, { op }]) => (op === 'insert' ? row : []));
    for (const row of [...store.addedRows(), ...fresh].sort((a, b) => a - b)) if (this.exists(row)) visit(row);
  }

  #shownNumber(row: RowId): number {
    const view = this.#view;
    if (!view) return this.loaded.numberOf(row);
    if (typeof view.body === 'number' && row < FIRST_ADDED_ROW) return row < view.body ? row + 1 : 0;
    if (!this.#numbers) {
      this.#numbers = { loaded: new Uint32Array(this.#data.store.loadedCount), added: new Map() };
      for (let index = 0; index < view.count; index++) {
        const each = view.rowAt(index) ?? 0;
        if (each < FIRST_ADDED_ROW) this.#numbers.loaded[each] = index + 1;
        else this.#numbers.added.set(each, index + 1);
      }
    }
    return (row < FIRST_ADDED_ROW ? this.#numbers.loaded[row] : this.#numbers.added.get(row)) ?? 0;
  }
}
