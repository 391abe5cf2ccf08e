import { setTimeout as pause } from 'node:timers/promises';
import type { SaveResult } from '../../common/changes.ts';
import type { DbeditError } from '../../common/errors.ts';
import type { Database } from '../db/database.ts';
import type { Trail } from './attempt.ts';

const WITNESS_TRIES = 10;
const WITNESS_PAUSE_MS = 300;

/** COMMIT was sent and no answer came. Saving again could write the rows twice, so the truth is asked for. */
export async function learnOutcome(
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
