import { type Column, type ObjectName, sameObject } from '../../common/catalog.ts';
import type { Value } from '../../common/values/value.ts';
import { groupBy, type Row, touches, tupleText, valueAfter, valueBefore } from './rows.ts';

/** `first` has to be written before `next`. */
export interface Dependency {
  first: Row;
  next: Row;
  /** When `first` gives up a unique value that `next` takes: the columns that hold it. */
  frees?: string[];
}

type Reader = (row: Row, column: Column) => Value | undefined;

/** Null when a value is NULL or unknown, since then no constraint ties the row to another. */
function tupleOf(row: Row, names: string[], read: Reader): string | null {
  const columns = names.flatMap((name) => row.table.columns.get(name) ?? []);
  const values = columns.map((column) => read(row, column) ?? null);
  return columns.length < names.length || values.includes(null) ? null : tupleText(columns, values);
}

/** The rows that give up, or take on, a value in these columns, by that value. */
function movers(rows: Row[], names: string[], read: Reader): Map<string | null, Row> {
  const found = new Map<string | null, Row>();
  for (const row of rows) if (touches(row, names)) found.set(tupleOf(row, names, read), row);
  found.delete(null);
  return found;
}

export function findDependencies(rows: Row[]): Dependency[] {
  const dependencies: Dependency[] = [];
  const groups = [...groupBy(rows, (row) => row.table).entries()];
  const rowsOf = (object: ObjectName): Row[] =>
    groups.flatMap(([{ description }, own]) =>
      description.target && sameObject(description.target, object) ? own : [],
    );
  for (const [{ description }, own] of groups) {
    for (const { columns } of description.uniqueKeys) {
      const freed = movers(own, columns, valueBefore);
      if (freed.size === 0) continue;
      for (const [tuple, next] of movers(own, columns, valueAfter)) {
        const first = freed.get(tuple);
        if (first && first !== next) dependencies.push({ first, next, frees: columns });
      }
    }
    for (const { columns, parent, parentColumns } of description.foreignKeys) {
      const parents = rowsOf(parent);
      const provided = movers(parents, parentColumns, valueAfter);
      const removed = movers(parents, parentColumns, valueBefore);
      if (provided.size + removed.size === 0) continue;
      for (const child of own) {
        const moves = touches(child, columns);
        const wanted = tupleOf(child, columns, valueAfter);
        const provider = moves ? provided.get(wanted) : undefined;
        if (provider && provider !== child) dependencies.push({ first: provider, next: child });
        // Before its parent goes, so that the parent is free to go and no cascade takes the child first.
        // An edited child that stays with a deleted parent comes after it, where its loss is noticed.
        const remover = removed.get(tupleOf(child, columns, valueBefore));
        if (remover && remover !== child && remover !== provider && (moves || remover.op !== 'delete')) {
          dependencies.push({ first: child, next: remover });
        }
      }
    }
  }
  return dependencies;
}
