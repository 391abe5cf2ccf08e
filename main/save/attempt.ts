import type { Field, Problem, SaveResult, WrittenSet } from '../../common/changes.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Database } from '../db/database.ts';
import type { Dialect, Session } from '../db/driver.ts';
import type { Call } from './caller.ts';
import { executeSteps, type Lasting } from './execute.ts';
import type { SaveOptions } from './options.ts';
import { planSteps } from './plan.ts';
import { readBack } from './read-back.ts';
import type { Row } from './rows.ts';
import { type CallProgress, runCalls } from './run-calls.ts';
import { TransactionWatch } from './transaction-watch.ts';
import { inSheetTerms, orderCalls, verifyWork, type Work } from './work.ts';

/** What has happened so far, for when the connection breaks. */
export interface Trail {
  lasting: Lasting;
  commit: { mark: string | null; result: SaveResult; matters: boolean } | null;
}

/** A failed batch makes the save start again, which would repeat the calls before it that have committed. */
export function mayRetry(dialect: Dialect, before: Call[]): boolean {
  return !dialect.routinesCommit || before.length === 0;
}

const MAY_HAVE_COMMITTED =
  'A procedure commits by itself, so the changes before this one may be stored. Look at the rows before you save again.';

/** One attempt. Gives the rows of a failed batch when they need to be tried one by one. */
export async function transact(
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
