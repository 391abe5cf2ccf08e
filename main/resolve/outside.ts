import { DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import { neutralValue } from '../../common/handlers/event.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import type { Result } from '../db/results.ts';
import { fetchSource } from '../sources/fetch.ts';
import { fillBody, type OutsideBody } from '../sources/template.ts';
import { rowReader, TEXT, unlimitedType } from '../sources/values.ts';
import type { Lookup } from './lookup.ts';
import type { Scope } from './scope.ts';

/** With `emptyYields`, an empty value gives way to the default too. */
export function fillFrom(body: OutsideBody, scope: Scope, emptyYields: boolean): ReturnType<typeof fillBody> {
  return fillBody(body, (name) => {
    const found = scope.find(name);
    const text = found && (valueText(neutralValue(found)) ?? '');
    return emptyYields ? text || undefined : text;
  });
}

const WATCH_MS = 100;

/** Cancelling a request ends its session, which is all that the work inside it gets to hear. */
export async function whileWanted<T>({ session }: Lookup, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const watch = setInterval(() => session.alive || controller.abort(), WATCH_MS);
  try {
    return await work(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    throw new DbeditError('disconnected', 'The connection to the database was lost. Try again.');
  } finally {
    clearInterval(watch);
  }
}

/** The rows behind a list or a rule. Past `most` it keeps just enough more to show that there were too many. */
export function gatherOutside(lookup: Lookup, body: OutsideBody, scope: Scope, most: number): Promise<Result> {
  return whileWanted(lookup, async (signal) => {
    const wanted = { type: body.type, ...fillFrom(body, scope, true), context: scope.context };
    const { table } = await fetchSource(lookup.database, wanted, signal).catch((error: unknown) => {
      const { approval, message } = toFailure(error);
      if (approval !== undefined) lookup.unapproved.add(approval);
      // The database is still there, so the sheet can do without this.
      throw hasCode(error, 'disconnected') ? new DbeditError('host', message) : error;
    });
    // Labels, and items such as yes and no, stay as they are written.
    const columns = table.reading.columns.map((column, at, { length }) => ({
      name: column.name,
      type: column.type.kind === 'boolean' || (at === 1 && length <= 3) ? TEXT : unlimitedType(column, false),
    }));
    const read = rowReader(table, columns);
    const rows: Value[][] = [];
    for await (const batch of table.batches(signal)) {
      for (const cells of batch.rows) rows.push(read(cells));
      if (rows.length > most) break;
    }
    return { columns, rows };
  });
}
