import { pbkdf2Sync } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ACCOUNTS, cookieFrom, HASH, logIn, PASSWORD, routine, useDatabase, whoIs, withOptions } from './fixture.ts';

const login = (signature: string, columns: string, body: string, ...more: string[]) =>
  routine(signature, `TABLE (${columns})`, body, 'HTTP POST', '@login', ...more);

const db = useDatabase(`${ACCOUNTS}
  CREATE TABLE member (name text, hash text);
  INSERT INTO member VALUES ('old', '${HASH}'), ('social', NULL);
  CREATE TABLE audit (line text);
  ${routine('register(_name text, _password text, _hash text)', 'text', 'INSERT INTO member VALUES (_name, _hash) RETURNING _password', 'HTTP POST', '@param _hash is hash of _password')}
  ${routine('misspelt(_password text, _hash text)', 'text', 'SELECT _hash', 'HTTP POST', '@parameter _hash is hash of _pasword')}
  ${login('enter(_name text, _password text)', 'hash text, user_id int, user_name text', 'SELECT hash, 7, name FROM member WHERE name = _name')}
  ${login('flag(_ok boolean)', 'status boolean, body text, vip boolean, tags text[], nothing text', `SELECT _ok, '{"hi":1}', true, ARRAY['a "b"', NULL], NULL UNION ALL SELECT true, '', false, NULL, NULL`)}
  ${login('code(_code int, _text text)', 'status int, body text, user_id int', 'SELECT _code, _text, 1')}
  ${routine('record(_name text)', 'account', 'SELECT * FROM account WHERE name = _name', 'HTTP POST', '@signin')}
  ${login('wordy()', 'status text', "SELECT 'no'")}
  ${login('huge()', 'photo text', "SELECT repeat('x', 5000)")}
  ${login('unchecked(_pin text)', 'hash text', "SELECT 'x'")}
  ${login('kept()', 'user_id int', "INSERT INTO audit VALUES ('ran') RETURNING 1", '@cached')}
  ${routine('scalar()', 'text', "SELECT 'x'", 'HTTP POST', '@login')}
  ${routine('renamed(_secret text)', 'TABLE (ok boolean, way text, note text, mime text, digest text, uid int, nick text, groups text)', `SELECT true, 'other', 'hello', 'text/plain', '${HASH}', 5, 'eve', 'admin'`, 'HTTP POST /in')}
  ${routine('away()', 'void', '', 'HTTP POST /out')}
  ${routine('admins()', 'int', 'SELECT 1', 'HTTP GET', '@authorize admin')}`);

const audited = {
  PasswordVerificationFailedCommand:
    "INSERT INTO audit VALUES (concat_ws(' ', 'failed', $1::text, $2::text, $3::text))",
  PasswordVerificationSucceededCommand: "INSERT INTO audit VALUES ('passed ' || $1)",
};
const audit = async () => (await db.rows('DELETE FROM audit RETURNING line')).flat();

describe('a hash', () => {
  test('is made by the server, in NpgsqlRest’s format, and checked at login', async () => {
    const server = await db.serve(withOptions({}));
    const json = { name: 'new', password: 'pässwörd' };
    expect(await (await server.fetch('/api/register', { json: { ...json, hash: HASH } })).text()).toBe('pässwörd');
    const stored = Buffer.from((await db.rows("SELECT hash FROM member WHERE name = 'new'"))[0]?.[0] ?? '', 'base64');
    expect(stored.subarray(16)).toEqual(pbkdf2Sync('pässwörd', stored.subarray(0, 16), 600_000, 32, 'sha256'));
    expect(await whoIs(server, cookieFrom(await server.fetch('/api/enter', { json })))).toEqual({
      user_id: '7',
      user_name: 'new',
    });
    expect((await server.fetch('/api/register', { json: { ...json, password: '' } })).status).toBe(400);
    await server.fetch('/api/register', { json: { name: 'none', password: null, hash: HASH } });
    expect(await db.rows("SELECT hash FROM member WHERE name = 'none'")).toEqual([[null]]);
  });

  test('admits only its password, and the commands hear of each check', async () => {
    const server = await db.serve(withOptions(audited));
    const enter = async (name: string, password: string | null) => {
      const response = await server.fetch('/api/enter', { json: { name, password } });
      return [response.status, response.headers.has('set-cookie'), ...(await audit())];
    };
    expect(await enter('old', PASSWORD)).toEqual([200, true, 'passed Cookies']);
    expect(await enter('old', 'wrong')).toEqual([404, false, 'failed Cookies 7 old']);
    expect(await enter('old', null)).toEqual([404, false, 'failed Cookies 7 old']);
    expect(await enter('social', '')).toEqual([404, false, 'failed Cookies 7 social']);
    expect(await enter('nobody', PASSWORD)).toEqual([401, false]);
  });
});

test('the first row’s status decides, its body is the answer, and the other columns are claims', async () => {
  const server = await db.serve(withOptions({}));
  const admitted = await server.fetch('/api/flag', { json: { ok: true } });
  expect([admitted.headers.get('content-type'), await admitted.text()]).toEqual([
    expect.stringContaining('application/json'),
    '{"hi":1}',
  ]);
  expect(await whoIs(server, cookieFrom(admitted))).toEqual({ vip: 'true', tags: ['a "b"'], nothing: null });
  const outcome = async (path: string, json: object) => {
    const response = await server.fetch(`/api/${path}`, { json });
    return [response.status, response.headers.has('set-cookie')];
  };
  expect(await outcome('flag', { ok: false })).toEqual([401, false]);
  expect(await outcome('flag', { ok: null })).toEqual([401, false]);
  for (const code of [200, 202, 403]) expect(await outcome('code', { code, text: null })).toEqual([code, code === 200]);
  expect(await (await server.fetch('/api/code', { json: { code: 423, text: '"locked"' } })).text()).toBe('"locked"');
  expect(await outcome('record', { name: 'ann' })).toEqual([200, true]);
  expect(await outcome('record', { name: 'nobody' })).toEqual([401, false]);
  expect(await outcome('wordy', {})).toEqual([500, false]);
  expect(await outcome('huge', {})).toEqual([500, false]);
  expect(server.logged.join()).toMatch(/must be a boolean.*do not fit in a cookie/s);
});

test('a login or a hash that cannot be safe is reported, and not served', async () => {
  const server = await db.serve(withOptions({}));
  const reasons = {
    unchecked: "no parameter's name contains “pass”",
    scalar: 'must return one set of named columns',
    misspelt: 'names _pasword',
  };
  for (const [name, reason] of Object.entries(reasons)) {
    expect(server.logged.find((line) => line.includes(`public.${name}`))).toContain(reason);
    expect((await server.fetch(`/api/${name}`, { json: {} })).ok).toBe(false);
  }
});

test('a login runs every time, even if it says @cached', async () => {
  const server = await db.serve({ ...withOptions({}), CacheOptions: { Enabled: true } });
  for (const _time of [1, 2]) expect((await server.fetch('/api/kept', { json: {} })).status).toBe(200);
  expect(await audit()).toEqual(['ran', 'ran']);
});

test('columns, claims, the password and the paths take other names', async () => {
  const options = {
    ...audited,
    StatusColumnName: 'ok',
    SchemeColumnName: 'way',
    BodyColumnName: 'note',
    ResponseTypeColumnName: 'mime',
    HashColumnName: 'digest',
    PasswordParameterNameContains: 'SECRET',
    DefaultUserIdClaimType: 'uid',
    DefaultNameClaimType: 'nick',
    DefaultRoleClaimType: 'groups',
    LoginPath: '/in',
    LogoutPath: '/out',
  };
  const server = await db.serve(withOptions(options, { CookieAuth: true, Schemes: { other: { Type: 'Cookies' } } }));
  await server.fetch('/in', { json: { secret: 'wrong' } });
  const response = await server.fetch('/in', { json: { secret: PASSWORD } });
  expect(await audit()).toEqual(['failed other 5 eve', 'passed other']);
  expect([response.headers.get('content-type'), await response.text()]).toEqual(['text/plain', 'hello']);
  const headers = cookieFrom(response);
  expect(await whoIs(server, headers)).toEqual({ uid: '5', nick: 'eve', groups: ['admin'] });
  expect(await whoIs(server, headers, '/api/admins')).toBe(1);
  expect(cookieFrom(await server.fetch('/out', { method: 'POST', headers })).cookie).toContain('dbedit.other=');
});

test('SerializeAuthEndpointsResponse answers with the row, but never with the hash', async () => {
  const server = await db.serve(withOptions({ SerializeAuthEndpointsResponse: true }));
  expect(await (await logIn(server, 'ann')).text()).toBe(
    '{"scheme":null,"userId":9007199254740993,"userName":"ann","userRoles":["admin","staff"]}',
  );
  const entered = await server.fetch('/api/enter', { json: { name: 'old', password: PASSWORD } });
  expect(await entered.json()).toEqual({ userId: 7, userName: 'old' });
  expect(await (await server.fetch('/api/flag', { json: { ok: true } })).text()).toBe('{"hi":1}');
});
