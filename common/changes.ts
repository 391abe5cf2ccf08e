import type { ObjectName } from './catalog.ts';
import type { Failure } from './errors.ts';
import type { Input, Value } from './values/value.ts';

/** A column's name and a value. Pairs, since a column may be called `__proto__`. */
export type Field<T = Value> = [column: string, value: T];

export interface RowChange {
  op: 'insert' | 'update' | 'delete';
  /** Values as they were read. The key finds the row, and the others must still hold. Empty for an insert. */
  row: Field[];
  set: Field<Input>[];
}

export interface ChangeSet {
  object: ObjectName;
  changes: RowChange[];
  /** Where no key tells identical rows apart, change any one of them instead of refusing. */
  anyTwin?: boolean;
}

/** Positions in the request: which change set, and which change in it. */
export interface ChangeRef {
  set: number;
  change: number;
}

export interface Problem extends Failure {
  /** Absent when the fault belongs to no single row. */
  at?: ChangeRef;
}

export interface Conflict {
  at: ChangeRef;
  /** The row as it now stands, in at least `columns`; null when it is gone. */
  theirs: Field[] | null;
  /** The columns that no longer hold what was read. */
  columns: string[];
}

export interface WrittenSet {
  columns: string[];
  /** For each change: the row as read back; null when it was deleted or could not be found again. */
  rows: (Value[] | null)[];
}

export type SaveResult =
  | { status: 'saved'; inserted: number; updated: number; deleted: number; sets: WrittenSet[] }
  /** `written` lists the changes that stayed, on a table that cannot roll back. */
  | { status: 'refused'; problems: Problem[]; written: ChangeRef[] }
  | { status: 'conflict'; conflicts: Conflict[] }
  /** The connection broke during COMMIT, and the outcome could not be learned. */
  | { status: 'unknown'; message: string };

export interface Preview {
  sql: string;
  /** What a save would run into, as far as reading can tell. */
  problems: Problem[];
  conflicts: Conflict[];
}
