import { afterAll, beforeAll } from 'vitest';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import type { TestServer } from '../../support/server.ts';
import { served } from '../host/client.ts';

/** Of the password `correct horse`, made with Python's hashlib in NpgsqlRest's layout. */
export const HASH = 'AAECAwQFBgcICQoLDA0OD5alkEwuCMjaQjBdvMXXzxjq0mNtSfWVJrYG8maWKBRz';
export const PASSWORD = 'correct horse';
export const KEY = 'a key that has thirty-two letters';

export function routine(signature: string, returns: string, body: string, ...comment: string[]): string {
  const name = signature.slice(0, signature.indexOf('('));
  return `CREATE FUNCTION ${signature} RETURNS ${returns} LANGUAGE sql AS $body$ ${body} $body$;
    COMMENT ON FUNCTION ${name} IS $note$${comment.join('\n')}$note$;`;
}

/** Users with plain passwords, which are quick to check; `/api/login`; and `/api/me`, which gives the caller's claims. */
export const ACCOUNTS = `
  CREATE TABLE account (id bigint PRIMARY KEY, name text, roles text[]);
  INSERT INTO account VALUES (9007199254740993, 'ann', '{admin,staff}'), (2, 'bob', '{staff}'), (3, 'admin', '{}');
  ${routine(
    'login(_name text, _password text, _scheme text DEFAULT NULL)',
    'TABLE (scheme text, user_id bigint, user_name text, user_roles text[])',
    `SELECT _scheme, * FROM account WHERE name = _name AND _password = '${PASSWORD}'`,
    'HTTP POST',
    '@login',
  )}
  ${routine('me(_user_claims json)', 'json', 'SELECT _user_claims', 'HTTP GET', '@authorize', '@user_parameters')}`;

export const ANN = { user_id: '9007199254740993', user_name: 'ann', user_roles: ['admin', 'staff'] };

/** One database for the file, and a way to serve it until the end of a test. */
export function useDatabase(sql: string) {
  let database: TestDatabase;
  beforeAll(async () => {
    database = await createDatabase('postgres');
    await database.run(sql);
  });
  afterAll(() => database.drop());
  return {
    url: () => database.url,
    rows: (query: string) => database.rows(query),
    serve: (settings: object, files?: Record<string, string>) => served({ db: database.url, settings, files }),
  };
}

export function withOptions(AuthenticationOptions: object, Auth: object = { CookieAuth: true }) {
  return { Auth, NpgsqlRest: { AuthenticationOptions } };
}

export function logIn(server: TestServer, name: string, more: object = {}, headers = {}): Promise<Response> {
  return server.fetch('/api/login', { json: { name, password: PASSWORD, ...more }, headers });
}

/** The header that a browser would send after this answer. */
export function cookieFrom(response: Response): { cookie: string } {
  const pairs = response.headers.getSetCookie().map((cookie) => cookie.split(';')[0]);
  return { cookie: pairs.join('; ') };
}

export function bearer(token: string): { authorization: string } {
  return { authorization: `Bearer ${token}` };
}

export function basic(user: string, password: string): { authorization: string } {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
}

/** The caller's claims, or the status of the refusal. */
export async function whoIs(server: TestServer, headers: Record<string, string>, path = '/api/me'): Promise<unknown> {
  const response = await server.fetch(path, { headers });
  return response.ok ? response.json() : response.status;
}
