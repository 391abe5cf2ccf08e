/** Short ways to declare endpoints, and to be a user of them. */
import type { TestServer } from './server.ts';

/** A function at `/api/NAME`, a GET unless its comment begins with `HTTP`. `signature` is `name(…) returns …`. */
export function routine(signature: string, body: string, ...comment: string[]): string {
  const lines = comment[0]?.startsWith('HTTP') ? comment : ['HTTP GET', ...comment];
  return `create function ${signature} language sql as $body$ ${body} $body$;
    comment on function ${signature.slice(0, signature.indexOf('('))} is $text$${lines.join('\n')}$text$;`;
}

/** Signs anybody in, under the name that they give. */
export const LOGIN = routine(
  'login(_name text, _scheme text) returns table (scheme text, user_id text, user_name text)',
  `select _scheme, 'id-' || _name, _name`,
  'HTTP POST',
  '@login',
);

export const SIGN_IN = {
  Auth: { CookieAuth: true, BearerTokenAuth: true },
  SigningKey: 'a key for tests, of 32 characters or more',
};

export async function cookieOf(server: TestServer, name: string): Promise<{ cookie: string }> {
  const response = await server.fetch('/api/login', { json: { name, scheme: 'Cookies' } });
  const cookie = response.headers.getSetCookie()[0]?.split(';')[0];
  if (!cookie) throw new Error(`No cookie: ${response.status} ${await response.text()}`);
  return { cookie };
}

export async function bearerOf(server: TestServer, name: string): Promise<{ authorization: string }> {
  const response = await server.fetch('/api/login', { json: { name, scheme: 'BearerToken' } });
  return { authorization: `Bearer ${((await response.json()) as { accessToken: string }).accessToken}` };
}

/** The body of an answer that has to be a success. */
export async function textOf(server: TestServer, ...request: Parameters<TestServer['fetch']>): Promise<string> {
  const response = await server.fetch(...request);
  const text = await response.text();
  if (!response.ok) throw new Error(`${request[0]}: ${response.status} ${text}`);
  return text;
}
