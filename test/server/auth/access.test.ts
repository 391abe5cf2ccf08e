import { describe, expect, test } from 'vitest';
import type { TestServer } from '../../support/server.ts';
import { ownAddress, send } from '../host/client.ts';
import { ACCOUNTS, basic, bearer, cookieFrom, logIn, PASSWORD, routine, useDatabase } from './fixture.ts';

const guarded = (name: string, ...comment: string[]) => routine(`${name}()`, 'int', 'SELECT 1', 'HTTP GET', ...comment);

const db = useDatabase(`${ACCOUNTS}
  ${guarded('silent')}
  ${guarded('inner', '@internal')}
  ${guarded('open', '@allow_anonymous')}
  ${guarded('open_too', '@anonymous')}
  ${guarded('members', '@authorize')}
  ${guarded('staff', '@authorize staff')}
  ${guarded('admins', 'authorize admin')}
  ${guarded('either', '@requires_authorization owner, admin')}
  ${guarded('prose', '@authorize', 'Anonymous users cannot call this.', '@anonymous users neither')}
  ${routine('act()', 'text', "SELECT 'done'", 'HTTP POST', '@authorize')}
  ${routine('become()', 'TABLE (user_name text)', "SELECT 'bob'", 'HTTP POST', '@login', '@authorize admin')}
  CREATE TABLE note (id int PRIMARY KEY);
  COMMENT ON TABLE note IS 'HTTP\n@authorize admin\nfor select\n@allow_anonymous';`);

const statusOf = async (server: TestServer, path: string, headers = {}, method = 'GET') =>
  (await server.fetch(`/api/${path}`, { headers, method })).status;

describe('roles against endpoints', () => {
  // The user named admin has no role.
  const USERS = [null, 'admin', 'bob', 'ann'];
  const TABLE = {
    'GET silent': [401, 200, 200, 200],
    'GET open': [200, 200, 200, 200],
    'GET open-too': [200, 200, 200, 200],
    'GET members': [401, 200, 200, 200],
    'GET prose': [401, 200, 200, 200],
    'GET staff': [401, 403, 200, 200],
    'GET admins': [401, 403, 403, 200],
    'GET either': [401, 403, 403, 200],
    'GET report': [401, 403, 200, 200],
    'GET note': [200, 200, 200, 200],
    'DELETE note?id=1': [401, 403, 403, 204],
    'GET admins?unknown=1': [401, 403, 403, 404],
  };
  const byToken = async (server: TestServer, user: string) =>
    bearer((await (await logIn(server, user)).json()).accessToken);
  const ChallengeCommand = 'SELECT * FROM login($1, $2)';

  test.each([
    [
      'cookie',
      { CookieAuth: true },
      {},
      async (server: TestServer, user: string) => cookieFrom(await logIn(server, user)),
    ],
    ['bearer', { BearerTokenAuth: true }, {}, byToken],
    ['JWT', { JwtAuth: true }, {}, byToken],
    [
      'Basic',
      {},
      { Enabled: true, ChallengeCommand },
      async (_server: TestServer, user: string) => basic(user, PASSWORD),
    ],
  ])('by %s', async (_scheme, Auth, BasicAuth, credentialsOf) => {
    const NpgsqlRest = {
      RequiresAuthorization: true,
      AuthenticationOptions: { BasicAuth },
      CrudSource: { Enabled: true },
      SqlFileSource: { Enabled: true, FilePattern: 'sql/*.sql' },
    };
    const server = await db.serve(
      { Auth, NpgsqlRest },
      { 'sql/report.sql': '-- HTTP GET\n-- @authorize staff\nSELECT 1' },
    );
    const callers = await Promise.all(USERS.map((user) => (user ? credentialsOf(server, user) : {})));
    const seen: Record<string, number[]> = {};
    for (const call of Object.keys(TABLE)) {
      const [method, path = ''] = call.split(' ');
      seen[call] = await Promise.all(callers.map((headers) => statusOf(server, path, headers, method)));
    }
    expect(seen).toEqual(TABLE);
  });
});

test('a login that says @authorize is kept to its role', async () => {
  const server = await db.serve({ Auth: { CookieAuth: true } });
  const callers = [{}, cookieFrom(await logIn(server, 'bob')), cookieFrom(await logIn(server, 'ann'))];
  expect(await Promise.all(callers.map((headers) => statusOf(server, 'become', headers, 'POST')))).toEqual([
    401, 403, 200,
  ]);
});

test('with no scheme, what needs a sign-in stays closed, and the start says why', async () => {
  const server = await db.serve({});
  expect([await statusOf(server, 'silent'), await statusOf(server, 'members')]).toEqual([200, 401]);
  expect((await logIn(server, 'ann')).ok).toBe(false);
  expect(server.logged.join('\n')).toMatch(/there is no way to sign in/);
  expect(server.logged.join('\n')).toMatch(/login needs Auth.CookieAuth/);
});

describe('off loopback', () => {
  const Urls = 'http://*:0';

  test('a silent endpoint stops the start, unless anonymous access is asked for', async () => {
    await expect(db.serve({ Urls })).rejects.toThrow(/Other machines can reach.*public\.silent.*AllowAnonymous/s);
    for (const asked of [{ AllowAnonymous: true }, { NpgsqlRest: { RequiresAuthorization: false } }])
      expect(await statusOf(await db.serve({ Urls, ...asked }), 'silent')).toBe(200);
  });

  test('an endpoint that allows anonymous users has asked', async () => {
    const server = await db.serve({ Urls, NpgsqlRest: { NameNotSimilarTo: 'silent' } });
    expect(await statusOf(server, 'open')).toBe(200);
  });

  test('with a way to sign in, a silent endpoint needs it', async () => {
    const server = await db.serve({ Urls, Auth: { CookieAuth: true } });
    expect([await statusOf(server, 'silent'), await statusOf(server, 'open')]).toEqual([401, 200]);
  });

  test('behind a proxy, a silent endpoint is reported', async () => {
    const server = await db.serve({ ForwardedHeaders: { Enabled: true } });
    expect(server.logged.join('\n')).toMatch(/Whoever can reach the proxy.*public\.silent/s);
  });

  test('a password is taken only from a trusted proxy that does not report plain HTTP', async (context) => {
    const address = ownAddress(context);
    const attempts = async (ForwardedHeaders: object) => {
      const { url } = await db.serve({ Urls: `http://${address}:0`, Auth: { CookieAuth: true }, ForwardedHeaders });
      const forwarded = [
        {},
        { 'x-forwarded-for': '127.0.0.1' },
        { 'x-forwarded-proto': 'https' },
        { 'x-forwarded-proto': 'http' },
      ];
      const body = JSON.stringify({ name: 'ann', password: PASSWORD });
      const post = (more: object) =>
        send(`${url}/api/login`, { method: 'POST', headers: { 'content-type': 'application/json', ...more }, body });
      return (await Promise.all(forwarded.map(post))).map(({ status }) => status);
    };
    expect(await attempts({})).toEqual([403, 403, 403, 403]);
    expect(await attempts({ Enabled: true })).toEqual([403, 403, 403, 403]);
    expect(await attempts({ Enabled: true, KnownProxies: [address] })).toEqual([200, 200, 200, 403]);
    expect(await attempts({ Enabled: true, KnownNetworks: [`${address}/31`] })).toEqual([200, 200, 200, 403]);
  });
});

describe('another site', () => {
  const origin = 'https://app.example';
  async function signedIn(Cors: object) {
    const server = await db.serve({ Auth: { CookieAuth: true }, Cors });
    const cookie = cookieFrom(await logIn(server, 'ann'));
    return { server, cookie };
  }

  test('cannot use the cookie by a form or by a link, nor sign a user in', async () => {
    const { server, cookie } = await signedIn({});
    expect(await statusOf(server, 'act', { ...cookie, origin: server.url }, 'POST')).toBe(200);
    expect(await statusOf(server, 'act', { ...cookie, origin }, 'POST')).toBe(403);
    expect((await logIn(server, 'ann', {}, { origin })).status).toBe(403);
    const follow = async (site: string) =>
      (
        await send(`${server.url}/api/me`, {
          headers: { ...cookie, 'sec-fetch-site': site, 'sec-fetch-mode': 'navigate' },
        })
      ).status;
    expect(await Promise.all(['cross-site', 'same-site', 'same-origin', 'none'].map(follow))).toEqual([
      403, 403, 200, 200,
    ]);
  });

  test.each([
    [true, 200],
    [false, 401],
  ])('that Cors allows has the cookie counted as AllowCredentials is %s', async (AllowCredentials, status) => {
    const { server, cookie } = await signedIn({ Enabled: true, AllowedOrigins: [origin], AllowCredentials });
    expect(await statusOf(server, 'act', { ...cookie, origin }, 'POST')).toBe(status);
  });
});
