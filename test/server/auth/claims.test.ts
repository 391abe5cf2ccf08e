import { expect, test } from 'vitest';
import { ACCOUNTS, ANN, cookieFrom, logIn, routine, useDatabase, whoIs, withOptions } from './fixture.ts';

const KEYS = [
  'request.user_id',
  'request.user_name',
  'request.user_roles',
  'request.ip_address',
  'app.who',
  'app.all',
  'app.ip',
];
const CONTEXT = `SELECT json_strip_nulls(json_build_object(${KEYS.map((key) => `'${key}', nullif(current_setting('${key}', true), '')`)}))`;
const SIGNATURE =
  "(_user_id bigint, _user_roles text[], _ip_address inet, _user_claims jsonb, _user_name text DEFAULT 'guest')";
const VALUES = 'SELECT json_build_array(_user_id::text, _user_roles, _ip_address, _user_claims, _user_name)';

const db = useDatabase(`${ACCOUNTS}
  ${routine('context()', 'json', CONTEXT, 'HTTP GET', '@user_context')}
  ${routine('plain()', 'json', CONTEXT, 'HTTP GET')}
  ${routine(`given${SIGNATURE}`, 'json', VALUES, 'HTTP GET', '@user_params')}
  ${routine(`posted${SIGNATURE}`, 'json', VALUES, 'HTTP POST', '@user_parameters')}
  ${routine('pathed(_user_id text)', 'json', 'SELECT json_build_array(_user_id)', 'HTTP GET /api/users/{_user_id}', '@user_parameters')}
  ${routine('other(_who text, _all json, _ip text)', 'json', "SELECT json_build_array(_who, _all->'user_id', _ip)", 'HTTP GET')}
  ${routine('renamed(id text)', 'json', 'SELECT json_build_array(id)', 'HTTP GET', '@user_params', '@param id _user_id')}
  CREATE TYPE person AS (id int);
  ${routine('composite(_user person)', 'int', 'SELECT _user.id', 'HTTP GET', '@user_params')}
  ${routine('inside(_user_name text, _user_roles text[])', 'json', 'SELECT json_build_array($1, $2)', 'HTTP GET', '@internal')}
  ${routine('outside(_user_name text, _user_roles text[])', 'void', '', 'HTTP GET', '@user_params', '@proxy /api/inside')}
  ${routine('placed(_user_name text)', 'void', '', 'HTTP GET', '@user_params', '@proxy /api/inside?userName={_user_name}')}
  CREATE TABLE diary (id int PRIMARY KEY, _user_name text);
  INSERT INTO diary VALUES (1, 'ann'), (2, 'bob');
  COMMENT ON TABLE diary IS 'HTTP\n@user_parameters';`);

const ip = '127.0.0.1';

test('@user_context sets the claims for one request, and leaves nothing on the connection', async () => {
  const server = await db.serve(withOptions({}));
  expect(await whoIs(server, cookieFrom(await logIn(server, 'ann')), '/api/context')).toEqual({
    'request.user_id': ANN.user_id,
    'request.user_name': 'ann',
    'request.user_roles': '{"admin","staff"}',
    'request.ip_address': ip,
  });
  expect(await whoIs(server, {}, '/api/plain')).toEqual({});
  expect(await whoIs(server, { 'request.user_id': '1' }, '/api/context')).toEqual({ 'request.ip_address': ip });
});

test('@user_parameters fills parameters, whatever a user or a visitor sends for them', async () => {
  const server = await db.serve(withOptions({}));
  const forged = {
    userId: '1',
    _user_id: '1',
    userName: 'x',
    userRoles: '{root}',
    ipAddress: '192.0.2.9',
    userClaims: '{}',
  };
  const ann = cookieFrom(await logIn(server, 'ann'));
  for (const [headers, expected] of [
    [ann, [ANN.user_id, ANN.user_roles, ip, ANN, 'ann']],
    [{}, [null, null, ip, null, 'guest']],
  ] as const) {
    expect(await whoIs(server, headers, '/api/given')).toEqual(expected);
    expect(await whoIs(server, headers, `/api/given?${new URLSearchParams(forged)}`)).toEqual(expected);
    expect(await (await server.fetch('/api/posted', { json: forged, headers })).json()).toEqual(expected);
    expect(await whoIs(server, headers, '/api/users/1')).toBe(404);
  }
});

test('a client cannot send a claim that @param names, or one that a composite’s field spells', async () => {
  const server = await db.serve(withOptions({}));
  const bob = cookieFrom(await logIn(server, 'bob'));
  expect(await whoIs(server, bob, '/api/renamed?_user_id=1')).toEqual(['2']);
  expect(await whoIs(server, bob, '/api/composite?userId=1')).toBe(404);
  expect(server.logged).toContainEqual(expect.stringMatching(/composite is not served: The field id of _user/));
});

test('@proxy gives the claims to an internal endpoint too', async () => {
  const server = await db.serve({ Auth: { CookieAuth: true }, NpgsqlRest: { ProxyOptions: { Enabled: true } } });
  const [ann, admin] = [cookieFrom(await logIn(server, 'ann')), cookieFrom(await logIn(server, 'admin'))];
  expect(await whoIs(server, ann, '/api/outside?userName=bob')).toEqual(['ann', ANN.user_roles]);
  expect(await whoIs(server, admin, '/api/outside')).toEqual(['admin', []]);
  expect(await whoIs(server, ann, '/api/placed')).toEqual(['ann', null]);
});

test('a table’s column that takes a claim filters for a visitor too', async () => {
  const server = await db.serve({ Auth: { CookieAuth: true }, NpgsqlRest: { CrudSource: { Enabled: true } } });
  expect(await whoIs(server, cookieFrom(await logIn(server, 'bob')), '/api/diary?userName=ann')).toEqual([
    { id: 2, userName: 'bob' },
  ]);
  expect(await whoIs(server, {}, '/api/diary')).toEqual([]);
});

test('the settings turn both on everywhere, under other names', async () => {
  const server = await db.serve(
    withOptions({
      UseUserContext: true,
      ContextKeyClaimsMapping: { 'app.who': 'user_name' },
      ClaimsJsonContextKey: 'app.all',
      IpAddressContextKey: 'app.ip',
      UseUserParameters: true,
      ParameterNameClaimsMapping: { _who: 'user_name' },
      ClaimsJsonParameterName: '_all',
      IpAddressParameterName: '_ip',
    }),
  );
  const ann = cookieFrom(await logIn(server, 'ann'));
  expect(await whoIs(server, ann, '/api/plain')).toEqual({
    'app.who': 'ann',
    'app.all': JSON.stringify(ANN),
    'app.ip': ip,
  });
  expect(await whoIs(server, ann, '/api/other')).toEqual(['ann', ANN.user_id, ip]);
});

test.each([
  [{}, ip],
  [{ Enabled: true }, '192.0.2.2'],
  [{ Enabled: true, ForwardLimit: 2 }, '192.0.2.2'],
  [{ Enabled: true, ForwardLimit: 2, KnownProxies: [ip, '192.0.2.2'] }, '192.0.2.1'],
  [{ Enabled: true, KnownProxies: [ip, '192.0.2.2'] }, '192.0.2.2'],
  [{ Enabled: true, KnownProxies: ['192.0.2.2'] }, ip],
])('with ForwardedHeaders %j the address is %s', async (ForwardedHeaders, address) => {
  const server = await db.serve({ ForwardedHeaders });
  expect(await whoIs(server, { 'x-forwarded-for': '192.0.2.1, 192.0.2.2' }, '/api/context')).toEqual({
    'request.ip_address': address,
  });
});
