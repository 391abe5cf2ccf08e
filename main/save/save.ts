import type { ChangeSet, Preview, SaveResult } from '../../common/changes.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import { foldName } from '../../common/names.ts';
import { forgetConfiguration } from '../config/configuration.ts';
import type { Database } from '../db/database.ts';
import { renderSql } from '../db/sql.ts';
import { forgetLists } from '../resolve/lists.ts';
import { Lookup } from '../resolve/lookup.ts';
import { mayRetry, type Trail, transact } from './attempt.ts';
import { previewByCommands, saveByCommands } from './by-commands.ts';
import { learnOutcome } from './lost-commit.ts';
import type { SaveOptions } from './options.ts';
import { planSteps } from './plan.ts';
import type { Row } from './rows.ts';
import { callsText } from './run-calls.ts';
import { webWorkOf } from './web-route.ts';
import { orderCalls, prepare, verifyWork, type Work } from './work.ts';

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
    if (trail.commit && hasCode(error, 'disconnected', 'cancelled'))
      return learnOutcome(database, trail.commit, error, options);
    if (trail.lasting.inFlight) {
      const message =
        'The connection broke while a row was being written to a table that cannot roll back, so some changes may be stored. ' +
        'Look at the rows before you save again, or new rows could be added twice.';
      return { status: 'unknown', message };
    }
    return { status: 'refused', problems: [error.failure], written: trail.lasting.written };
  }
}

/** What was kept about the database may be what this save has changed. */
function forgetStale({ lookup: { config, database }, routes }: Work): void {
  const written = routes.flatMap(({ writes }) => writes);
  forgetLists(config, written);
  if (config.tables.some(({ object }) => written.includes(foldName(object.name)))) forgetConfiguration(database);
}
