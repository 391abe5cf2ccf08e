import type { Description } from '../../common/catalog.ts';
import type { Chunk } from '../../common/chunk.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Criteria, Source } from '../../common/query.ts';
import type { Database } from '../db/database.ts';
import { describeObject } from '../db/describe.ts';
import { runScript } from './script.ts';
import { selectStatement } from './select.ts';

export interface LoadRequest {
  source: Source;
  /** For the database to apply to a table or view. */
  criteria?: Criteria | null;
  limit?: number;
  /** Whether SQL may change data: true only when the user has just asked to run it. */
  mayWrite?: boolean;
}

export interface LoadSink {
  /** Called once, before any chunk. */
  describe(description: Description): void;
  /** Returning a promise holds the load back until it resolves. */
  chunk(chunk: Chunk): Promise<void> | undefined;
}

/** Streams a source's rows. Resolves with the number of rows that its SQL changed. */
export function loadRows(
  database: Database,
  request: LoadRequest,
  sink: LoadSink,
  signal?: AbortSignal,
): Promise<number> {
  const { source, criteria = null, limit } = request;
  return database.use(async (session) => {
    if (source.kind === 'sql') return runScript(database, session, source.sql, request.mayWrite ?? false, sink);
    const description = await describeObject(database, session, source);
    if (description.target === null) {
      throw new DbeditError('invalid', `${description.label} is a ${description.type}. Call it from a SQL sheet.`);
    }
    sink.describe(description);
    const byIndex = criteria === null && description.type === 'table' && description.key.length > 0;
    const statement = selectStatement(database.dialect, description, criteria, limit);
    await session.stream(statement, { columns: () => {}, chunk: sink.chunk }, { byIndex });
    return 0;
  }, signal);
}
