/** One change can undo or misdirect another in the same save, by a cascade or through a view. These checks notice. */
import { sameObject } from '../../common/catalog.ts';
import type { Problem } from '../../common/changes.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect, Session } from '../db/driver.ts';
import { Finder } from './find.ts';
import type { Step } from './plan.ts';
import { groupBy, keyAfter, knownValuesAfter, type Row, type Table, touches } from './rows.ts';
import { verifyRows } from './verify.ts';

export function displaced({ at }: Row): Problem {
  const message = 'Another change in this save removes this row or its key. Save them one after the other.';
  return { at, code: 'sql', message };
}

/** For each table whose key refers to a parent: the updates whose cascade, direct or not, could change that key. */
export function keyMovers(rows: Row[]): Map<Table, Set<Row>> {
  const movers = new Map<Table, Set<Row>>();
  for (const table of new Set(rows.map((row) => row.table))) {
    const { foreignKeys, key } = table.description;
    const links = foreignKeys.filter(({ columns }) => columns.some((name) => key.includes(name)));
    const moves = (row: Row): boolean => {
      const { target, key: own } = row.table.description;
      const direct = links.filter(({ parent }) => target && sameObject(parent, target));
      if (direct.some(({ parentColumns }) => touches(row, parentColumns))) return true;
      return row.table !== table && touches(row, own);
    };
    const found = links.length > 0 ? rows.filter((row) => row.op === 'update' && moves(row)) : [];
    if (found.length > 0) movers.set(table, new Set(found));
  }
  return movers;
}

/** A row that is looked for after its key may have moved, when that key could be another row's. */
export function findMisdirected(steps: Step[]): Problem | undefined {
  const rows = steps.flatMap((step) => step.rows);
  for (const [table, movers] of keyMovers(rows)) {
    const start = rows.findIndex((row) => movers.has(row));
    const late = rows.slice(start).find((row) => row.table === table && row.op !== 'insert' && row !== rows[start]);
    if (late) return displaced(late);
  }
  return undefined;
}

/** An edit to a cell that this save has already changed under another name. */
export async function findOverwritten(dialect: Dialect, session: Session, rows: Row[]): Promise<Problem | undefined> {
  const edits = rows
    .filter((row) => row.op === 'update' && row.key !== null)
    .map((row) => ({ ...row, expected: new Map([...row.expected].filter(([column]) => row.set.has(column))) }));
  const { conflicts } = await verifyRows(dialect, session, edits, { lock: false });
  const clash = conflicts.find(({ columns }) => columns.length > 0);
  const message = 'Another change in this save alters the same cell. Keep one of the changes.';
  return clash && { at: clash.at, code: 'invalid', message, columns: clash.columns };
}

/** A row that was written, and then swept away by a later delete. */
export async function findSwept(
  dialect: Dialect,
  session: Session,
  steps: Step[],
  newKeys: Map<Row, Value[]>,
): Promise<Problem | undefined> {
  const lastDelete = steps.findLastIndex(({ rows }) => rows[0]?.op === 'delete');
  const exposed = steps
    .slice(0, lastDelete + 1)
    .flatMap((step) => (step.swap === 'parks' ? [] : step.rows))
    .filter(
      ({ op, table: { description } }) =>
        op !== 'delete' && (description.foreignKeys.length > 0 || description.type === 'view'),
    );
  for (const [table, rows] of groupBy(exposed, (row) => row.table)) {
    const finder = new Finder(dialect, session, table, table.description.columns.slice(0, 1));
    const keyed = rows.filter((row) => keyAfter(row, newKeys));
    const found = await finder.byKeys(keyed.map((row) => keyAfter(row, newKeys) ?? []));
    const gone = keyed.find((_, index) => found[index]?.length === 0);
    if (gone) return displaced(gone);
    for (const row of rows.filter((row) => !keyAfter(row, newKeys))) {
      const values = knownValuesAfter(row);
      if (values.size > 0 && (await finder.byValues(values)).length === 0) return displaced(row);
    }
  }
  return undefined;
}
