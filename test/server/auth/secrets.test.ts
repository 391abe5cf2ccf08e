import { expect, test } from 'vitest';
import { basic, routine, useDatabase, withOptions } from './fixture.ts';

const failing = (name: string, ...comment: string[]) =>
  routine(`${name}(_word text)`, 'TABLE (user_id int)', 'SELECT _word::int', 'HTTP POST', ...comment);

const db = useDatabase(`
  ${failing('plain')}
  ${failing('quiet', '@sensitive')}
  ${failing('enter', '@login')}
  ${failing('challenged', '@challenge_command SELECT $2::text::int AS user_id')}
  ${routine('store(_word text, _kept text)', 'int', 'SELECT _word::int', 'HTTP POST', '@param _kept is hash of _word')}
  ${routine('named(_password text)', 'int', 'SELECT _password::int', 'HTTP POST')}
  ${routine('renamed(_a text)', 'int', 'SELECT _a::int', 'HTTP POST', '@param _a password')}
  ${routine('document(_data json, _other json)', 'int', 'SELECT 1', 'HTTP POST')}
  CREATE TYPE person AS (name text, password text);
  ${routine('composite(_who person)', 'int', 'SELECT _who.password::int', 'HTTP POST')}
  CREATE FUNCTION mistaken(_word text) RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN absent; END';
  COMMENT ON FUNCTION mistaken IS 'HTTP POST\n@sensitive';
  ${['store', 'enter', 'challenged'].map((name) => routine(`to_${name}(_word text)`, 'void', '', 'HTTP POST', `@proxy /api/${name}`)).join('')}`);

test.each([
  [true, ['plain']],
  [false, ['plain', 'enter']],
])('with ObfuscateAuthParameterLogValues %s, the log has the values of %j alone', async (obfuscate, expected) => {
  const { Auth, NpgsqlRest } = withOptions({ ObfuscateAuthParameterLogValues: obfuscate });
  const server = await db.serve({ Auth, NpgsqlRest: { ...NpgsqlRest, LogCommands: true, LogCommandParameters: true } });
  const names = ['plain', 'quiet', 'enter', 'challenged', 'store'];
  for (const name of names) {
    const response = await server.fetch(`/api/${name}`, {
      json: { word: `word-${name}` },
      headers: basic('a', `word-${name}`),
    });
    expect([response.status, await response.text()]).toEqual([500, expect.not.stringContaining('word-')]);
  }
  expect(names.filter((name) => server.logged.join().includes(`word-${name}`))).toEqual(expected);
});

test('a password to be hashed is not taken over plain HTTP', async () => {
  const server = await db.serve({ ForwardedHeaders: { Enabled: true } });
  const response = await server.fetch('/api/store', { json: { word: '1' }, headers: { 'x-forwarded-proto': 'http' } });
  expect(await response.json()).toMatchObject({ status: 403, detail: expect.stringContaining('HTTPS') });
});

test.each(['store', 'enter', 'challenged'])('nor is a password by way of an internal call to %s', async (name) => {
  const server = await db.serve({
    Auth: { CookieAuth: true },
    ForwardedHeaders: { Enabled: true },
    NpgsqlRest: { ProxyOptions: { Enabled: true } },
  });
  const statusOver = async (protocol: string) => {
    const headers = { ...basic('a', '1'), 'x-forwarded-proto': protocol };
    return (await server.fetch(`/api/to-${name}`, { json: { word: '1' }, headers })).status;
  };
  expect([await statusOver('http'), await statusOver('https')]).toEqual([403, 200]);
});

test('a value that is named like a secret is in no command and no message of the log', async () => {
  const server = await db.serve({ NpgsqlRest: { LogCommands: true, LogCommandParameters: true } });
  const password = 'hunter2';
  await server.fetch('/api/named', { json: { password } });
  await server.fetch('/api/renamed', { json: { password } });
  await server.fetch('/api/composite', { json: { who: { password } } });
  await server.fetch('/api/document', { json: { data: { user: { password } }, other: { colour: 'red' } } });
  expect(server.logged.filter((line) => line.endsWith('failed with 22P02.'))).toHaveLength(3);
  expect(server.logged.join()).toContain('red');
  expect(server.logged.join()).not.toContain(password);
});

test('a mistake in a sensitive routine’s SQL is logged in full', async () => {
  const server = await db.serve({});
  await server.fetch('/api/mistaken', { json: { word: 'x' } });
  expect(server.logged).toContain('error: function public.mistaken failed with 42703: column "absent" does not exist');
});
