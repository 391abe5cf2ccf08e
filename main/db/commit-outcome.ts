/** COMMIT was sent and no answer came. Writing again could add the rows twice, so the truth is asked for. */
import { setTimeout as pause } from 'node:timers/promises';
import type { Database } from './database.ts';

export type CommitOutcome = 'committed' | 'aborted' | 'open';

const BRIEFLY_MS = 5000;
const PAUSE_MS = 300;

/** Asks until the server knows, or `signal` ends the wait. Most engines have no `mark`, and cannot be asked. */
export async function askOutcome(
  database: Database,
  mark: string | null,
  signal: AbortSignal = AbortSignal.timeout(BRIEFLY_MS),
): Promise<CommitOutcome> {
  const { witness } = database.driver;
  while (witness && mark !== null && !signal.aborted) {
    const outcome = await database
      .use((session) => witness.outcome(session, mark), signal)
      .catch(() => 'open' as const);
    if (outcome !== 'open') return outcome;
    await pause(PAUSE_MS);
  }
  return 'open';
}
