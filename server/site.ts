import type { FastifyInstance } from 'fastify';
import type { Profile, Secrets } from '../common/connection.ts';
import type { DatabaseHost } from '../main/db/database.ts';
import type { Keys } from './auth/keys.ts';
import type { Schemes } from './auth/schemes/schemes.ts';
import type { SignIns } from './auth/sign-ins.ts';
import type { Exposure } from './host/exposure.ts';
import type { Log } from './log.ts';
import type { Settings } from './settings/schema.ts';

/** What each part of the server is given to mount itself on. A part that holds resources adds an `onClose` hook. */
export interface Site {
  readonly app: FastifyInstance;
  readonly settings: Settings;
  /** Where the settings' relative paths start. */
  readonly folder: string;
  readonly settingsFile?: string;
  readonly log: Log;
  readonly host: DatabaseHost;
  /** The `DB` of the command line, which is the connection named `default`. */
  readonly database?: { profile: Profile; secrets: Secrets };
  /** `--odata` was given. */
  readonly odata: boolean;
  readonly keys: Keys;
  readonly schemes: Schemes;
  readonly signIns: SignIns;
  readonly exposure: Exposure;
}
