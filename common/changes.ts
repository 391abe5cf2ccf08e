import type { ObjectName } from './catalog.ts';
import type { Failure } from './errors.ts';
import type { Query } from './query.ts';
import type { Input, UseDefault, Value } from './values/value.ts';

/** A column's name and a value. Pairs, since a column may be called `__proto__`. */
export type Field<T = Value> = [column: string, value: T];

export interface RowChange {
  op: 'insert' | 'update' | 'delete';
  /** Values as they were read. The key finds the row, and the others must still hold. Empty for an insert. */
  row: Field[];
  set: Field<Input>[];
  /** The cells of `set` that run change handlers, where not all do. */
  fires?: string[];
  /** The row's place in its sheet, from 1. */
  position?: number;
}

export function isValue(value: unknown): boolean {
  if (value === null || typeof value === 'string') return true;
  const { hex } = (value ?? {}) as { hex?: unknown };
  return typeof hex === 'string' && !/[^0-9a-f]/.test(hex);
}

function isText(text: unknown): boolean {
  return typeof text === 'string';
}

function isInput(input: unknown): boolean {
  return (
    isValue(input) || (Object.keys(input ?? {}).join() === 'useDefault' && (input as UseDefault).useDefault === true)
  );
}

function areFields(fields: unknown, accepts: (value: unknown) => boolean): boolean {
  return (
    Array.isArray(fields) &&
    fields.every((field) => Array.isArray(field) && typeof field[0] === 'string' && accepts(field[1]))
  );
}

/** Checked in place, since a schema would copy each of a hundred thousand rows. */
export function areRowChanges(changes: unknown): changes is RowChange[] {
  const isChange = (change: Partial<RowChange> | null): boolean =>
    ['insert', 'update', 'delete'].includes(change?.op ?? '') &&
    areFields(change?.row, isValue) &&
    areFields(change?.set, isInput) &&
    (change?.fires === undefined || (Array.isArray(change.fires) && change.fires.every(isText))) &&
    (change?.position === undefined || Number.isInteger(change.position));
  return Array.isArray(changes) && changes.every(isChange);
}

export interface ChangeSet {
  object: ObjectName;
  changes: RowChange[];
  /** Where no key tells identical rows apart, change any one of them instead of refusing. */
  anyTwin?: boolean;
  /** The query that showed the rows, where it is more than the object itself. */
  via?: Query;
  /** `edit` only runs change handlers, and `save` leaves out those that merely check. Without it, both happen. */
  phase?: 'edit' | 'save';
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
  /** Other rows may have changed too. */
  reload?: boolean;
  /** What handlers had to say. */
  messages?: string[];
}

export type SaveResult =
  | { status: 'saved'; inserted: number; updated: number; deleted: number; sets: WrittenSet[] }
  /**
   * `written` lists the changes that stayed, where there is no rolling back. Only a web service has `unsure`: the
   * changes that got no answer, and that would be made twice if it did take them.
   */
  | { status: 'refused'; problems: Problem[]; written: ChangeRef[]; unsure?: ChangeRef[] }
  | { status: 'conflict'; conflicts: Conflict[] }
  /** The connection broke during COMMIT, and the outcome could not be learned. */
  | { status: 'unknown'; message: string };

export interface Preview {
  sql: string;
  /** What a save would run into, as far as reading can tell. */
  problems: Problem[];
  conflicts: Conflict[];
}
