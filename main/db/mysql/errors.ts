import { DbeditError, type ErrorCode } from '../../../common/errors.ts';
import type { Endpoint } from '../driver.ts';
import {
  connectionLost,
  denied,
  locked,
  messageOf,
  noSuchDatabase,
  notThisEngine,
  wrongPassword,
} from '../failures.ts';
import { tlsFailure } from '../network/tls.ts';
import type { Bound } from '../sql.ts';

interface ServerError {
  errno?: number;
  sqlMessage?: string;
  fatal?: boolean;
}

const LOST = [1053, 1152, 1927, 4031];
const FULL_OR_STOPPING = [1040, 1053, 1203, 1226];
const DENIED = [1044, 1142, 1143, 1227, 1290, 1370, 1792];
const REFUSALS: [ErrorCode, number[]][] = [
  ['unique', [1062, 1586]],
  ['foreign-key', [1216, 1217, 1451, 1452]],
  ['required', [1048, 1263, 1364, 1423]],
  ['check', [1369, 3819, 4025]],
  ['value', [1264, 1265, 1292, 1366, 1367, 1406, 1416, 3037, 3140, 3988]],
];

export function statementFailure(error: unknown, bounds: Bound[]): DbeditError {
  const { errno = 0, sqlMessage: detail, fatal } = error as ServerError;
  if (errno === 1153) {
    const message =
      "The row is larger than the server's max_allowed_packet. Use a smaller value, or have that limit raised.";
    return new DbeditError('value', message, { detail });
  }
  if (fatal || detail === undefined || LOST.includes(errno)) return connectionLost(messageOf(error));
  if (errno === 1205 || errno === 1213) return locked(detail);
  if (DENIED.includes(errno)) return denied(detail);
  const code = REFUSALS.find(([, numbers]) => numbers.includes(errno))?.[0] ?? 'sql';
  const constraint =
    /for key '(.*)'$/s.exec(detail)?.[1] ??
    /CONSTRAINT `((?:[^`]|``)+)`/.exec(detail)?.[1]?.replaceAll('``', '`') ??
    /^Check constraint '(.*)' is violated/s.exec(detail)?.[1];
  const column =
    /for column `.*`\.`((?:[^`]|``)+)` at row/s.exec(detail)?.[1]?.replaceAll('``', '`') ??
    /(?:^Column|^Field|for column) '(.*)' (?:at row|cannot be null|doesn't have)/s.exec(detail)?.[1];
  const shapes = /geometry|GIS/i.test(detail) ? bounds.filter((bound) => bound.column?.type.wire === 'geometry') : [];
  // MySQL does not say which parameter its column's character set cannot hold.
  const foreign =
    errno === 3988 ? bounds.filter(({ value }) => typeof value === 'string' && /\P{ASCII}/u.test(value)) : [];
  const columns = column
    ? [column]
    : [...new Set([...shapes, ...foreign].flatMap((bound) => bound.column?.name ?? []))];
  return new DbeditError(code, detail, { detail, constraint, columns: columns.length > 0 ? columns : undefined });
}

export function connectFailure(error: unknown, { profile, secrets }: Endpoint, user: string): DbeditError {
  const { errno, sqlMessage } = error as ServerError;
  const detail = messageOf(error);
  const tls = tlsFailure(detail, profile);
  if (tls) return tls;
  if (errno === 1045 || errno === 1698) return wrongPassword(user, Boolean(secrets.password), detail);
  if (/server's RSA public key/.test(detail)) {
    const message = `MySQL takes the password of “${user}” only over TLS. Turn TLS on (sslmode=verify-full in a URL).`;
    return new DbeditError('tls', message, { detail });
  }
  if (errno === 1049) return noSuchDatabase(profile.database ?? '', detail);
  if (errno === 1044) {
    const message = `The database “${profile.database}” does not exist, or “${user}” may not use it.`;
    return new DbeditError('database', message, { detail });
  }
  if (sqlMessage === undefined) return notThisEngine('MySQL or MariaDB', profile, detail);
  return new DbeditError(
    FULL_OR_STOPPING.includes(errno ?? 0) ? 'host' : 'denied',
    `The server refused the connection: ${detail}`,
    { detail },
  );
}
