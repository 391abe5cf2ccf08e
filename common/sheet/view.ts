import { FIRST_ADDED_ROW, type RowId } from './row-store.ts';
import type { SheetData } from './sheet-data.ts';

/** Which rows the grid shows, in what order. It never changes, so a gesture keeps meaning the rows it began on. */
export class View {
  readonly count: number;
  /** The row under the last, which comes to be when something is typed into it; null where none can be added. */
  readonly blankRow: RowId | null;
  /** The stored rows: an explicit order, or how many of the loaded ones, as loaded. */
  readonly body: Uint32Array | number;
  /** New and detached rows, which sorting and filtering leave at the end. */
  readonly #tail: RowId[];
  readonly #bodyCount: number;

  constructor(data: SheetData, body: Uint32Array | number, offersBlank: boolean) {
    const { store, log } = data;
    this.body = body;
    this.#bodyCount = typeof body === 'number' ? body : body.length;
    this.#tail = [];
    for (const row of log.rows.keys()) if (row >= FIRST_ADDED_ROW && !store.patched.has(row)) this.#tail.push(row);
    this.#tail.sort((a, b) => a - b);
    this.count = this.#bodyCount + this.#tail.length;
    this.blankRow = offersBlank && data.description?.can.insert ? data.nextRow : null;
  }

  /** With the blank row. */
  get height(): number {
    return this.count + (this.blankRow === null ? 0 : 1);
  }

  rowAt(index: number): RowId | undefined {
    if (index < this.#bodyCount) return typeof this.body === 'number' ? index : this.body[index];
    return index === this.count ? (this.blankRow ?? undefined) : this.#tail[index - this.#bodyCount];
  }

  /** -1 when the row is not shown. */
  indexOf(row: RowId): number {
    const inBody = typeof this.body === 'number' ? (row < this.body ? row : -1) : this.body.indexOf(row);
    if (inBody >= 0) return inBody;
    const inTail = this.#tail.indexOf(row);
    return inTail < 0 ? -1 : this.#bodyCount + inTail;
  }
}

/** For many rows' places at once, counted from 1. */
export function positionsIn(view: View, rows: Iterable<RowId>): Map<RowId, number> {
  const wanted = new Set(rows);
  const positions = new Map<RowId, number>();
  for (let index = 0; index < view.count && positions.size < wanted.size; index++) {
    const row = view.rowAt(index);
    if (row !== undefined && wanted.has(row)) positions.set(row, index + 1);
  }
  return positions;
}

/** The same order after a save: without the deleted rows, and with the added ones at the end. */
export function bodyAfterSave(data: SheetData, body: Uint32Array | number, added: RowId[]): Uint32Array | number {
  const { removed } = data.store;
  if (removed.size === 0 && added.length === 0) return body;
  const count = typeof body === 'number' ? body : body.length;
  const order = new Uint32Array(count + added.length);
  let length = 0;
  for (let index = 0; index < count; index++) {
    const row = typeof body === 'number' ? index : (body[index] ?? 0);
    if (!removed.has(row)) order[length++] = row;
  }
  for (const row of added) if (!removed.has(row)) order[length++] = row;
  return order.subarray(0, length);
}
