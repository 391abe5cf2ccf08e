import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileName } from '../../common/address.ts';
import type { Address, Profile } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { decoded } from '../../common/web/url.ts';
import { ENGINE_INFO, FILE_ENGINE } from '../db/engines.ts';
import { parseService, SERVICE_START } from './service-address.ts';

type TlsMode = NonNullable<Profile['tls']>['mode'];

/** PostgreSQL's and MySQL's names. Those that merely ask for encryption get verification too. */
const TLS_MODES: [TlsMode, string[]][] = [
  ['off', ['disable', 'disabled', 'false', '0']],
  ['auto', ['allow', 'prefer', 'preferred']],
  ['verify', ['require', 'required', 'verify-full', 'verify-identity', 'true', '1']],
  ['verify-ca', ['verify-ca']],
  ['no-verify', ['no-verify']],
];

const URL_START = /^(?:jdbc:)?(?:([a-z][a-z0-9]+)(?:\+\w+)?:\/\/|(sqlite3?|file):)/i;
/** What comes along when a URL is copied from an `.env` file or a provider's instructions. */
const WRAPPING = /^(?:(?:export\s+)?\w+\s*=\s*|psql\s+)(?=["']?[\w:+]+:\/\/)/;
/** A mistyped URL, or `host=… password=…`. Taken for a path, it would be repeated in messages. */
const HOLDS_LOGIN = /(?:^|[\s;?&])(?:password|pwd)\s*=|^(?![a-z]:[\\/]|[/.~]).*:.*@/is;
const SERVER = /^(?:\[([^\]]*)\]|([^:/?]*))(?::(\d*))?(?:\/([^?]*))?(?:\?(.*))?$/;

function unreadable(): DbeditError {
  return new DbeditError('invalid', 'The URL cannot be read. Write it as scheme://user:password@host:port/database.');
}

export function fileAddress(path: string, folder = ''): Address {
  const file = resolve(folder, path.replace(/^~(?=[\\/])/, homedir));
  return { profile: { id: randomUUID(), name: fileName(file), engine: FILE_ENGINE, file }, secrets: {} };
}

/** Reads a URL or a file's path. No message repeats the text, which may hold a password. */
export function parseAddress(given: string, folder = ''): Address {
  const text = given
    .trim()
    .replace(WRAPPING, '')
    .replace(/^(["'])(.*)\1$/, '$2');
  if (text === '') throw new DbeditError('invalid', "Give a database's URL, or the path of a SQLite file.");
  if (SERVICE_START.test(text)) return parseService(text);
  const [start, serverScheme, fileScheme] = URL_START.exec(text) ?? [];
  if (start === undefined) {
    if (HOLDS_LOGIN.test(text) && !existsSync(text)) throw unreadable();
    return fileAddress(text, folder);
  }
  const scheme = (serverScheme ?? fileScheme ?? '').toLowerCase().replace('sqlite3', 'sqlite');
  const engine = ENGINE_INFO.find(({ schemes }) => schemes.includes(scheme));
  if (!engine) {
    throw new DbeditError(
      'invalid',
      `“${scheme}://” is not a database that dbedit opens. Use postgres://, mysql://, mariadb://, an OData service’s https:// or a SQLite file.`,
    );
  }
  const rest = text.slice(start.length);
  return engine.defaultPort === null ? parseFileUrl(rest, folder) : parseServer(engine.id, rest);
}

function optionsOf(query = ''): Map<string, string> {
  return new Map(
    query.split('&').map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [name.toLowerCase().replace(/[-_]/g, ''), decoded(value.join('='))];
    }),
  );
}

function parseFileUrl(text: string, folder: string): Address {
  const [path = '', query] = text.split('?');
  const { profile, secrets } = fileAddress(decoded(path).replace(/^localhost(?=\/)|^\/(?=[a-z]:)/i, ''), folder);
  return { profile: optionsOf(query).get('mode') === 'ro' ? { ...profile, readOnly: true } : profile, secrets };
}

function parseServer(engine: string, text: string): Address {
  // A password may hold @, / and ?, and an option may hold @. The last @ before the options is tried first.
  const optionsAt = text.search(/\?[\w-]+=/);
  const early = text.lastIndexOf('@', optionsAt < 0 ? text.length : optionsAt);
  const at = SERVER.test(text.slice(early + 1)) ? early : text.lastIndexOf('@');
  const [user = '', ...password] = text.slice(0, Math.max(0, at)).split(':');
  const match = SERVER.exec(text.slice(at + 1));
  if (!match) throw unreadable();
  const options = optionsOf(match[5]);
  refuseSchema(options);
  const socket = options.get('socket') || options.get('unixsocket');
  const host = options.get('host') || socket || decoded(match[1] ?? match[2] ?? '') || 'localhost';
  const database = decoded(match[4] ?? '').replace(/\/$/, '') || options.get('dbname');
  const profile: Profile = {
    id: randomUUID(),
    name: database || host,
    engine,
    host,
    port: portOf(options.get('port') || match[3]),
    user: decoded(user) || options.get('user'),
    database,
    tls: tlsOf(options),
  };
  return { profile, secrets: { password: decoded(password.join(':')) || options.get('password') } };
}

function portOf(text: string | undefined): number | undefined {
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65535) return Number(text);
  throw new DbeditError('invalid', 'The port must be between 1 and 65535.');
}

/** Ignoring it would send edits to a table of the same name in another schema. */
function refuseSchema(options: Map<string, string>): void {
  const inOptions = /search_path=(\S*)/.exec(options.get('options') ?? '')?.[1];
  const schema = options.get('schema') ?? options.get('currentschema') ?? options.get('searchpath') ?? inOptions;
  if (!schema || schema === 'public') return;
  throw new DbeditError('invalid', 'A URL cannot choose the schema. Take that out, and name objects as schema.name.');
}

function tlsOf(options: Map<string, string>): Profile['tls'] {
  const given = options.get('sslmode') ?? options.get('ssl') ?? options.get('usessl');
  // Node's drivers take their TLS options as JSON.
  const asked = given?.startsWith('{') ? 'true' : given?.toLowerCase().replace('_', '-');
  const mode = asked === undefined ? 'auto' : TLS_MODES.find(([, names]) => names.includes(asked))?.[0];
  if (!mode) throw new DbeditError('invalid', 'sslmode must be disable, verify-full, verify-ca or no-verify.');
  const path = (file: string | undefined): string | undefined =>
    !file || file === 'system' ? undefined : file.startsWith('~') ? file : resolve(file);
  return {
    mode,
    caFile: path(options.get('sslrootcert') ?? options.get('sslca')),
    certFile: path(options.get('sslcert')),
    keyFile: path(options.get('sslkey')),
  };
}
