import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { fileName } from '../../common/address.ts';
import type { Profile, Secrets } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { ENGINE_INFO, FILE_ENGINE } from '../db/engines.ts';

type TlsMode = NonNullable<Profile['tls']>['mode'];

/** PostgreSQL's and MySQL's names. Those that merely ask for encryption get verification too. */
const TLS_MODES: [TlsMode, string[]][] = [
  ['off', ['disable', 'disabled', 'false', '0']],
  ['auto', ['allow', 'prefer', 'preferred']],
  ['verify', ['require', 'required', 'verify-full', 'verify-identity', 'true', '1']],
  ['verify-ca', ['verify-ca']],
  ['no-verify', ['no-verify']],
];

const URL_START = /^(?:jdbc:)?([a-z][a-z0-9]+)(?:\+\w+)?:\/\//i;

export function isUrl(text: string): boolean {
  return URL_START.test(text.trim());
}

/** People paste passwords with a bare % in them. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Reads a URL or a file's path. No message repeats the text, which may hold a password. */
export function parseAddress(given: string): { profile: Profile; secrets: Secrets } {
  const text = given.trim().replace(/^(["'])(.*)\1$/, '$2');
  const [start = '', scheme] = URL_START.exec(text) ?? [];
  const engine = ENGINE_INFO.find(({ schemes }) => schemes.includes(scheme?.toLowerCase() ?? ''));
  if (scheme && !engine) {
    throw new DbeditError(
      'invalid',
      `“${scheme}://” is not a database that dbedit opens. Use postgres://, mysql://, mariadb:// or a SQLite file.`,
    );
  }
  const rest = text.slice(start.length);
  if (!engine || engine.defaultPort === null) {
    const file = resolve(engine ? decode(rest).replace(/^\/(?=[a-z]:)/i, '') : rest);
    return {
      profile: { id: randomUUID(), name: fileName(file), engine: engine?.id ?? FILE_ENGINE, file },
      secrets: {},
    };
  }
  return parseServer(engine.id, rest);
}

function parseServer(engine: string, text: string): { profile: Profile; secrets: Secrets } {
  // The options are cut off first only where the ? surely starts them, since a password may hold @, / and ?.
  const optionsAt = text.search(/\?[\w-]+=/);
  const at = text.lastIndexOf('@', optionsAt < 0 ? text.length : optionsAt);
  const [user = '', ...password] = text.slice(0, Math.max(0, at)).split(':');
  const match = /^(?:\[([^\]]*)\]|([^:/?]*))(?::(\d*))?(?:\/([^?]*))?(?:\?(.*))?$/.exec(text.slice(at + 1));
  if (!match)
    throw new DbeditError('invalid', 'The URL cannot be read. Write it as scheme://user:password@host:port/database.');
  const options = new Map(
    (match[5] ?? '').split('&').map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [name.toLowerCase().replace(/[-_]/g, ''), decode(value.join('='))];
    }),
  );
  const port = Number(options.get('port') || match[3] || Number.NaN);
  if (port < 1 || port > 65535) throw new DbeditError('invalid', 'The port must be between 1 and 65535.');
  const host = options.get('host') || options.get('socket') || decode(match[1] ?? match[2] ?? '') || 'localhost';
  const database = decode(match[4] ?? '').replace(/\/$/, '') || options.get('dbname');
  const profile: Profile = {
    id: randomUUID(),
    name: database || host,
    engine,
    host,
    port: Number.isInteger(port) ? port : undefined,
    user: decode(user) || options.get('user'),
    database,
    tls: tlsOf(options),
  };
  return { profile, secrets: { password: decode(password.join(':')) || options.get('password') } };
}

function tlsOf(options: Map<string, string>): Profile['tls'] {
  const asked = (options.get('sslmode') ?? options.get('ssl'))?.toLowerCase().replace('_', '-');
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
