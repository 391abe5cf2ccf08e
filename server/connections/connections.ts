/** The databases that the server knows by name: the command line's, then those of ConnectionStrings. */
import type { Profile, Secrets } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { parseAddress } from '../../main/connections/address.ts';
import { readConnectionString } from '../../main/db/ado-net.ts';
import type { Settings } from '../settings/schema.ts';
import { type ConnectionSettings, NO_CONNECTION_SETTINGS } from './settings.ts';

export const DEFAULT_CONNECTION = 'default';

export interface Connection {
  name: string;
  profile: Profile;
  secrets: Secrets;
  /** Its login is the placeholders `user` and `pass`, so it cannot be opened as it stands. */
  asksLogin: boolean;
  searchPath?: string;
  poolSize?: number;
  settings: ConnectionSettings;
}

/** What names the server's databases. */
export interface ConnectionSources {
  readonly settings: Settings;
  /** Where the settings' relative paths start. */
  readonly folder: string;
  /** The `DB` of the command line, which is the connection named `default`. */
  readonly database?: { profile: Profile; secrets: Secrets };
}

type Place = Pick<Connection, 'profile' | 'secrets' | 'searchPath' | 'poolSize'>;

const URL_START = /^\s*(?:[\w+:]+:\/\/|sqlite3?:|file:)/i;
const NAMES_FILE = /(?:^|;)\s*(?:data\s*source|filename)\s*=[^;]*\.(?:db3?|sqlite3?)["']?\s*(?:;|$)/i;

function placeOf({ ProviderName, ConnectionString }: ConnectionSettings, folder: string): Place {
  if (!ConnectionString) throw new DbeditError('invalid', 'It has no ConnectionString.');
  if (URL_START.test(ConnectionString)) return parseAddress(ConnectionString, folder);
  const provider = ProviderName ?? (NAMES_FILE.test(ConnectionString) ? 'SQLite' : 'Npgsql');
  return readConnectionString(provider, ConnectionString, folder);
}

function connectionOf(name: string, place: Place, settings: ConnectionSettings): Connection {
  const { profile, secrets, searchPath, poolSize } = place;
  const asksLogin = profile.user === 'user' && secrets.password === 'pass';
  return { name, profile: { ...profile, name }, secrets, asksLogin, searchPath, poolSize, settings };
}

/** The command line's database takes the place of an entry named `default`, and keeps that entry's other keys. */
export function connectionsOf({ settings, database, folder }: ConnectionSources): Connection[] {
  const entries = Object.entries(settings.ConnectionStrings);
  const replaced = database && entries.find(([name]) => name.toLowerCase() === DEFAULT_CONNECTION);
  const configured = entries
    .filter((entry) => entry !== replaced)
    .map(([name, entry]) => {
      try {
        return connectionOf(name, placeOf(entry, folder), entry);
      } catch (error) {
        if (!(error instanceof DbeditError)) throw error;
        throw new DbeditError('invalid', `ConnectionStrings.${name}: ${error.message}`);
      }
    });
  if (!database) return configured;
  return [connectionOf(DEFAULT_CONNECTION, database, replaced?.[1] ?? NO_CONNECTION_SETTINGS), ...configured];
}
