import { expect, test } from 'vitest';
import {
  ACCOUNTS,
  ANN,
  basic,
  cookieFrom,
  HASH,
  logIn,
  PASSWORD,
  routine,
  useDatabase,
  whoIs,
  withOptions,
} from './fixture.ts';

const claims = (name: string, ...comment: string[]) =>
  routine(`${name}(_user_claims json)`, 'json', 'SELECT _user_claims', 'HTTP GET', '@user_parameters', ...comment);

const db = useDatabase(`${ACCOUNTS}
  ${claims('silent')}
  ${claims('own', `@basic_auth kim ${HASH}`, '@basic_auth_realm The "back" room')}
  ${claims('nobody', '@basic_auth')}
  ${claims('told', `@basic_authentication kim ${HASH}`, '@realm inner', '@challenge_command SELECT $1::text AS u, $2::text AS p, $3::boolean AS valid, $4::text AS realm, $5::text AS path')}
  ${claims('untold', `@basic_auth kim ${HASH}`, "@basic_auth_command SELECT $1::text || '!' AS user_name")}
  ${claims('hashed', `@basic_auth_command SELECT '${HASH}' AS hash`)}
  ${claims('barred', "@challenge_command SELECT 403 AS status, 'Ask the owner.' AS body")}`);

const plainUsers = { Enabled: true, UseDefaultPasswordHasher: false, Users: { zoë: 'a:b ü' } };

test('BasicAuth guards every endpoint, beside the other schemes', async () => {
  const server = await db.serve(withOptions({ BasicAuth: { ...plainUsers, Realm: 'Shop' } }));
  const challenge = await server.fetch('/api/silent');
  expect([challenge.status, challenge.headers.get('www-authenticate')]).toEqual([401, 'Basic realm="Shop"']);
  expect(await whoIs(server, basic('zoë', 'a:b ü'), '/api/silent')).toEqual({ user_name: 'zoë' });
  for (const wrong of [basic('zoë', 'a'), basic('eve', ''), basic('constructor', 'x'), { authorization: 'Basic !' }])
    expect(await whoIs(server, wrong)).toBe(401);
  expect(await whoIs(server, cookieFrom(await logIn(server, 'ann')))).toEqual(ANN);
});

test('a user’s password is a hash by default', async () => {
  const withUsers = (Users: object) => db.serve(withOptions({ BasicAuth: { Enabled: true, Users } }));
  const server = await withUsers({ kim: HASH });
  const burst = await Promise.all(Array.from({ length: 60 }, () => whoIs(server, basic('kim', PASSWORD))));
  expect(burst).toEqual(Array(60).fill({ user_name: 'kim' }));
  expect(await whoIs(server, basic('kim', HASH))).toBe(401);
  await expect(withUsers({ kim: PASSWORD })).rejects.toThrow(/BasicAuth.Users.kim is not a password's hash.*--hash/);
});

test('@basic_auth guards one endpoint, and takes no cookie in its place', async () => {
  const server = await db.serve(withOptions({}));
  const challenge = await server.fetch('/api/own', { headers: cookieFrom(await logIn(server, 'ann')) });
  expect(challenge.headers.get('www-authenticate')).toBe('Basic realm="The \\"back\\" room"');
  expect(await whoIs(server, basic('kim', PASSWORD), '/api/own')).toEqual({ user_name: 'kim' });
  expect(await whoIs(server, basic('kim', PASSWORD))).toBe(401);
  expect((await server.fetch('/api/nobody')).ok).toBe(false);
  expect(server.logged.find((line) => line.includes('public.nobody'))).toContain('needs BasicAuth.Users');
});

test('a challenge command gets five values, and its row is a login’s', async () => {
  const server = await db.serve({});
  const told = { realm: 'inner', path: '/api/told' };
  expect(await whoIs(server, basic('kim', 'x'), '/api/told')).toEqual({
    ...told,
    user_name: 'kim',
    u: 'kim',
    p: 'x',
    valid: 'false',
  });
  expect(await whoIs(server, basic("o'x", 'y'), '/api/told')).toMatchObject({ u: "o'x", valid: null });
  expect(await whoIs(server, basic('kim', PASSWORD), '/api/untold')).toEqual({ user_name: 'kim!' });
  expect(await whoIs(server, basic('kim', 'x'), '/api/untold')).toBe(401);
  expect(await whoIs(server, basic('any', PASSWORD), '/api/hashed')).toEqual({ user_name: 'any' });
  expect(await whoIs(server, basic('any', 'x'), '/api/hashed')).toBe(401);
  expect(await (await server.fetch('/api/barred', { headers: basic('a', 'b') })).json()).toMatchObject({
    status: 403,
    detail: 'Ask the owner.',
  });
});

test.each([
  ['Required', 403, 403, 0],
  ['Warning', 401, { user_name: 'zoë' }, 1],
  ['Ignore', 401, { user_name: 'zoë' }, 0],
])('over plain HTTP, SslRequirement %s', async (SslRequirement, bare, signed, warnings) => {
  const server = await db.serve({
    ...withOptions({ BasicAuth: { ...plainUsers, SslRequirement } }),
    ForwardedHeaders: { Enabled: true },
  });
  const plain = { 'x-forwarded-proto': 'http' };
  expect([await whoIs(server, plain), await whoIs(server, { ...plain, ...basic('zoë', 'a:b ü') })]).toEqual([
    bare,
    signed,
  ]);
  expect(server.logged.filter((line) => line.includes('without HTTPS'))).toHaveLength(warnings);
});
