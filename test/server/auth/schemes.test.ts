import { CompactSign, decodeJwt, jwtVerify } from 'jose';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { TestServer } from '../../support/server.ts';
import { ACCOUNTS, ANN, bearer, cookieFrom, KEY, logIn, routine, useDatabase, whoIs, withOptions } from './fixture.ts';

const db = useDatabase(`${ACCOUNTS}
  ${routine('logout()', 'void', '', 'HTTP POST', '@logout')}
  ${routine('leave(_schemes text[])', 'text[]', 'SELECT _schemes', 'HTTP POST', '@signout')}`);

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

function wait(ms: number): void {
  vi.setSystemTime(Date.now() + ms);
  onTestFinished(() => void vi.useRealTimers());
}

const attributesOf = (response: Response) =>
  response.headers.getSetCookie().map((cookie) => cookie.replace(/=[^;]*/, ''));
const tokensOf = async (server: TestServer, more = {}) => (await logIn(server, 'ann', more)).json();

describe('a cookie', () => {
  test('is sealed, HttpOnly and Lax, and lasts 14 days', async () => {
    const server = await db.serve({ Auth: { CookieAuth: true } });
    const response = await logIn(server, 'ann');
    expect(attributesOf(response)).toEqual(['dbedit.Cookies; Max-Age=1209600; Path=/; HttpOnly; SameSite=Lax']);
    expect([await response.text(), response.headers.get('cache-control')]).toEqual(['', 'no-store']);
    const { cookie } = cookieFrom(response);
    expect(await whoIs(server, { cookie: `other=1; ${cookie}` })).toEqual(ANN);
    const altered = cookie.slice(0, 70) + (cookie[70] === 'A' ? 'B' : 'A') + cookie.slice(71);
    for (const wrong of [altered, cookie.slice(0, -4), 'dbedit.Cookies=%', 'dbedit.Cookies='])
      expect(await whoIs(server, { cookie: wrong })).toBe(401);
    wait(14 * DAY);
    expect(await whoIs(server, { cookie })).toBe(401);
  });

  test.each([
    [
      { CookieValid: '1 hour', CookieAuthScheme: 'Web' },
      'dbedit.Web; Max-Age=3600; Path=/; Secure; HttpOnly; SameSite=Lax',
    ],
    [
      { CookieValidDays: 30, CookieSecure: 'None', CookieSameSite: 'Strict' },
      'dbedit.Cookies; Max-Age=2592000; Path=/; HttpOnly; SameSite=Strict',
    ],
    [
      { CookieMultiSessions: false, CookieSecure: 'Always', CookieSameSite: 'None' },
      'dbedit.Cookies; Path=/; Secure; HttpOnly; SameSite=None',
    ],
    [
      {
        CookieName: 'sid',
        CookiePath: '/api',
        CookieDomain: 'example.com',
        CookieHttpOnly: false,
        CookieSameSite: 'Unspecified',
      },
      'sid; Max-Age=1209600; Domain=example.com; Path=/api; Secure',
    ],
  ])('over HTTPS follows %j', async (keys, expected) => {
    const server = await db.serve({ Auth: { CookieAuth: true, ...keys }, ForwardedHeaders: { Enabled: true } });
    const response = await logIn(server, 'ann', {}, { 'x-forwarded-proto': 'https' });
    expect(attributesOf(response)).toEqual([expected]);
    expect(await whoIs(server, cookieFrom(response))).toEqual(ANN);
  });

  test('is removed by a logout: the default and the caller’s, or those that it names', async () => {
    const server = await db.serve({ Auth: { CookieAuth: true, Schemes: { short: { Type: 'Cookies' } } } });
    const out = await server.fetch('/api/logout', { method: 'POST' });
    expect([out.status, cookieFrom(out).cookie, attributesOf(out)[0]]).toEqual([
      200,
      'dbedit.Cookies=',
      expect.stringContaining('Max-Age=0'),
    ]);
    const headers = cookieFrom(await logIn(server, 'ann', { scheme: 'short' }));
    expect(cookieFrom(await server.fetch('/api/logout', { method: 'POST', headers })).cookie).toBe(
      'dbedit.Cookies=; dbedit.short=',
    );
    expect(cookieFrom(await server.fetch('/api/leave', { json: { schemes: ['short'] } })).cookie).toBe('dbedit.short=');
  });
});

test('a bearer token expires, and is refreshed until 14 days after the sign-in', async () => {
  const server = await db.serve({ Auth: { BearerTokenAuth: true, BearerTokenExpire: '10 minutes' } });
  const refresh = (token: unknown) => server.fetch('/api/token/refresh', { json: { refresh: token } });
  const first = await tokensOf(server);
  expect(first).toEqual({
    tokenType: 'Bearer',
    accessToken: expect.any(String),
    expiresIn: 600,
    refreshToken: expect.any(String),
  });
  expect(await whoIs(server, bearer(first.accessToken))).toEqual(ANN);
  expect(await whoIs(server, bearer(first.refreshToken))).toBe(401);
  expect([(await refresh(first.accessToken)).status, (await refresh(1)).status]).toEqual([401, 400]);
  expect((await server.fetch('/api/me')).headers.get('www-authenticate')).toBe('Bearer');
  wait(13 * DAY);
  expect(await whoIs(server, bearer(first.accessToken))).toBe(401);
  const second = await (await refresh(first.refreshToken)).json();
  expect(await whoIs(server, bearer(second.accessToken))).toEqual(ANN);
  wait(DAY);
  expect((await refresh(second.refreshToken)).status).toBe(401);
});

describe('a JWT', () => {
  const jwt = { JwtAuth: true, JwtSecret: KEY };
  const minted = async (payload: string, key = KEY, alg = 'HS256') =>
    bearer(await new CompactSign(Buffer.from(payload)).setProtectedHeader({ alg }).sign(Buffer.from(key)));
  const exp = `"exp":${Math.floor(Date.now() / 1000) + 3600}`;

  test('of a short scheme cannot be traded for one of a long scheme that shares its secret', async () => {
    const Schemes = { brief: { Type: 'Jwt', JwtExpire: '1m', JwtRefreshPath: '/brief' } };
    const server = await db.serve({ Auth: { ...jwt, Schemes } });
    const { accessToken, refreshToken } = await tokensOf(server, { scheme: 'brief' });
    expect(await whoIs(server, bearer(accessToken))).toEqual(ANN);
    expect((await server.fetch('/api/jwt/refresh', { json: { refreshToken } })).status).toBe(401);
    expect((await (await server.fetch('/brief', { json: { refreshToken } })).json()).expiresIn).toBe(60);
  });

  test('is a standard one, with a refresh token that is good for nothing else', async () => {
    const server = await db.serve({
      Auth: {
        ...jwt,
        JwtIssuer: 'us',
        JwtAudience: 'them',
        JwtExpire: '2m',
        JwtRefreshExpire: '1h',
        JwtClockSkew: '1m',
        JwtRefreshPath: '/renew',
      },
    });
    const refresh = (refreshToken: string) => server.fetch('/renew', { json: { refreshToken } });
    const first = await tokensOf(server);
    expect(first).toMatchObject({ tokenType: 'Bearer', expiresIn: 120, refreshExpiresIn: expect.closeTo(3600, -1) });
    const { payload } = await jwtVerify(first.accessToken, Buffer.from(KEY), { issuer: 'us', audience: 'them' });
    expect(payload).toMatchObject(ANN);
    expect(await whoIs(server, bearer(first.refreshToken))).toBe(401);
    expect((await refresh(first.accessToken)).status).toBe(401);
    wait(2.5 * MINUTE);
    expect(await whoIs(server, bearer(first.accessToken))).toEqual(ANN);
    wait(MINUTE);
    expect(await whoIs(server, bearer(first.accessToken))).toBe(401);
    const second = await (await refresh(first.refreshToken)).json();
    expect(await whoIs(server, bearer(second.accessToken))).toEqual(ANN);
    expect(decodeJwt(second.refreshToken).exp).toBe(decodeJwt(first.refreshToken).exp);
  });

  test('of another issuer with the secret is taken, digit for digit; no other is', async () => {
    const server = await db.serve({ Auth: jwt });
    const payload = `{"user_id":9007199254740993,"user_roles":"admin",${exp}}`;
    expect(await whoIs(server, await minted(payload))).toEqual({ user_id: '9007199254740993', user_roles: ['admin'] });
    const unsigned = bearer(
      `${['{"alg":"none"}', payload].map((part) => Buffer.from(part).toString('base64url')).join('.')}.`,
    );
    for (const wrong of [
      unsigned,
      await minted(payload, `${KEY}!`),
      await minted(payload, KEY, 'HS512'),
      await minted('{}'),
    ])
      expect(await whoIs(server, wrong)).toBe(401);
  });

  test('is validated as the settings say', async () => {
    const checks = { JwtIssuer: 'us', JwtAudience: 'them', JwtValidateIssuer: true, JwtValidateAudience: true };
    const server = await db.serve({ Auth: { ...jwt, ...checks, JwtValidateLifetime: false } });
    const from = async (iss: string, aud: string) => whoIs(server, await minted(JSON.stringify({ iss, aud, exp: 1 })));
    expect([await from('us', 'them'), await from('you', 'them'), await from('us', 'you')]).toEqual([{}, 401, 401]);
  });
});

test('a login’s scheme column chooses among the schemes, which inherit from Auth', async () => {
  const server = await db.serve({
    Auth: {
      CookieAuth: true,
      CookieSameSite: 'Strict',
      BearerTokenAuth: true,
      BearerTokenAuthScheme: 'Api',
      JwtAuth: true,
      JwtAuthScheme: 'Signed',
      Schemes: {
        short: { Type: 'Cookies', CookieValid: '1m' },
        brief: { Type: 'BearerToken', BearerTokenExpire: '1m', BearerTokenRefreshPath: '/brief' },
        off: { Type: 'Jwt', Enabled: false },
      },
    },
  });
  expect(attributesOf(await logIn(server, 'ann', { scheme: 'short' }))).toEqual([
    'dbedit.short; Max-Age=60; Path=/; HttpOnly; SameSite=Strict',
  ]);
  for (const scheme of ['api', 'Signed', 'brief'])
    expect(await whoIs(server, bearer((await tokensOf(server, { scheme })).accessToken))).toEqual(ANN);
  const json = { refresh: (await tokensOf(server, { scheme: 'brief' })).refreshToken };
  expect((await (await server.fetch('/brief', { json })).json()).expiresIn).toBe(60);
  expect((await server.fetch('/api/token/refresh', { json })).status).toBe(401);
  expect((await logIn(server, 'ann', { scheme: 'off' })).status).toBe(500);
  expect(server.logged.join()).toContain('the scheme “off”, which Auth does not enable');
});

test('DefaultAuthenticationType picks the default scheme, and keeps applications with one key apart', async () => {
  const named = (DefaultAuthenticationType: string) =>
    db.serve({ ...withOptions({ DefaultAuthenticationType }, { CookieAuth: true, JwtAuth: true }), SigningKey: KEY });
  expect(await tokensOf(await named('Bearer'))).toHaveProperty('accessToken');
  const cookie = cookieFrom(await logIn(await named('Shop'), 'ann'));
  expect([await whoIs(await named('Shop'), cookie), await whoIs(await named('Blog'), cookie)]).toEqual([ANN, 401]);
});

test.each([
  [{ CookieAuth: true, CookieSameSite: 'None' }, 'Auth.CookieSecure must be Always'],
  [{ JwtAuth: true, JwtValidateIssuer: true }, 'Auth.JwtIssuer must be set'],
  [{ CookieAuth: true, Schemes: { cookies: { Type: 'Jwt' } } }, 'Auth.Schemes.cookies has the name of another'],
  [{ JwtAuth: true, BearerTokenAuth: true, JwtRefreshPath: '/api/token/refresh' }, 'refresh path of another'],
])('%j stops the start', async (Auth, message) => {
  await expect(db.serve({ Auth })).rejects.toThrow(message);
});
