import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { makeCertificates } from '../../main/network/certificates.ts';
import { PASSWORD, startShop } from '../../main/network/servers.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import { ask, fn } from './support.ts';

const { path, serverFiles, remove } = makeCertificates('IP:127.0.0.1');
let database: PrivateServer;
let server: TestServer;

beforeAll(async () => {
  database = await startShop('postgres', serverFiles);
  const client = new pg.Client(database.url);
  await client.connect();
  await client
    .query(`alter user tina connection limit 3;
      ${fn('get_pid() returns int', 'select pg_backend_pid() from pg_sleep(0.02)')}
      ${fn('get_rows() returns setof int', 'select generate_series(1, 200000)')}`)
    .finally(() => client.end());
  // This user gets in only over TLS, and with a password.
  const login = `Username=tina;Password=${PASSWORD};SSL Mode=VerifyFull;Root Certificate=${path('ca.pem')}`;
  server = await startServer({
    settings: { ConnectionStrings: { Default: `Host=127.0.0.1;Port=${database.port};Database=postgres;${login}` } },
  });
});

afterAll(async () => {
  await server?.close();
  await database?.stop();
  remove();
});

test('a long result streams over TLS', async () => {
  expect(await (await server.fetch('/api/get-rows')).json()).toHaveLength(200_000);
});

test('a database that allows fewer connections than the pool fails no request', async () => {
  const answers = await Promise.all(Array.from({ length: 30 }, () => ask(server, '/api/get-pid')));
  expect(answers.filter((answer) => !answer.startsWith('200'))).toEqual([]);
});

test('the server outlives a crash and restart of its database', async () => {
  const pid = Number(await (await server.fetch('/api/get-pid')).text());
  expect(pid).toBeGreaterThan(1);
  // When one of its processes dies, PostgreSQL ends all the others and recovers.
  process.kill(pid, 'SIGKILL');
  const many = () =>
    Promise.all(Array.from({ length: 5 }, async () => (await ask(server, '/api/get-pid')).slice(0, 3)));
  await expect.poll(many).toEqual(['200', '200', '200', '200', '200']);
});
