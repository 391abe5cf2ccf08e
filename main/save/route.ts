import type { ChangeRef, ChangeSet, Problem, RowChange, WrittenSet } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Call } from './caller.ts';
import type { Findings } from './verify.ts';

/** Changes for a table or view, in its own names for the columns. */
export interface TableChanges {
  description: Description;
  changes: RowChange[];
  at(index: number): ChangeRef;
  rewrites?: string[];
}

export interface Calls {
  handlers: Call[];
  deletes: Call[];
  writes: Call[];
}

/** A row that a call writes whole. */
export interface Claim {
  /** Its table's quoted name, and its key. */
  row: string;
  at: ChangeRef;
}

/** How one sheet's changes reach the database: by statements on tables, by calls, or both. */
export interface Route {
  /** What is wrong before the database is asked. */
  problems: Problem[];
  tables: TableChanges[];
  /** The one of `tables` whose rows, read back, are the sheet's. */
  mirror?: TableChanges;
  /** The changes that calls carry, for counting. */
  called: { op: RowChange['op']; at: ChangeRef }[];
  /** It wants no transaction. */
  alone: boolean;
  /** The objects that it writes to, by folded name. */
  writes: string[];
  /** Checks what its tables cannot. `lock` says that the save's transaction is open. */
  verify(lock: boolean): Promise<Findings>;
  /** Known once `verify` has passed. */
  calls(): Calls;
  claims(): Claim[];
  /** The sheet's name for a column of one of its tables. */
  rename(column: string): string;
  written(mirrored: WrittenSet): Promise<WrittenSet>;
}

/** For a set that saves without a transaction. */
export function refuseCompany(sets: ChangeSet[], set: ChangeSet): void {
  if (sets.length > 1)
    throw new DbeditError('invalid', `${set.object.name} saves without a transaction. Save it by itself.`);
}

export function editedColumns({ changes }: ChangeSet): string[] {
  const names = new Set<string>();
  for (const change of changes) for (const [name] of change.set) names.add(name);
  return [...names];
}
