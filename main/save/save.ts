import { setTimeout as pause } from 'node:timers/promises';
import type { ChangeRef, ChangeSet, Field, Preview, Problem, SaveResult, WrittenSet } from '../../common/changes.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import { foldName } from '../../common/names.ts';
import { forgetConfiguration } from '../config/configuration.ts';
import type { Database } from '../db/database.ts';
import type { Dialect, Session } from '../db/driver.ts';
import { renderSql } from '../db/sql.ts';
import { forgetLists } from '../resolve/lists.ts';
import { Lookup } from '../resolve/lookup.ts';
import { previewByCommands, saveByCommands } from './by-commands.ts';
import type { Call } from './calls.ts';
import { executeSteps, type Lasting } from './execute.ts';
import { planSteps } from './plan.ts';
import { readBack } from './read-back.ts';
import type { Row } from './rows.ts';
import { type CallProgress, callsText, runCalls } from './run-calls.ts';
import { TransactionWatch } from './transaction-watch.ts';
import { webWorkOf } from './web-route.ts';
import { inSheetTerms, orderCalls, prepare, verifyWork, type Work } from './work.ts';

export interface SaveOptions {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Hears the key of each row that a table took, for where the result cannot hold the row itself. */
  onNewKey?: (at: ChangeRef, key: Field[]) => void;
}

/** What has happened so far, for when the connection breaks. */
interface Trail {
  lasting: Lasting;
  commit: { mark: string | null; result: SaveResult; matters: boolean } | null;
}

/** The SQL that `saveChanges` would run. It writes and locks nothing. */
export function previewChanges(database: Database, sets: ChangeSet[], signal?: AbortSignal): Promise<Preview> {
  const { dialect } = database;
  return database.use(async (session) => {
    const web = await webWorkOf(await Lookup.of(database, session), sets);
    if (web) return previewByCommands(web, signal);
    const work = await prepare(database, session, sets);
    const faulty = new Set(work.problems.map(({ at }) => `${at?.set}.${at?.change}`));
    const rows = work.rows.filter(({ at }) => !faulty.has(`${at.set}.${at.change}`));
    const { conflicts, problems } = await verifyWork(work, rows, { lock: false });
    const { before, after } = orderCalls(work);
    const steps = await planSteps(dialect, session, rows, () => work.mayBatch && mayRetry(dialect, before));
    const statements = steps.map((step) => renderSql(step.statement(), dialect.literal));
    const sql = [...callsText(dialect, before), ...statements, ...callsText(dialect, after)]
      .map((text) => `${text};\n`)
      .join('\n');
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
      const web = await webWorkOf(await Lookup.of(database, session), sets);
      if (web) return saveByCommands(web, options);
      const work = await prepare(database, session, sets);
      if (work.problems.length > 0) return { status: 'refused', problems: work.problems, written: [] };
      let failedBatch = new Set<Row>();
      for (;;) {
        const result = await transact(database, session, work, failedBatch, trail, options);
        if (!(result instanceof Set)) {
          forgetStale(work);
          return result;
        }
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

/** A failed batch makes the save start again, which would repeat the calls before it that have committed. */
function mayRetry(dialect: Dialect, before: Call[]): boolean {
  return !dialect.routinesCommit || before.length === 0;
}

/** What was kept about the database may be what this save has changed. */
function forgetStale({ lookup: { config, database }, routes }: Work): void {
  const written = routes.flatMap(({ writes }) => writes);
  forgetLists(config, written);
  if (config.tables.some(({ object }) => written.includes(foldName(object.name)))) forgetConfiguration(database);
}

const MAY_HAVE_COMMITTED =
  'A procedure commits by itself, so the changes before this one may be stored. Look at the rows before you save again.';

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
  const { rows, routes, lookup, transaction } = work;
  let total = 3 * rows.length;
  let done = 0;
  // Most rows are verified, written and read back.
  const onProgress = (count: number): void => {
    done += count;
    options.onProgress?.(done / total);
  };
  let committed = false;
  try {
    for (const statement of transaction ? dialect.begin : []) await session.query([statement]);
    const { conflicts, problems } = await verifyWork(work, rows, { lock: transaction, onProgress });
    if (problems.length > 0) return { status: 'refused', problems, written: [] };
    if (conflicts.length > 0) return { status: 'conflict', conflicts };
    const { before, after } = orderCalls(work);
    const mayBatch = work.mayBatch && mayRetry(dialect, before);
    const steps = await planSteps(dialect, session, rows, (row) => mayBatch && !singly.has(row));
    total += before.length + after.length;
    const messages = routes.map(() => new Set<string>());
    const watch = transaction ? new TransactionWatch(lookup, trail.lasting) : null;
    const progress: CallProgress = {
      lasting: transaction ? null : trail.lasting,
      onMessage: ({ at: [first] }, message) => messages[first?.set ?? 0]?.add(message),
      onDone: async (call) => {
        onProgress(1);
        return watch?.after(call) ?? null;
      },
    };
    const failed = (problem: Problem, calls: Call[]): SaveResult =>
      watch?.doubts(calls)
        ? { status: 'unknown', message: `${problem.message} ${MAY_HAVE_COMMITTED}` }
        : { status: 'refused', problems: [problem], written: trail.lasting.written };
    const early = await runCalls(lookup, before, progress);
    if (early) return failed(early, before);
    const execution = await executeSteps(dialect, session, steps, trail.lasting, onProgress);
    if (execution.status === 'batch-failed') return new Set(execution.rows);
    if (execution.status === 'refused')
      return { status: 'refused', problems: [inSheetTerms(routes, execution.problem)], written: trail.lasting.written };
    if (execution.status === 'conflict') {
      if (trail.lasting.written.length === 0 && execution.conflict.at.change >= 0)
        return { status: 'conflict', conflicts: [execution.conflict] };
      throw new DbeditError('sql', 'Someone else changed a row while it was being saved.');
    }
    if (after.length > 0) watch?.add(rows.flatMap(({ at, merged }) => [at, ...merged]));
    const late = await runCalls(lookup, after, progress);
    if (late) return failed(late, after);
    for (const statement of transaction ? dialect.settle : []) await session.query([statement]);
    const changed = [
      ...rows.filter(({ op, set }) => op !== 'update' || set.size > 0),
      ...routes.flatMap(({ called }) => called),
    ];
    const count = (op: Row['op']): number => new Set(changed.filter((row) => row.op === op).map(({ at }) => at)).size;
    for (const [{ at, table }, key] of options.onNewKey ? execution.newKeys : []) {
      const fields = table.key.map(
        ({ name }, index): Field => [routes[at.set]?.rename(name) ?? name, key[index] ?? null],
      );
      options.onNewKey?.(at, fields);
    }
    const mirrored = await readBack(dialect, session, { ...work, newKeys: execution.newKeys }, onProgress);
    const sets: WrittenSet[] = [];
    for (const [index, route] of routes.entries()) {
      const written = await route.written(mirrored[index] as WrittenSet);
      const said = [...(messages[index] ?? []), ...(written.messages ?? [])];
      sets.push(said.length > 0 ? { ...written, messages: said } : written);
    }
    const result: SaveResult = {
      status: 'saved',
      inserted: count('insert'),
      updated: count('update'),
      deleted: count('delete'),
      sets,
    };
    if (!transaction) return result;
    trail.commit = { mark: (await driver.witness?.mark(session)) ?? null, result, matters: work.rollsBack };
    await session.query(['COMMIT']);
    committed = true;
    return result;
  } finally {
    if (transaction && !committed) await rollBack(session);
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
