import { type Column, sameObject } from '../../common/catalog.ts';
import { type Dependency, findDependencies } from './dependencies.ts';
import { groupBy, type Row, type Table, touches } from './rows.ts';

/** Rows that do not depend on each other, or one cell moved out of the way so that rows can swap a unique value. */
export type Stage = { rows: Row[]; swapping: boolean } | { park: Row; column: Column };

/** Rows leave their parents before a cascade can reach them, and keys change once other rows have been found. */
function phaseOf(row: Row): number {
  if (row.op !== 'update') return row.op === 'delete' ? 1 : 4;
  const { foreignKeys, key } = row.table.description;
  if (foreignKeys.some(({ columns }) => touches(row, columns))) return 0;
  return touches(row, key) ? 3 : 2;
}

/** Orders the rows so that no statement breaks a constraint that the finished save would satisfy. */
export function orderRows(rows: Row[], parkable: (row: Row, names: string[]) => Column | undefined): Stage[] {
  const dependencies = rows.length > 1 ? findDependencies(rows) : [];
  const outgoing = groupBy(dependencies, ({ first }) => first);
  const waiting = new Map([...groupBy(dependencies, ({ next }) => next)].map(([row, list]) => [row, new Set(list)]));
  const compare = usualOrder(rows);
  const stages: Stage[] = [];
  let ready = rows.filter((row) => !waiting.has(row));
  let swapping = false;
  const satisfy = (dependency: Dependency): void => {
    const blockers = waiting.get(dependency.next);
    if (!blockers?.delete(dependency) || blockers.size > 0) return;
    waiting.delete(dependency.next);
    ready.push(dependency.next);
  };
  while (ready.length > 0 || waiting.size > 0) {
    if (ready.length > 0) {
      const stage = ready.sort(compare);
      ready = [];
      stages.push({ rows: stage, swapping });
      swapping = false;
      for (const row of stage) outgoing.get(row)?.forEach(satisfy);
      continue;
    }
    const cycle = findCycle(waiting);
    const swap = cycle.find(({ first, frees }) => frees && parkable(first, frees));
    const column = swap?.frees && parkable(swap.first, swap.frees);
    if (swap && column) {
      stages.push({ park: swap.first, column });
      for (const freed of outgoing.get(swap.first) ?? []) if (freed.frees?.includes(column.name)) satisfy(freed);
    } else {
      // A deferred constraint allows any order, and otherwise the database says what is wrong.
      swapping = cycle.some(({ frees }) => frees);
      cycle.slice(0, 1).forEach(satisfy);
    }
  }
  return stages;
}

/** Every waiting row waits for another, so following them must come round. */
function findCycle(waiting: Map<Row, Set<Dependency>>): Dependency[] {
  const path: Dependency[] = [];
  const seen = new Map<Row, number>();
  let [row] = waiting.keys();
  while (row && !seen.has(row)) {
    seen.set(row, path.length);
    const [blocker] = waiting.get(row) ?? [];
    if (blocker) path.push(blocker);
    row = blocker?.first;
  }
  return path.slice(row && seen.get(row));
}

/** Deletes, children first; then updates and inserts, parents first. This also covers what comparing values misses. */
function usualOrder(rows: Row[]): (a: Row, b: Row) => number {
  const tables = [...new Set(rows.map((row) => row.table))];
  const rank = new Map<Table, number>();
  const visit = (table: Table, path: Table[]): void => {
    if (rank.has(table) || path.includes(table)) return;
    for (const { parent } of table.description.foreignKeys) {
      for (const other of tables) {
        if (other.description.target && sameObject(other.description.target, parent)) visit(other, [...path, table]);
      }
    }
    rank.set(table, rank.size);
  };
  // A table that refers to nothing goes first: behind a view, it may be a parent under another name.
  for (const table of tables) if (table.description.foreignKeys.length === 0) visit(table, []);
  for (const table of tables) visit(table, []);
  const phases = new Map(rows.map((row) => [row, phaseOf(row)]));
  return (a, b) =>
    (phases.get(a) ?? 0) - (phases.get(b) ?? 0) ||
    ((rank.get(a.table) ?? 0) - (rank.get(b.table) ?? 0)) * (a.op === 'delete' ? -1 : 1) ||
    a.at.set - b.at.set ||
    a.at.change - b.at.change;
}
