import type { Column } from '../../common/catalog.ts';
import { rowsOf } from '../../common/chunk.ts';
import { cancelled } from '../../common/errors.ts';
import type { Query } from '../../common/query.ts';
import type { Value } from '../../common/values/value.ts';
import { api } from '../host/api.ts';
import { notify } from '../ui/notices.tsx';

/** A result that is only looked at keeps this many rows. */
const MOST_RESULT_ROWS = 1000;

export interface Result {
  columns: Column[];
  rows: Value[][];
  /** How many there were in all. */
  count: number;
  changed: number;
  /** Gives a column's number format. */
  formats: Map<string, string | undefined>;
}

/** Runs a handler to its end. */
export async function fetchResult(connection: string, query: Query, signal: AbortSignal): Promise<Result> {
  const task = crypto.randomUUID();
  if (signal.aborted) throw cancelled();
  signal.addEventListener('abort', () => void api('task.cancel', { task }).catch(() => {}));
  const { columns, setup } = await api('rows.open', { task, connection, ...query, criteria: null, mayWrite: true });
  // A popup has no bar to show them in.
  const doubts = setup?.outside?.reading.doubts ?? [];
  if (doubts.length > 0) notify(doubts.map(({ message }) => message).join(' '));
  const formats = new Map(setup?.format.layout?.columns.map(({ name, format }) => [name, format]));
  const result: Result = { columns, rows: [], count: 0, changed: 0, formats };
  for (;;) {
    const step = await api('rows.next', { task });
    if (!step.chunk) return { ...result, changed: step.changed };
    if (result.count < MOST_RESULT_ROWS)
      result.rows.push(...rowsOf(step.chunk).slice(0, MOST_RESULT_ROWS - result.count));
    result.count += step.chunk.rowCount;
  }
}

export function onlyCell({ columns, rows, count }: Result): string | null {
  const value = rows[0]?.[0];
  return columns.length === 1 && count === 1 && typeof value === 'string' ? value : null;
}
