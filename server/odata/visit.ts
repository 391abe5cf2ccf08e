import type { ObjectName } from '../../common/catalog.ts';
import type { Context } from '../../common/query.ts';
import type { Database } from '../../main/db/database.ts';
import { Lookup } from '../../main/resolve/lookup.ts';
import type { Log } from '../log.ts';

/** One user's request to one service. */
export interface Visit {
  database: Database;
  /** Has the values that the sign-in vouches for. */
  context: Context;
  /** The service's URL, with a slash at the end. */
  root: string;
  pageSize: number;
  /** Never published: through it, passwords could be tried without limit. */
  signInRoutine?: ObjectName;
  signal: AbortSignal;
  log: Log;
  /** Has the catalog and the configuration read again, on all of the service's connections. */
  refresh(): void;
}

export function looking<T>({ database, signal }: Visit, work: (lookup: Lookup) => Promise<T>): Promise<T> {
  return database.use(async (session) => work(await Lookup.of(database, session, true)), signal);
}
