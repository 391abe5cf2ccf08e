import { randomUUID } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { TestServer } from '../../support/server.ts';
import {
  ACCOUNTS,
  ANN,
  basic,
  bearer,
  cookieFrom,
  logIn,
  PASSWORD,
  useDatabase,
  whoIs,
  withOptions,
} from './fixture.ts';

const db = useDatabase(ACCOUNTS);
const Auth = { CookieAuth: true, BearerTokenAuth: true, JwtAuth: true };

const guess = async (server: TestServer, name: string, headers = {}) =>
  (await logIn(server, name, { password: 'wrong' }, headers)).status;

describe('the limit on sign-ins', () => {
  test('counts a user’s failures, also when they come at once, and lapses', async () => {
    const server = await db.serve({ Auth, SignInLimit: { PerUser: 3, Window: '1m' } });
    for (let time = 0; time < 5; time++) expect((await logIn(server, 'ann')).status).toBe(200);
    const burst = await Promise.all(['ann', 'ANN', 'ann', ' ann', 'ann'].map((name) => guess(server, name)));
    expect(burst.sort()).toEqual([401, 401, 401, 429, 429]);
    const refused = await logIn(server, 'ann');
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, expect.stringMatching(/^\d+$/)]);
    expect((await logIn(server, 'bob')).status).toBe(200);
    vi.setSystemTime(Date.now() + 60_000);
    onTestFinished(() => void vi.useRealTimers());
    expect((await logIn(server, 'ann')).status).toBe(200);
  });

  test('counts an address’s failures, and an IPv6 /64 as one address', async () => {
    const server = await db.serve({ Auth, SignInLimit: { PerAddress: 2 }, ForwardedHeaders: { Enabled: true } });
    const statuses = [];
    for (const address of ['2001:db8::1', '2001:db8:0:0:5::2', '[2001:db8::3]:4000', '2001:db8:0:1::1'])
      statuses.push(await guess(server, address, { 'x-forwarded-for': address }));
    expect(statuses).toEqual([401, 401, 429, 401]);
  });

  test('is not escaped by a forwarded address from a stranger', async () => {
    const server = await db.serve({ Auth, SignInLimit: { PerUser: 1 } });
    await guess(server, 'ann');
    expect(await guess(server, 'ann', { 'x-forwarded-for': '192.0.2.1' })).toBe(429);
  });

  test('holds for Basic, even for a password that has just been proved', async () => {
    const BasicAuth = { Enabled: true, ChallengeCommand: 'SELECT * FROM login($1, $2)' };
    const server = await db.serve({ ...withOptions({ BasicAuth }), SignInLimit: { PerUser: 2 } });
    const answers = [];
    for (const password of [PASSWORD, PASSWORD, PASSWORD, 'a', 'b', PASSWORD])
      answers.push(await whoIs(server, basic('ann', password)));
    expect(answers).toEqual([ANN, ANN, ANN, 401, 401, 429]);
  });
});

describe('two instances', () => {
  const redis = new URL(process.env.DBEDIT_TEST_REDIS || 'redis://127.0.0.1:6379');

  test('with one SigningKey and one Redis share sign-ins, and the count of failures', async () => {
    const settings = {
      Auth,
      SigningKey: randomUUID(),
      SignInLimit: { PerUser: 2, Window: '1m' },
      CacheOptions: { Enabled: true, Type: 'Redis', RedisConfiguration: redis.host },
    };
    const [one, two] = [await db.serve(settings), await db.serve(settings)];
    expect(await whoIs(two, cookieFrom(await logIn(one, 'ann')))).toEqual(ANN);
    for (const [scheme, path] of Object.entries({ BearerToken: '/api/token/refresh', Bearer: '/api/jwt/refresh' })) {
      const { accessToken, refreshToken } = await (await logIn(one, 'ann', { scheme })).json();
      expect(await whoIs(two, bearer(accessToken))).toEqual(ANN);
      const renewed = await (await two.fetch(path, { json: { refreshToken } })).json();
      expect(await whoIs(one, bearer(renewed.accessToken))).toEqual(ANN);
    }
    expect([
      await guess(one, 'bob'),
      await guess(two, 'bob'),
      await guess(one, 'bob'),
      await guess(two, 'bob'),
    ]).toEqual([401, 401, 429, 429]);
    expect([...one.logged, ...two.logged].join()).not.toContain('SigningKey');
  });

  test('with no key do not, and say so', async () => {
    const [one, two] = [await db.serve({ Auth }), await db.serve({ Auth })];
    expect(await whoIs(two, cookieFrom(await logIn(one, 'ann')))).toBe(401);
    expect(one.logged.filter((line) => line.includes('No SigningKey is set'))).toHaveLength(1);
  });
});
