import type { Criteria, Query } from '../../common/query.ts';
import type { Database } from '../db/database.ts';
import { Lookup } from '../resolve/lookup.ts';
import { openQuery } from '../resolve/open.ts';
import { readQuery } from '../resolve/read.ts';
import { runScript } from './script.ts';
import type { LoadSink } from './sink.ts';

export interface LoadRequest extends Query {
  /** For the database to apply to a table or view. */
  criteria?: Criteria | null;
  limit?: number;
  /** Whether SQL or a handler may change data: true only when the user has just asked to run it. */
  mayWrite?: boolean;
  /** Only the parameters have changed, so the catalog need not be read again. */
  quick?: boolean;
  /** Only the rows are wanted, with no lists, menus or formats. */
  bare?: boolean;
}

/** Streams a source's rows. Resolves with the number of rows that its SQL changed. */
export function loadRows(
  database: Database,
  request: LoadRequest,
  sink: LoadSink,
  signal?: AbortSignal,
): Promise<number> {
  const { source, parameters, context, criteria, limit, mayWrite = false } = request;
  return database.use(async (session) => {
    if (source.kind === 'sql') return runScript(database, session, source.sql, mayWrite, sink);
    const lookup = await Lookup.of(database, session, request.quick);
    const opened = await openQuery(lookup, { source, parameters, context }, { for: request.bare ? 'rows' : 'sheet' });
    const options = { criteria, limit, cause: mayWrite ? 'run' : 'load' } as const;
    return readQuery(opened, options, { describe: ({ description }) => sink.describe(description), chunk: sink.chunk });
  }, signal);
}
