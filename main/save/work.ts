import { sameObject } from '../../common/catalog.ts';
import type { ChangeSet, Problem } from '../../common/changes.ts';
import type { Database } from '../db/database.ts';
import type { Session } from '../db/driver.ts';
import { Lookup } from '../resolve/lookup.ts';
import type { Call } from './caller.ts';
import { type Route, refuseCompany, type TableChanges } from './route.ts';
import { routeOf } from './routing.ts';
import { type Batch, groupBy, type Row, resolveRows, type Table, tableOf, tupleText } from './rows.ts';
import { type Findings, verifyRows } from './verify.ts';

/** A save, worked out as far as it can be before anything is locked. */
export interface Work {
  lookup: Lookup;
  sets: ChangeSet[];
  routes: Route[];
  /** For each set, the table to read its rows back from. */
  tables: (Table | undefined)[];
  /** The changes to tables and views, of all the sets. */
  rows: Row[];
  problems: Problem[];
  transaction: boolean;
  /** Whether a rollback would take anything back. */
  rollsBack: boolean;
  /** False where a failed batch could not be rolled back and run again row by row. */
  mayBatch: boolean;
}

export async function prepare(database: Database, session: Session, sets: ChangeSet[]): Promise<Work> {
  const lookup = await Lookup.of(database, session);
  const routes: Route[] = [];
  for (const [index, set] of sets.entries()) routes.push(await routeOf(lookup, set, index));
  const alone = sets.find((_, index) => routes[index]?.alone);
  if (alone) refuseCompany(sets, alone);
  const tables = new Map<TableChanges, Table>();
  const batches = routes.flatMap((route, set) =>
    route.tables.map((own): Batch => {
      const { target, key } = own.description;
      const isSame = ({ description: other }: Table): boolean =>
        target !== null &&
        other.target !== null &&
        sameObject(other.target, target) &&
        other.key.join('\0') === key.join('\0');
      const table = [...tables.values()].find(isSame) ?? tableOf(database.dialect, own.description);
      tables.set(own, table);
      return { ...own, table, anyTwin: sets[set]?.anyTwin ?? false };
    }),
  );
  const { rows, problems } = resolveRows(batches);
  const transactional = [...tables.values()].map(({ description }) => description.transactional);
  return {
    lookup,
    sets,
    routes,
    tables: routes.map(({ mirror }) => mirror && tables.get(mirror)),
    rows,
    problems: [
      ...routes.flatMap((route) => route.problems),
      ...contested(routes, rows),
      ...problems.map((problem) => inSheetTerms(routes, problem)),
    ],
    transaction: !alone,
    rollsBack: !alone && (transactional.length === 0 || transactional.includes(true)),
    mayBatch: !transactional.includes(false),
  };
}

/** A call passes the whole row as it was before the save, and so would undo another sheet's edit to that row. */
function contested(routes: Route[], rows: Row[]): Problem[] {
  const claims = routes.length > 1 ? routes.flatMap((route) => route.claims()) : [];
  if (claims.length === 0) return [];
  const written = rows.flatMap(({ table, key, at }) =>
    key ? [{ row: table.name + tupleText(table.key, key), at }] : [],
  );
  const byRow = groupBy([...claims, ...written], ({ row }) => row);
  return claims
    .filter(({ row, at }) => byRow.get(row)?.some((other) => other.at.set !== at.set))
    .map(({ at }) => ({
      at,
      code: 'invalid',
      message: 'This row is also changed in another sheet. Save one sheet at a time.',
    }));
}

/** A table's problem, by the sheet's names for the columns. A row that is merged unchanged is none of the changes. */
export function inSheetTerms(routes: Route[], { at, columns, ...failure }: Problem): Problem {
  const route = at && routes[at.set];
  if (at && at.change < 0) return { ...failure, message: `Row ${-at.change}: ${failure.message}` };
  return { ...failure, at, columns: columns?.map((name) => route?.rename(name) ?? name) };
}

/** The tables are checked first, since that takes the locks which keep the other checks true. */
export async function verifyWork(
  work: Work,
  rows: Row[],
  options: Parameters<typeof verifyRows>[3],
): Promise<Findings> {
  const { lookup, routes } = work;
  const found = await verifyRows(lookup.dialect, lookup.session, rows, options);
  const problems = found.problems.map((problem) => inSheetTerms(routes, problem));
  const conflicts = found.conflicts.filter(({ at }) => at.change >= 0);
  if (conflicts.length < found.conflicts.length)
    problems.push({
      code: 'sql',
      message: 'Someone else changed the table while it was being merged into. Save again.',
    });
  const known = new Set(conflicts.map(({ at }) => `${at.set}.${at.change}`));
  for (const route of routes) {
    const own = await route.verify(options.lock);
    for (const problem of own.problems) problems.push(problem);
    for (const conflict of own.conflicts)
      if (!known.has(`${conflict.at.set}.${conflict.at.change}`)) conflicts.push(conflict);
  }
  return { conflicts, problems };
}

/**
 * The calls to make before the statements on tables, and those after. A master's sheet comes before its details',
 * so rows are written in the order of the sets, and deleted in the opposite one.
 */
export function orderCalls({ routes }: Work): { before: Call[]; after: Call[] } {
  const calls = routes.map((route) => route.calls());
  const first = routes.findIndex(({ tables }) => tables.length > 0);
  const deletes = (from: number, to?: number): Call[] =>
    calls
      .slice(from, to)
      .reverse()
      .flatMap((own) => own.deletes);
  const writes = (from: number, to?: number): Call[] => calls.slice(from, to).flatMap((own) => own.writes);
  const handlers = calls.flatMap((own) => own.handlers);
  if (first < 0) return { before: [...handlers, ...deletes(0), ...writes(0)], after: [] };
  return {
    before: [...handlers, ...deletes(first), ...writes(0, first)],
    after: [...writes(first), ...deletes(0, first)],
  };
}
