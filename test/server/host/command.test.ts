import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../../scripts/servers/postgres.ts';
import { verifyPassword } from '../../../server/auth/passwords.ts';
import { folderWith } from '../../scripts/folder.ts';
import { type CommandOptions, dbedit, startDbedit } from '../../support/cli.ts';
import { routine, useDatabase } from '../auth/fixture.ts';
import { send } from './client.ts';

const db = useDatabase(`
  ${routine('hello()', 'text', "SELECT 'hello'", 'HTTP GET')}
  ${routine('held()', 'text', "SELECT pg_advisory_xact_lock(1); SELECT 'finished'", 'HTTP GET')}`);

async function started(args: string[], options?: CommandOptions) {
  const command = startDbedit(['serve', '--port', '0', ...args], options);
  await expect.poll(() => command.output).toMatchObject({ stdout: expect.stringContaining('\n') });
  return { ...command, url: command.output.stdout.trim() };
}

/** A request that waits in the database until it is let go. */
async function heldRequest(url: string) {
  const holder = new pg.Client(db.url());
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query('SELECT pg_advisory_lock(1)');
  const answer = fetch(`${url}/api/held`).then(
    (response) => response.text(),
    () => 'cut off',
  );
  const waiting =
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
  await expect.poll(() => db.rows(waiting)).toEqual([['1']]);
  return { answer, letGo: () => holder.query('SELECT pg_advisory_unlock(1)') };
}

test('SIGTERM finishes the requests under way, and takes no more', async () => {
  const { url, child, ended } = await started([db.url()]);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  const { answer, letGo } = await heldRequest(url);
  child.kill('SIGTERM');
  await expect.poll(() => send(url).catch((error) => error.code)).toBe('ECONNREFUSED');
  await letGo();
  expect(await answer).toBe('finished');
  expect(await ended).toMatchObject({ status: 0, stdout: `${url}\n` });
});

test('SIGTERM waits no longer than ShutdownTimeout', async () => {
  const cwd = folderWith({ 'appsettings.json': '{"ShutdownTimeout": "100ms"}' });
  const { url, child, ended } = await started([db.url()], { cwd });
  const { answer } = await heldRequest(url);
  child.kill('SIGTERM');
  expect(await answer).toBe('cut off');
  expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining('were cut off') });
});

test('--config takes a file as Windows saves it, starts its paths there, and never serves it', async () => {
  const folder = folderWith({ 'index.html': 'home' });
  const settings =
    '\uFEFF{\r\n// Ours\r\n"ConnectionStrings": {"Default": "{DB}"},\r\n"StaticFiles": {"Enabled": true, "RootPath": "."}}';
  writeFileSync(join(folder, 'site.json'), settings, 'utf16le');
  const { url } = await started(['--config', join(folder, 'site.json')], { env: { DB: db.url() } });
  expect([(await send(url)).body, (await send(`${url}/api/hello`)).body]).toEqual(['home', 'hello']);
  expect((await send(`${url}/site.json`)).status).toBe(404);

  const second = await dbedit(['serve', db.url(), '--port', new URL(url).port]);
  expect(second).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('is in use') });
});

test('the database’s password comes from DBEDIT_PASSWORD, and is never printed', async () => {
  const postgres = await startPostgres({
    hba: 'host all postgres 127.0.0.1/32 trust\nhost all ann 127.0.0.1/32 scram-sha-256\n',
  });
  onTestFinished(() => postgres.stop());
  const admin = new pg.Client(postgres.url);
  await admin.connect();
  await admin.query("CREATE ROLE ann LOGIN PASSWORD 'open-sesame'").finally(() => admin.end());
  const url = postgres.url.replace('postgres@', 'ann@');
  expect(await dbedit(['serve', url])).toMatchObject({ status: 1, stderr: expect.stringContaining('DBEDIT_PASSWORD') });
  const refused = await dbedit(['serve', url], { env: { DBEDIT_PASSWORD: 'not-the-one' } });
  expect(refused).toMatchObject({ status: 1, stderr: expect.not.stringContaining('not-the-one') });
  expect((await started([url], { env: { DBEDIT_PASSWORD: 'open-sesame' } })).url).toMatch(/^http:/);
});

test.each([
  [[], {}, 2, 'Name a database'],
  [['--config', 'none.json'], {}, 1, 'none.json cannot be read'],
  [
    ['x.db'],
    { 'appsettings.json': '{"Cors": {"Enabled": 2}}' },
    1,
    'appsettings.json: Cors.Enabled must be true or false.',
  ],
  [['--hash'], {}, 2, 'The password is empty'],
])('serve %j beside %j fails', async (args, files, status, message) => {
  const result = await dbedit(['serve', ...args], { cwd: folderWith(files) });
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
});

test('--hash prints the hash of the password on standard input', async () => {
  const { stdout } = await dbedit(['serve', '--hash'], { input: 'pass wörd\r\n' });
  expect(await verifyPassword(stdout, 'pass wörd')).toBe(true);
});
