import { setTimeout as pause } from 'node:timers/promises';
import { sameObject } from '../../common/catalog.ts';
import type { ChangeSet, Preview, Problem, SaveResult } from '../../common/changes.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { Database } from '../db/database.ts';
import { describeObject } from '../db/describe.ts';
import type { Session } from '../db/driver.ts';
import { renderSql } from '../db/sql.ts';
import { executeSteps, type Lasting } from './execute.ts';
import { planSteps } from './plan.ts';
import { readBack } from './read-back.ts';
import { type Row, resolveRows, type Table, tableOf } from './rows.ts';
import { verifyRows } from './verify.ts';

export interface SaveOptions {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

interface Work {
  tables: Table[];
  sets: ChangeSet[];
  rows: Row[];
  problems: Problem[];
  /** False where a failed batch could not be rolled back and run again row by row. */
  mayBatch: boolean;
}

/** What has happened so far, for when the connection breaks. */
interface Trail {
  lasting: Lasting;
  commit: { mark: string | null; result: SaveResult; matters: boolean } | null;
}

/** Each object is described afresh, so that a save never relies on a table as it once was. */
async function prepare(database: Database, session: Session, sets: ChangeSet[]): Promise<Work> {
  const tables: Table[] = [];
  for (const set of sets) {
    const description = await describeObject(database, session, set.object);
    const { target } = description;
    const known = tables.find(
      (table) => target && table.description.target && sameObject(table.description.target, target),
    );
    tables.push(known ?? tableOf(database.dialect, description, set));
  }
  return {
    tables,
    sets,
    ...resolveRows(tables, sets),
    mayBatch: tables.every((table) => table.description.transactional),
  };
}

/** The SQL that `saveChanges` would run. It writes and locks nothing. */
export function previewChanges(database: Database, sets: ChangeSet[], signal?: AbortSignal): Promise<Preview> {
  const { dialect } = database;
  return database.use(async (session) => {
    const work = await prepare(database, session, sets);
    const faulty = new Set(work.problems.map(({ at }) => `${at?.set}.${at?.change}`));
    const rows = work.rows.filter(({ at }) => !faulty.has(`${at.set}.${at.change}`));
    const { conflicts, problems } = await verifyRows(dialect, session, rows, { lock: false });
    const steps = await planSteps(dialect, session, rows, () => work.mayBatch);
    const sql = steps.map((step) => `${renderSql(step.statement(), dialect.literal)};\n`).join('\n');
    return { sql, conflicts, problems: [...work.problems, ...problems] };
  }, signal);
}

/** Writes all the changes in one transaction, or none of them. */
export async function saveChanges(
  database: Database,
  sets: ChangeSet[],
  options: SaveOptions = {},
): Promise<SaveResult> {
  const trail: Trail = { lasting: { written: [], inFlight: false }, commit: null };
  try {
    return await database.use(async (session) => {
      const work = await prepare(database, session, sets);
      if (work.problems.length > 0) return { status: 'refused', problems: work.problems, written: [] };
      let failedBatch = new Set<Row>();
      for (;;) {
        const result = await transact(database, session, work, failedBatch, trail, options);
        if (!(result instanceof Set)) return result;
        work.mayBatch = failedBatch.size === 0;
        failedBatch = result;
      }
    }, options.signal);
  } catch (error) {
    if (!(error instanceof DbeditError)) throw error;
    if (trail.commit && hasCode(error, 'disconnected', 'cancelled')) return learnOutcome(database, trail.commit, error);
    if (trail.lasting.inFlight) {
      const message =
        'The connection broke while a row was being written to a table that cannot roll back, so some changes may be stored. ' +
        'Look at the rows before you save again, or new rows could be added twice.';
      return { status: 'unknown', message };
    }
    return { status: 'refused', problems: [error.failure], written: trail.lasting.written };
  }
}

/** One attempt. Gives the rows of a failed batch when they need to be tried one by one. */
async function transact(
  database: Database,
  session: Session,
  work: Work,
  singly: Set<Row>,
  trail: Trail,
  options: SaveOptions,
): Promise<SaveResult | Set<Row>> {
  const { dialect, driver } = database;
  const { rows } = work;
  let done = 0;
  // Most rows are verified, written and read back.
  const onProgress = (count: number): void => {
    done += count;
    options.onProgress?.(done / (3 * rows.length));
  };
  let committed = false;
  try {
    for (const statement of dialect.begin) await session.query([statement]);
    const { conflicts, problems } = await verifyRows(dialect, session, rows, { lock: true, onProgress });
    if (problems.length > 0) return { status: 'refused', problems, written: [] };
    if (conflicts.length > 0) return { status: 'conflict', conflicts };
    const steps = await planSteps(dialect, session, rows, (row) => work.mayBatch && !singly.has(row));
    const execution = await executeSteps(dialect, session, steps, trail.lasting, onProgress);
    if (execution.status === 'batch-failed') return new Set(execution.rows);
    if (execution.status === 'refused')
      return { status: 'refused', problems: [execution.problem], written: trail.lasting.written };
    if (execution.status === 'conflict') {
      if (trail.lasting.written.length === 0) return { status: 'conflict', conflicts: [execution.conflict] };
      throw new DbeditError('sql', 'Someone else changed a row while it was being saved.');
    }
    for (const statement of dialect.settle) await session.query([statement]);
    const count = (op: Row['op']): number =>
      rows.filter((row) => row.op === op && (op !== 'update' || row.set.size > 0)).length;
    const result: SaveResult = {
      status: 'saved',
      inserted: count('insert'),
      updated: count('update'),
      deleted: count('delete'),
      sets: await readBack(dialect, session, { ...work, newKeys: execution.newKeys }, onProgress),
    };
    const matters = work.tables.some((table) => table.description.transactional);
    trail.commit = { mark: (await driver.witness?.mark(session)) ?? null, result, matters };
    await session.query(['COMMIT']);
    committed = true;
    return result;
  } finally {
    if (!committed) await rollBack(session);
  }
}

async function rollBack(session: Session): Promise<void> {
  try {
    await session.query(['ROLLBACK']);
  } catch {
    // A trigger may have ended the transaction already. Otherwise, closing the session has the same effect.
    if (await session.inTransaction().catch(() => true)) session.close();
  }
}

const WITNESS_TRIES = 10;
const WITNESS_PAUSE_MS = 300;

/** COMMIT was sent and no answer came. Saving again could write the rows twice, so the truth is asked for. */
async function learnOutcome(
  database: Database,
  commit: NonNullable<Trail['commit']>,
  cause: DbeditError,
): Promise<SaveResult> {
  if (!commit.matters) return commit.result;
  const { witness } = database.driver;
  const { mark } = commit;
  const deadline = AbortSignal.timeout(2 * WITNESS_TRIES * WITNESS_PAUSE_MS);
  for (let tries = 0; witness && mark !== null && tries < WITNESS_TRIES && !deadline.aborted; tries++) {
    const outcome = await database.use((session) => witness.outcome(session, mark), deadline).catch(() => 'open');
    if (outcome === 'committed') return commit.result;
    if (outcome === 'aborted') return { status: 'refused', problems: [cause.failure], written: [] };
    await pause(WITNESS_PAUSE_MS);
  }
  return {
    status: 'unknown',
    message:
      'The connection broke while the save was being committed, so the database has either all of it or none. ' +
      'Look at the rows before you save again, or new rows could be added twice.',
  };
}
