import type { ChangeRef, Conflict, Problem } from '../../common/changes.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect, Session, WriteResult } from '../db/driver.ts';
import { explainRefusal } from './explain.ts';
import { Finder } from './find.ts';
import { displaced, findMisdirected, findOverwritten, findSwept } from './interference.ts';
import type { Step } from './plan.ts';
import { type Row, valueAfter } from './rows.ts';
import { returnsKey } from './statements.ts';
import { AMBIGUOUS, IGNORED } from './verify.ts';

export type Execution =
  | { status: 'done'; newKeys: Map<Row, Value[]> }
  /** A set-based statement failed, and only running its rows one by one can tell which is at fault. */
  | { status: 'batch-failed'; rows: Row[] }
  | { status: 'refused'; problem: Problem }
  | { status: 'conflict'; conflict: Conflict };

/** The changes that no rollback can take back. */
export interface Lasting {
  written: ChangeRef[];
  /** One more has been sent, and not yet answered. */
  inFlight: boolean;
}

const SWAP = 'These rows swap a unique value, which cannot be done in one save here. Save it in two steps.';

/** Runs the steps in the open transaction. */
export async function executeSteps(
  dialect: Dialect,
  session: Session,
  steps: Step[],
  lasting: Lasting,
  onProgress: (rows: number) => void,
): Promise<Execution> {
  const newKeys = new Map<Row, Value[]>();
  const misdirected = findMisdirected(steps);
  if (misdirected) return { status: 'refused', problem: misdirected };
  const tables = new Set(steps.map(({ rows }) => rows[0]?.table));
  const mayOverlap = tables.size > 1 && [...tables].some((table) => table?.description.type === 'view');
  const parked = new Set<Row>();
  for (const step of steps) {
    const { rows } = step;
    const [row] = rows;
    if (!row) continue;
    const overwritten = mayOverlap && !parked.has(row) && (await findOverwritten(dialect, session, rows));
    if (overwritten) return { status: 'refused', problem: overwritten };
    if (step.swap === 'parks') parked.add(row);
    let result: WriteResult;
    try {
      lasting.inFlight = !row.table.description.transactional;
      result = await session.write(step.statement());
      lasting.inFlight = false;
    } catch (error) {
      lasting.inFlight &&= hasCode(error, 'disconnected');
      if (!(error instanceof DbeditError) || hasCode(error, 'disconnected', 'locked')) throw error;
      if (rows.length > 1) return { status: 'batch-failed', rows };
      const problem = await explainRefusal(dialect, session, row, error.failure);
      if (step.swap === 'parks' || (step.swap && problem.code === 'unique')) problem.message = SWAP;
      return { status: 'refused', problem };
    }
    if (result.count !== rows.length) {
      if (rows.length > 1) return { status: 'batch-failed', rows };
      const verdict = await judgeMiscount(dialect, session, row, result.count);
      if (verdict) return verdict;
    }
    if (row.op === 'insert') noteKeys(dialect, rows, result, newKeys);
    if (!row.table.description.transactional) lasting.written.push(row.at, ...row.merged);
    onProgress(rows.length);
  }
  const swept = await findSwept(dialect, session, steps, newKeys);
  return swept ? { status: 'refused', problem: swept } : { status: 'done', newKeys };
}

function noteKeys(dialect: Dialect, rows: Row[], result: WriteResult, newKeys: Map<Row, Value[]>): void {
  for (const [index, row] of rows.entries()) {
    const insertId = rows.length === 1 ? result.insertId : undefined;
    const key = returnsKey(dialect, row)
      ? result.rows[index]
      : row.table.key.map(
          (column) => valueAfter(row, column) ?? (column.generated === 'identity' ? insertId : null) ?? null,
        );
    if (key) newKeys.set(row, key);
  }
}

/** Null when the count is right after all. */
async function judgeMiscount(dialect: Dialect, session: Session, row: Row, count: number): Promise<Execution | null> {
  const refuse = (message: string): Execution => ({ status: 'refused', problem: { at: row.at, code: 'sql', message } });
  if (count > 1) return refuse(AMBIGUOUS);
  const { table, key } = row;
  if (row.op !== 'insert') {
    const finder = new Finder(dialect, session, table, table.description.columns.slice(0, 1));
    const matches = key ? (await finder.byKeys([key]))[0] : await finder.byValues(row.expected);
    if (matches?.length === 0) {
      if (!key) return { status: 'conflict', conflict: { at: row.at, theirs: null, columns: [] } };
      // The row was locked, so only this save can have removed it: by a cascade or a trigger.
      if (row.op === 'delete') return null;
      return { status: 'refused', problem: displaced(row) };
    }
  }
  return refuse(IGNORED);
}
