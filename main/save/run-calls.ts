import type { Column } from '../../common/catalog.ts';
import type { Problem } from '../../common/changes.ts';
import { DbeditError, type Failure, hasCode } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import { valueText } from '../../common/values/value.ts';
import type { Dialect } from '../db/driver.ts';
import { gather } from '../db/results.ts';
import { renderSql } from '../db/sql.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { runCommands } from '../resolve/run.ts';
import type { Call } from './caller.ts';
import type { Lasting } from './execute.ts';

export function callsText(dialect: Dialect, calls: Call[]): string[] {
  return calls.flatMap(({ parts }) =>
    parts.flatMap(({ commands }) => commands().map(({ sql }) => renderSql(sql, dialect.literal))),
  );
}

export interface CallProgress {
  /** Where no transaction is open, notes what stays written. */
  lasting: Lasting | null;
  onMessage(call: Call, message: string): void;
  /** Gives a problem to stop the save. */
  onDone(call: Call): Promise<Problem | null>;
}

/** A routine may write to any table, so a column is blamed only if it has that name and was indeed empty. */
function missingColumn(call: Call, { code, columns: [name] = [] }: Failure): Column | undefined {
  return code === 'required' && name !== undefined ? named(call.emptyColumns?.() ?? [], name) : undefined;
}

/** Runs the calls in order, up to the first that fails. */
export async function runCalls(
  lookup: Lookup,
  calls: Call[],
  { lasting, onMessage, onDone }: CallProgress,
): Promise<Problem | null> {
  for (const call of calls) {
    const [first, another] = new Set(call.at.map(({ change }) => change));
    // A call for all the rows cannot say which of them is at fault.
    const at = first !== undefined && (another === undefined || call.column !== undefined) ? call.at[0] : undefined;
    const columns = call.column === undefined ? undefined : [call.column];
    let changed = 0;
    for (const { commands, writer, speaks, aside } of call.parts) {
      try {
        if (lasting) lasting.inFlight = true;
        const { rows } = await gather(async (sink) => {
          const count = await runCommands(lookup, commands(), 'none', sink);
          if (!aside) changed += count;
        }, 1);
        const message = speaks ? valueText(rows[0]?.[0] ?? null) : null;
        if (message) onMessage(call, message);
      } catch (error) {
        if (lasting) lasting.inFlight = hasCode(error, 'disconnected');
        if (!(error instanceof DbeditError) || hasCode(error, 'disconnected', 'locked', 'cancelled')) throw error;
        const { code, detail } = error.failure;
        const missing = missingColumn(call, error.failure);
        const cause = missing ? `${missing.label} is required` : error.message.replace(/[.\s]+$/, '');
        return {
          at,
          code,
          detail,
          columns: missing ? [missing.name] : columns,
          message: `${cause}. This came from ${writer.culprit}.`,
        };
      }
    }
    if (lasting) lasting.inFlight = false;
    if (call.mustChange && changed === 0)
      return {
        at,
        code: 'sql',
        columns,
        message: `${call.parts.findLast(({ aside }) => !aside)?.writer.culprit} changed no row, so the edit would be lost.`,
      };
    lasting?.written.push(...call.at);
    const problem = await onDone(call);
    if (problem) return problem;
  }
  return null;
}
