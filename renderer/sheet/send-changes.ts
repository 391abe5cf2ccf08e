import { fixQuotes } from '../../common/calc/follow.ts';
import type { ChangeSet, SaveResult } from '../../common/changes.ts';
import { toFailure } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';
import { type Pending, pendingChanges } from '../../common/sheet/change-set.ts';
import { positionsIn } from '../../common/sheet/view.ts';
import type { SheetCore } from './core.ts';
import type { JobControl } from './run-job.ts';

const PROGRESS_MS = 200;
const WAITING = 'Connection lost. Waiting to learn if it was saved';

/** The sheet's edits as a save takes them; null when it has nowhere to save to. */
export function* changesOf(sheet: SheetCore): Job<Pending | null> {
  const { data, view, unchecked } = sheet.state;
  sheet.edited(fixQuotes(data));
  // Only a routine or SQL code can ask where a row stands.
  const isCalled = !['table', undefined].includes(data.description?.setup?.saving.mode);
  const positions = isCalled ? positionsIn(view, data.log.rows.keys()) : undefined;
  const pending = yield* pendingChanges(data, (row) => positions?.get(row));
  if (pending) Object.assign(pending.changeSet, { via: sheet.query, phase: unchecked ? undefined : 'save' });
  return pending;
}

/** Never rejects: a fault of our own leaves the outcome unknown. */
export async function sendChanges(
  { host: { api }, connection }: SheetCore,
  sets: ChangeSet[],
  { signal, onProgress }: Required<JobControl>,
): Promise<SaveResult> {
  const task = crypto.randomUUID();
  const poll = setInterval(async () => {
    if (await api('task.isWaiting', { task }).catch(() => false)) return onProgress(null, WAITING);
    const fraction = await api('task.progress', { task }).catch(() => null);
    if (fraction !== null) onProgress(fraction);
  }, PROGRESS_MS);
  signal.addEventListener('abort', () => void api('task.cancel', { task }).catch(() => {}));
  try {
    return await api('save.run', { task, connection, sets, waits: true });
  } catch (error) {
    const failure = toFailure(error);
    if (failure.code !== 'internal') return { status: 'refused', problems: [failure], written: [] };
    return {
      status: 'unknown',
      message: `${failure.message} Whether the save went through is not known: look at the rows before you save again.`,
    };
  } finally {
    clearInterval(poll);
  }
}
