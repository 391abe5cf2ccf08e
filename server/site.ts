import type { FastifyInstance } from 'fastify';
import type { DatabaseHost } from '../main/db/database.ts';
import type { Keys } from './auth/keys.ts';
import type { Schemes } from './auth/schemes/schemes.ts';
import type { SignIns } from './auth/sign-ins.ts';
import type { ConnectionSources } from './connections/connections.ts';
import type { Exposure } from './host/exposure.ts';
import type { Log } from './log.ts';

/** What each part of the server is given to mount itself on. A part that holds resources adds an `onClose` hook. */
export interface Site extends ConnectionSources {
  readonly app: FastifyInstance;
  readonly settingsFile?: string;
  readonly log: Log;
  readonly host: DatabaseHost;
  /** `--odata` was given. */
  readonly odata: boolean;
  readonly keys: Keys;
  readonly schemes: Schemes;
  readonly signIns: SignIns;
  readonly exposure: Exposure;
}
