import { DbeditError, hasCode } from '../../common/errors.ts';
import type { RowSink } from '../db/driver.ts';
import { DISCARD } from '../db/results.ts';
import type { Command } from './callable.ts';
import type { Lookup } from './lookup.ts';

/** What becomes of the changes that a query makes. With `none`, it opens no transaction of its own. */
export type Ending = 'commit' | 'rollback' | 'trial' | 'none';

/** Resolves with the number of rows changed. */
export async function runCommands(lookup: Lookup, commands: Command[], ending: Ending, sink: RowSink): Promise<number> {
  const { session, database } = lookup;
  const guard =
    ending === 'trial' && !database.profile.readOnly ? database.dialect.trial : { begin: 'BEGIN', end: 'ROLLBACK' };
  if (ending !== 'none') await session.query([guard.begin]);
  let open = ending !== 'none';
  try {
    let changed = 0;
    let shown = false;
    const showing: RowSink = {
      columns(columns) {
        shown = true;
        sink.columns(columns);
      },
      chunk: (chunk) => sink.chunk(chunk),
    };
    for (const { sql, shows } of commands) {
      const into = shows && !shown ? showing : DISCARD;
      changed += await (database.driver.results?.(session, sql, into) ?? session.stream(sql, into));
    }
    if (ending === 'commit') {
      await session.query(['COMMIT']);
      open = false;
    }
    return changed;
  } finally {
    if (open) await session.query([guard.end]).catch(() => session.close());
  }
}

/** The same failure, saying which part of the configuration ran into it. */
export function blame(error: unknown, culprit: string): unknown {
  if (!(error instanceof DbeditError) || hasCode(error, 'cancelled', 'disconnected', 'locked')) return error;
  return new DbeditError(error.failure.code, `${culprit}: ${error.message}`, error.failure);
}

/** Runs a part that a sheet can do without. Its failure becomes a warning. */
export async function tolerate<T>(warnings: string[], culprit: string, work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof DbeditError) || hasCode(error, 'cancelled', 'disconnected')) throw error;
    warnings.push(`${culprit}: ${error.message}`);
    return undefined;
  }
}
