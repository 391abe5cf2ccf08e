import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import type { Profile, Secrets } from '../../../common/connection.ts';
import { freePort } from '../../../scripts/servers/ports.ts';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { folderWith } from '../../scripts/folder.ts';
import { startEngine } from '../../support/engine.ts';
import { attempt, shopProfile } from '../network/attempt.ts';
import { SERVER_ENGINES, startShop } from '../network/servers.ts';

const { api, close } = startEngine();
afterAll(close);

describe.each(SERVER_ENGINES)('%s', (engine) => {
  let server: PrivateServer;
  beforeAll(async () => {
    server = await startShop(engine);
  });
  afterAll(() => server.stop());
  const tried = (more: Partial<Profile>, secrets?: Secrets) =>
    attempt(api, shopProfile(engine, server.port, more), secrets);

  test('connects with the right password, by port or by socket', async () => {
    expect(await tried({})).toBe('connected');
    expect(await tried({ host: ' localhost ' })).toBe('connected');
    const socket = engine === 'postgres' ? server.directory : join(server.directory, 'mariadb.sock');
    expect(await tried({ host: socket })).toBe('connected');
  });

  test('names a wrong or missing password, and a wrong user', async () => {
    expect(await tried({}, { password: 'letmein' })).toMatch('password: The password for “ann” is wrong');
    expect(await tried({}, {})).toBe('password: “ann” needs a password.');
    expect(await tried({ user: 'nobody' })).toMatch(/^password: .*no such user/);
  });

  test('names a wrong database', async () => {
    expect(await tried({ database: 'shpo' })).toMatch('database: The database “shpo” does not exist');
  });

  test('names a wrong port and a wrong host', async () => {
    expect(await tried({ port: await freePort() })).toMatch(/^host: .* was refused/);
    expect(await tried({ host: 'db.invalid' })).toMatch('host: The host “db.invalid” was not found');
    expect(await tried({ host: '127.0.0.1:1' })).toMatch('Put the port into its own field');
  });

  test('names a server without TLS', async () => {
    expect(await tried({ tls: { mode: 'verify' } })).toMatch(/^tls: .* does not offer TLS/);
    expect(await tried({ tls: { mode: 'no-verify' } })).toMatch(/^tls: .* does not offer TLS/);
  });

  test('is named as the wrong engine', async () => {
    const other = engine === 'postgres' ? 'mysql' : 'postgres';
    const outcomes = await Promise.all([tried({ engine: other }), tried({ engine: other, tls: { mode: 'verify' } })]);
    for (const outcome of outcomes) expect(outcome).toMatch(/^host: .* Check your network, the port and the engine/);
  });
});

test('a web server is named as the wrong engine', async () => {
  const web = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void web.close());
  await once(web, 'listening');
  const { port } = web.address() as AddressInfo;
  expect(await attempt(api, shopProfile('postgres', port))).toMatch(/^host: .* does not answer as a PostgreSQL/);
});

test('names a file that is missing or is no database, and creates none', async () => {
  const folder = folderWith({ 'notes.db': 'These are notes, and long enough to be looked at.' });
  const tried = (name: string) => attempt(api, { id: 'f', name, engine: 'sqlite', file: join(folder, name) });
  expect(await tried('shpo.db')).toMatch(/^file: .*shpo.db does not exist/);
  expect(await tried('notes.db')).toMatch(/^file: .*notes.db.* not a SQLite database/);
  expect(await tried('.')).toMatch(/^file: .* is not a file/);
  expect(readdirSync(folder)).toEqual(['notes.db']);
});

test('names an engine that it lacks', async () => {
  expect(await attempt(api, shopProfile('oracle', 1))).toMatch('invalid: This version cannot open “oracle”');
});
