/** The connection strings of .NET's drivers for our engines. No message repeats one, since it may hold a password. */
import { randomUUID } from 'node:crypto';
import { resolve, sep } from 'node:path';
import type { Profile, Secrets } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';

type TlsMode = NonNullable<Profile['tls']>['mode'];

const PROVIDERS: [RegExp, string][] = [
  [/npgsql|postgres/i, 'postgres'],
  [/mysql|mariadb/i, 'mysql'],
  [/sqlite/i, 'sqlite'],
];

/** As with a URL, asking for encryption gets verification too. */
const TLS_MODES: [RegExp, TlsMode][] = [
  [/^(?:disabled?|none|false)$/, 'off'],
  [/^(?:allow|prefer|preferred)$/, 'auto'],
  [/^(?:required?|verifyfull|true)$/, 'verify'],
  [/^verifyca$/, 'verify-ca'],
];

const PAIR = /[\s;]*(?:$|([^=;]+)=\s*(?:"((?:[^"]|"")*)"\s*(?:;|$)|'((?:[^']|'')*)'\s*(?:;|$)|([^;]*)))/y;

function invalid(message: string): DbeditError {
  return new DbeditError('invalid', message);
}

/** By key, in lower case and with no spaces. */
function pairsOf(text: string): Map<string, string> {
  const pairs = new Map<string, string>();
  for (PAIR.lastIndex = 0; ; ) {
    const match = PAIR.exec(text);
    if (!match) throw invalid('Its connection string is not a list of name=value. If it is encrypted, decrypt it.');
    const [, key, doubled, single, bare = ''] = match;
    if (key === undefined) return pairs;
    const value = doubled?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ?? bare.trim();
    pairs.set(key.replace(/[\s_-]/g, '').toLowerCase(), value);
  }
}

function pathOf(text: string, folder: string): string {
  const expanded = text.replace(/^\|DataDirectory\|[\\/]?/i, '').replace(/%(\w[\w()]*)%/g, (_whole, name: string) => {
    const value = process.env[name] ?? process.env[name.toUpperCase()];
    if (value === undefined) throw invalid(`Its path uses %${name}%, which is not set here. Write the path out.`);
    return value;
  });
  return resolve(folder, expanded.replaceAll('\\', sep));
}

/** A relative path starts from `folder`. */
export function readConnectionString(
  provider: string,
  text: string,
  folder: string,
): { profile: Profile; secrets: Secrets; schema?: string; searchPath?: string; poolSize?: number } {
  const engine = PROVIDERS.find(([names]) => names.test(provider))?.[1];
  if (!engine) {
    const given = provider ? `is for ${provider}, which dbedit does not open` : 'has no providerName';
    throw invalid(`Its connection ${given}. Use Npgsql, MySql.Data.MySqlClient or System.Data.SQLite.`);
  }
  const pairs = pairsOf(text);
  const get = (...keys: string[]): string | undefined => keys.map((key) => pairs.get(key)).find(Boolean);
  const path = (...keys: string[]): string | undefined => {
    const given = get(...keys);
    return given && pathOf(given, folder);
  };
  const place = get('host', 'server', 'datasource', 'filename', 'address', 'addr', 'networkaddress');
  if (!place) throw invalid('Its connection string has no Server or Data Source. If it is encrypted, decrypt it.');
  const password = get('password', 'pwd', 'psw');
  const named = { id: randomUUID(), name: '', engine };
  if (engine === 'sqlite') {
    if (password) throw invalid('It names an encrypted SQLite file, which dbedit does not open.');
    return { profile: { ...named, file: pathOf(place, folder) }, secrets: {} };
  }
  const [first = place] = place.split(',');
  const [, host = first, ownPort] = /^([^:]+|\[.*\]):(\d+)$/.exec(first.trim()) ?? [];
  const portText = ownPort ?? get('port');
  const port = portText === undefined ? undefined : Number(portText);
  if (port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65_535))
    throw invalid('Its port must be between 1 and 65535.');
  const asked = (get('sslmode', 'ssl') ?? 'prefer').toLowerCase().replace(/[\s_-]/g, '');
  const mode = TLS_MODES.find(([names]) => names.test(asked))?.[1];
  if (!mode) throw invalid('Its SSL Mode must be Disable, Prefer, Require, VerifyCA or VerifyFull.');
  const trustsAnyone = asked.startsWith('require') && get('trustservercertificate')?.toLowerCase() === 'true';
  const profile: Profile = {
    ...named,
    host: host.trim(),
    port,
    user: get('username', 'userid', 'user', 'uid'),
    database: get('database', 'initialcatalog', 'db'),
    tls: {
      mode: trustsAnyone ? 'no-verify' : mode,
      caFile: path('rootcertificate', 'sslca', 'cacertificatefile'),
      certFile: path('sslcertificate', 'sslcert'),
      keyFile: path('sslkey'),
    },
  };
  const searchPath = get('searchpath');
  const size = get('maximumpoolsize', 'maxpoolsize');
  if (size !== undefined && !/^[1-9]\d*$/.test(size)) throw invalid('Its Maximum Pool Size must be 1 or more.');
  const poolSize = size === undefined ? undefined : Number(size);
  return { profile, secrets: { password }, schema: searchPath?.split(',')[0]?.trim(), searchPath, poolSize };
}
