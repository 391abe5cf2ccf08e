import type { SaveResult } from '../../common/changes.ts';
import type { DbeditError } from '../../common/errors.ts';
import { askOutcome } from '../db/commit-outcome.ts';
import type { Database } from '../db/database.ts';
import type { Trail } from './attempt.ts';
import type { SaveOptions } from './options.ts';

const LONGEST_WAIT_MS = 120_000;

/** The result of a save whose COMMIT got no answer. */
export async function learnOutcome(
  database: Database,
  { mark, result, matters }: NonNullable<Trail['commit']>,
  cause: DbeditError,
  { signal, onWaiting }: SaveOptions,
): Promise<SaveResult> {
  if (!matters) return result;
  let outcome = await askOutcome(database, mark);
  if (outcome === 'open' && mark !== null && signal && onWaiting) {
    onWaiting();
    // Not `AbortSignal.timeout`, which Node 20 may collect while only `any` refers to it.
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), LONGEST_WAIT_MS);
    outcome = await askOutcome(database, mark, AbortSignal.any([signal, patience.signal]));
    clearTimeout(timer);
  }
  if (outcome === 'committed') return result;
  if (outcome === 'aborted') return { status: 'refused', problems: [cause.failure], written: [] };
  return {
    status: 'unknown',
    message:
      'The connection broke while the save was being committed, so the database has either all of it or none. ' +
      'Look at the rows before you save again, or new rows could be added twice.',
  };
}
