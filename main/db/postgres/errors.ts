import pg from 'pg';
import { DbeditError, type ErrorCode } from '../../../common/errors.ts';
import { identifierOf, scanSql } from '../../../common/sql/scanner.ts';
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
import { dialect } from './dialect.ts';

const REFUSALS: Record<string, ErrorCode> = {
  '23502': 'required',
  '23503': 'foreign-key',
  '23001': 'foreign-key',
  '23505': 'unique',
  '23514': 'check',
  '44000': 'check',
};

const UNBOUND = 'A placeholder such as $1 has no value. Write the value itself, or :name in configured code.';

export function statementFailure(error: unknown, bounds: Bound[]): DbeditError {
  if (!(error instanceof pg.DatabaseError)) return connectionLost(messageOf(error));
  const { code = '', message, constraint } = error;
  const detail = [message, error.detail, error.hint].filter(Boolean).join('\n');
  // A `$1` with no value counts as a breach of the protocol, which the session survives.
  const isUnbound = code === '08P01' && error.routine === 'exec_bind_message';
  if (error.severity === 'FATAL' || (/^(?:08|57P)/.test(code) && !isUnbound)) return connectionLost(detail);
  if (isUnbound) return new DbeditError('sql', UNBOUND, { detail });
  if (code === '55P03' || code === '40P01') return locked(detail);
  if (code === '42501' || code === '25006') return denied(message);
  // When a value cannot be read as its type, the server's context names the parameter.
  const position = /^unnamed portal parameter \$(\d+)/m.exec(error.where ?? '')?.[1];
  const column = error.column ?? (position ? bounds[Number(position) - 1]?.column?.name : undefined);
  const breaksDomain = code === '23514' && error.dataType !== undefined;
  const kind = breaksDomain || code.startsWith('22') ? 'value' : (REFUSALS[code] ?? 'sql');
  return new DbeditError(kind, message, { detail, constraint, columns: column ? [column] : indexedNames(error) });
}

/** The names in a duplicate key, which may be of a partial or expression index that no description lists. */
function indexedNames({ code, detail = '' }: pg.DatabaseError): string[] | undefined {
  const key = code === '23505' ? /\((.*?)\)=\(/s.exec(detail)?.[1] : undefined;
  if (key === undefined) return undefined;
  return [...scanSql(key, dialect.syntax)].filter(({ kind }) => kind === 'word' || kind === 'name').map(identifierOf);
}

export function connectFailure(error: unknown, { profile, secrets }: Endpoint, user: string): DbeditError {
  if (error instanceof DbeditError) return error;
  const detail = messageOf(error);
  const tls = tlsFailure(detail, profile);
  if (tls) return tls;
  if (!(error instanceof pg.DatabaseError)) return notThisEngine('PostgreSQL', profile, detail);
  if (error.code === '28P01') return wrongPassword(user, Boolean(secrets.password), detail);
  if (error.code === '3D000') return noSuchDatabase(profile.database || user, detail);
  if (/^role .* does not exist/.test(detail)) {
    return new DbeditError('denied', `The user “${user}” does not exist on this server. Check its name.`, { detail });
  }
  // A server that is starting, stopping or full says nothing against the user.
  const code = /^(?:53|57P)/.test(error.code ?? '') ? 'host' : 'denied';
  return new DbeditError(code, `The server refused the connection: ${detail}`, { detail });
}
