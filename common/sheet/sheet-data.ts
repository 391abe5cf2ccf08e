import type { Column } from '../catalog.ts';
import type { Field } from '../changes.ts';
import type { Description } from '../description.ts';
import { DEFAULT, type Input, isDefault, type Value } from '../values/value.ts';
import { EditLog } from './edit-log.ts';
import { FIRST_ADDED_ROW, type RowId, RowStore } from './row-store.ts';

/** An edited row that is not among the loaded ones: it is gone, outside the loaded part, or not loaded yet. */
export interface DetachedRow {
  identity: Field[];
  known: Map<string, Value>;
}

/** One load of a sheet: its rows, and the edits that lie over them. */
export class SheetData {
  /** Null until the first load has described the source. */
  readonly description: Description | null;
  /** The database's columns. */
  readonly stored: readonly Column[];
  /** Those, and then the calculated ones. */
  columns: readonly Column[];
  /** What formulas show in place of the stored or entered value, where they do. */
  results: { shown(row: RowId, column: Column): Value | undefined } | undefined;
  readonly store = new RowStore();
  readonly log = new EditLog();
  readonly detached = new Map<RowId, DetachedRow>();
  /** The number that the next new row gets. Numbers are never reused, so they keep rows in the order added. */
  nextRow: RowId = FIRST_ADDED_ROW;
  readonly #indexes: Map<string, number>;
  #byName = new Map<string, Column>();

  constructor(description: Description | null, columns = description?.columns ?? []) {
    this.description = description;
    this.stored = columns;
    this.columns = this.stored;
    this.#indexes = new Map(this.stored.map((column, index) => [column.name, index]));
    this.setCalculated([]);
  }

  setCalculated(calculated: Column[]): void {
    this.columns = calculated.length > 0 ? [...this.stored, ...calculated] : this.stored;
    this.#byName = new Map(this.columns.map((column) => [column.name, column]));
  }

  /** -1 when the database has no such column. */
  indexOf(name: string): number {
    return this.#indexes.get(name) ?? -1;
  }

  column(name: string): Column | undefined {
    return this.#byName.get(name);
  }

  /** A row that the database has never held. */
  isNew(row: RowId): boolean {
    return row >= FIRST_ADDED_ROW && !this.store.patched.has(row) && !this.detached.has(row);
  }

  /** What the database holds; undefined in a new row, and where a detached row's value is not known. */
  original(row: RowId, name: string, maxLength?: number): Value | undefined {
    if (row >= FIRST_ADDED_ROW && !this.store.patched.has(row)) return this.detached.get(row)?.known.get(name);
    const index = this.indexOf(name);
    return index < 0 ? undefined : this.store.value(row, index, maxLength);
  }

  /** What the cell shows. `maxLength` lets a huge value be cut short. */
  current(row: RowId, name: string, maxLength?: number): Input | undefined {
    const column = this.#byName.get(name);
    const result = column && this.results?.shown(row, column);
    return result === undefined ? this.entered(row, name, maxLength) : result;
  }

  /** What the cell holds, or will once it is saved, with no formula calculated. */
  entered(row: RowId, name: string, maxLength?: number): Input | undefined {
    const edit = this.log.rows.get(row)?.cells.get(name);
    if (edit) return edit.value;
    return this.isNew(row) ? DEFAULT : this.original(row, name, maxLength);
  }

  /** Like `current`, with NULL for what is not known yet. */
  value(row: RowId, name: string, maxLength?: number): Value {
    const input = this.current(row, name, maxLength);
    return input === undefined || isDefault(input) ? null : input;
  }

  /** What finds the row in the database: its key, or all its values where it has none. */
  identity(row: RowId): Field[] {
    const detached = this.detached.get(row);
    if (detached) return detached.identity;
    if (this.isNew(row)) return [];
    const fieldOf = (name: string): Field => [name, this.original(row, name) ?? null];
    const key = (this.description?.key ?? []).map(fieldOf);
    return key.length > 0 && key.every(([, value]) => value !== null)
      ? key
      : this.stored.map(({ name }) => fieldOf(name));
  }

  /** Why the cell cannot be edited, in the user's words; null when it can. */
  lockReason(row: RowId, column: Column): string | null {
    if (column.formula) return `${column.label} is calculated by a formula.`;
    if (column.keepsFormulas) return `${column.label} holds the formulas of its row.`;
    if (this.description?.readOnlyReason) return this.description.readOnlyReason;
    if (this.log.rows.get(row)?.op === 'delete') return 'This row is marked for deletion. Revert that to edit it.';
    if (this.isNew(row) ? column.canInsert : column.canUpdate) return null;
    return `${column.label} is ${column.generated ? 'set by the database' : 'read-only'}.`;
  }
}
