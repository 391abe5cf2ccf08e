import { expect, test } from 'vitest';
import { basic, routine, useDatabase, withOptions } from './fixture.ts';

const failing = (name: string, ...comment: string[]) =>
  routine(`${name}(_pin text)`, 'TABLE (user_id int)', 'SELECT _pin::int', 'HTTP POST', ...comment);

const db = useDatabase(`
  ${failing('plain')}
  ${failing('quiet', '@sensitive')}
  ${failing('enter', '@login')}
  ${failing('challenged', '@challenge_command SELECT $2::text::int AS user_id')}
  ${routine('store(_pin text, _kept text)', 'int', 'SELECT _pin::int', 'HTTP POST', '@param _kept is hash of _pin')}`);

test.each([
  [true, ['plain']],
  [false, ['plain', 'enter']],
])('with ObfuscateAuthParameterLogValues %s, the log has the values of %j alone', async (obfuscate, expected) => {
  const { Auth, NpgsqlRest } = withOptions({ ObfuscateAuthParameterLogValues: obfuscate });
  const server = await db.serve({ Auth, NpgsqlRest: { ...NpgsqlRest, LogCommands: true, LogCommandParameters: true } });
  const names = ['plain', 'quiet', 'enter', 'challenged', 'store'];
  for (const name of names) {
    const response = await server.fetch(`/api/${name}`, {
      json: { pin: `pin-${name}` },
      headers: basic('a', `pin-${name}`),
    });
    expect([response.status, await response.text()]).toEqual([500, expect.not.stringContaining('pin-')]);
  }
  expect(names.filter((name) => server.logged.join().includes(`pin-${name}`))).toEqual(expected);
});

test('a password to be hashed is not taken over plain HTTP', async () => {
  const server = await db.serve({ ForwardedHeaders: { Enabled: true } });
  const response = await server.fetch('/api/store', { json: { pin: '1' }, headers: { 'x-forwarded-proto': 'http' } });
  expect(await response.json()).toMatchObject({ status: 403, detail: expect.stringContaining('HTTPS') });
});
