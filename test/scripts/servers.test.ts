import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { mariaDbAccepts, startMariaDb } from '../../scripts/servers/mariadb.ts';
import { postgresAccepts, startPostgres } from '../../scripts/servers/postgres.ts';
import { folderWith } from './folder.ts';

function certificateFiles(): { 'tls.crt': string; 'tls.key': string } {
  const cwd = folderWith({});
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out crt';
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'pipe' });
  return { 'tls.crt': readFileSync(join(cwd, 'crt'), 'utf8'), 'tls.key': readFileSync(join(cwd, 'key'), 'utf8') };
}

test('a private PostgreSQL takes settings, login rules and files, and leaves nothing behind', async () => {
  const files = certificateFiles();
  const server = await startPostgres({
    settings: { ssl: 'on', ssl_cert_file: 'tls.crt', ssl_key_file: 'tls.key' },
    hba: 'hostssl all all 127.0.0.1/32 trust\n',
    files,
  });
  onTestFinished(server.stop);
  expect(statSync(join(server.directory, 'tls.key')).mode & 0o777).toBe(0o600);
  expect(await postgresAccepts(server.port)).toBe(false);

  const ssl = { ca: files['tls.crt'], checkServerIdentity: (): undefined => undefined };
  const client = new pg.Client({ connectionString: server.url, ssl });
  await client.connect();
  expect((await client.query("SELECT upper('é') AS letter")).rows).toEqual([{ letter: 'É' }]);
  await client.end();

  await server.stop();
  expect(existsSync(server.directory)).toBe(false);
});

test('a private MariaDB takes options and files, and leaves nothing behind', async () => {
  const files = certificateFiles();
  const server = await startMariaDb({
    args: ['--ssl-cert=tls.crt', '--ssl-key=tls.key', '--require-secure-transport=ON'],
    files,
  });
  onTestFinished(server.stop);
  expect(await mariaDbAccepts(server.port)).toBe(false);

  const connection = await createConnection({ uri: server.url, ssl: { ca: files['tls.crt'] } });
  const [rows] = await connection.query('SELECT @@character_set_server AS charset');
  expect(rows).toEqual([{ charset: 'utf8mb4' }]);
  await connection.end();

  await server.stop();
  expect(existsSync(server.directory)).toBe(false);
});

test("a server that cannot start fails with the server's own words", async () => {
  await expect(startPostgres({ settings: { no_such_setting: '1' } })).rejects.toThrow(
    /did not start.*no_such_setting/s,
  );
});
