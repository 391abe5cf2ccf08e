import type { Column } from '../../common/catalog.ts';
import type { Conflict, Field, Problem } from '../../common/changes.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect, Session } from '../db/driver.ts';
import { Finder } from './find.ts';
import { groupBy, type Row, type Table } from './rows.ts';

export interface Findings {
  conflicts: Conflict[];
  problems: Problem[];
}

export const AMBIGUOUS =
  'More than one row holds these values, and no key tells them apart. Give more columns, or add a primary key.';

export const IGNORED = 'The database ignored this change. A trigger or a row-level policy may forbid it.';

/**
 * Reads the rows to be changed, fills in `current`, and reports those that are no longer as they were read.
 * Comparing here and not in a WHERE clause is exact for every type and collation, and finds all conflicts at once.
 * The lock keeps the answer true until COMMIT.
 */
export async function verifyRows(
  dialect: Dialect,
  session: Session,
  rows: Row[],
  options: { lock: boolean; onProgress?: (rows: number) => void },
): Promise<Findings> {
  const findings: Findings = { conflicts: [], problems: [] };
  const existing = rows.filter((row) => row.op !== 'insert');
  for (const [table, own] of groupBy(existing, (row) => row.table)) {
    const columns = neededColumns(table, own);
    const keyed = own.filter((row) => row.key !== null);
    // Locking takes the right to update. Rows without a key need no lock, as their statements test every value.
    const locking = new Finder(dialect, session, table, columns, options.lock && table.description.can.update);
    const found = await locking.byKeys(
      keyed.map((row) => row.key ?? []),
      options.onProgress,
    );
    const plain = new Finder(dialect, session, table, columns);
    // A locking read passes over the rows that a policy lets the user see but not change.
    const missing = options.lock ? keyed.filter((_, index) => found[index]?.length === 0) : [];
    const seen = await plain.byKeys(missing.map((row) => row.key ?? []));
    for (const [index, { at }] of missing.entries()) {
      if (seen[index]?.length) findings.problems.push({ at, code: 'denied', message: IGNORED });
    }
    for (const [index, row] of keyed.entries()) judge(row, columns, found[index] ?? [], findings);
    for (const row of own.filter(({ key }) => key === null)) {
      judge(row, columns, await plain.byValues(row.expected), findings);
      options.onProgress?.(1);
    }
  }
  return findings;
}

function neededColumns({ description, columns }: Table, rows: Row[]): Column[] {
  const constrained = [...description.uniqueKeys, ...description.foreignKeys].flatMap((key) => key.columns);
  const needed = new Set(constrained.flatMap((name) => columns.get(name) ?? []));
  for (const row of rows) for (const column of row.expected.keys()) needed.add(column);
  for (const name of new Set(rows.flatMap(({ rewrites }) => rewrites ?? []))) needed.add(columns.get(name) as Column);
  return [...needed];
}

/** Rows that agree in every column are interchangeable, so changing any one gives the same table. */
export function isInterchangeable({ table, key, expected }: Row): boolean {
  return key === null && table.description.type === 'table' && expected.size === table.columns.size;
}

/** They are expected from now on, so that a second attempt cannot write back what has changed since the first. */
function rewrite(row: Row, current: Map<Column, Value>): void {
  for (const name of row.op === 'update' && row.set.size > 0 ? (row.rewrites ?? []) : []) {
    const column = row.table.columns.get(name);
    if (!column || row.set.has(column)) continue;
    row.set.set(column, current.get(column) ?? null);
    row.expected.set(column, current.get(column) ?? null);
  }
}

function judge(row: Row, columns: Column[], matches: Value[][], findings: Findings): void {
  const [values] = matches;
  const refs = [row.at, ...row.merged];
  if (!values) {
    for (const at of refs) findings.conflicts.push({ at, theirs: null, columns: [] });
    return;
  }
  if (matches.length > 1 && !(row.anyTwin && isInterchangeable(row))) {
    findings.problems.push({ at: row.at, code: 'invalid', message: AMBIGUOUS });
    return;
  }
  const current = new Map<Column, Value>();
  for (const [index, column] of columns.entries()) current.set(column, values[index] ?? null);
  row.current = current;
  if (row.key === null) return;
  const changed: string[] = [];
  for (const [column, value] of row.expected) {
    if (!sameMeaning(column.type, value, current.get(column) ?? null)) changed.push(column.name);
  }
  if (changed.length === 0) {
    rewrite(row, current);
    return;
  }
  const theirs = [...current].map(([column, value]): Field => [column.name, value]);
  for (const at of refs) findings.conflicts.push({ at, theirs, columns: changed });
}
