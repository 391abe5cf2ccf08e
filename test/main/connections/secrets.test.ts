import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import type { Api } from '../../../common/api.ts';
import type { EngineHost } from '../../../main/engine.ts';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { keychain } from '../../fixtures/index.ts';
import { folderWith } from '../../scripts/folder.ts';
import { startEngine } from '../../support/engine.ts';
import { attempt, shopProfile } from '../network/attempt.ts';
import { PASSWORD, startShop } from '../network/servers.ts';

let server: PrivateServer;
beforeAll(async () => {
  server = await startShop('postgres');
});
afterAll(() => server.stop());

const secrets = { password: PASSWORD };
/** This server by its other name takes the password too, so being asked for one shows that none was sent. */
const ELSEWHERE = { host: 'localhost' };
const NOT_SENT = '“ann” needs a password.';
const shop = (more = {}) => shopProfile('postgres', server.port, more);

function started(home: string, options: Partial<EngineHost> = { keychain }) {
  const engine = startEngine({ home, ...options });
  onTestFinished(engine.close);
  return engine.api;
}

function opening(api: Api, connection = 'shop') {
  return api('catalog.read', { connection }).then(
    () => 'connected',
    (error) => error.message,
  );
}

async function remembered() {
  const home = folderWith({});
  const api = started(home);
  await api('connections.save', { profile: shop(), secrets, remember: true });
  return { home, api };
}

function everythingIn(home: string) {
  const files = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map((file) => readFileSync(join(file.parentPath, file.name), 'utf8')).join();
}

test('a remembered password reaches the disk only through the keychain, and never the window', async () => {
  const { home } = await remembered();
  expect(everythingIn(home)).not.toContain('hunter2');
  expect(await opening(started(home))).toBe('connected');
  expect(await started(home)('connections.list', {})).toEqual([shop()]);
});

test.each([
  ['is not to be remembered', false, keychain],
  ['has no keychain', true, undefined],
  ['has a keychain that is unavailable', true, { ...keychain, available: () => false }],
])('a password that %s lasts as long as the process', async (_kind, remember, given) => {
  const home = folderWith({});
  const api = started(home, { keychain: given });
  await api('connections.save', { profile: shop(), secrets, remember });
  expect(await opening(api)).toBe('connected');
  expect(everythingIn(home)).not.toMatch(/hunter2|sealed/);
});

test('a password on the command line is used, and not stored or handed to the window', async () => {
  const home = folderWith({});
  const api = started(home, { keychain, target: `postgres://ann:${PASSWORD}@127.0.0.1:${server.port}/shop` });
  const start = await api('window.start', {});
  expect(await opening(api, start.launch && 'connection' in start.launch ? start.launch.connection.id : '')).toBe(
    'connected',
  );
  expect(everythingIn(home) + JSON.stringify(start)).not.toMatch(/hunter2|sealed/);
  expect(await api('connections.list', {})).toMatchObject([{ name: 'shop' }]);
});

test('a blank password keeps the stored one, also in a host without a keychain', async () => {
  const { home } = await remembered();
  await started(home)('connections.save', { profile: shop({ database: 'postgres' }), secrets: {}, remember: true });
  await started(home, {})('connections.save', { profile: shop({ color: 'red' }), secrets: {}, remember: false });
  expect(await opening(started(home))).toBe('connected');
});

test('turning “remember” off forgets it', async () => {
  const { home, api } = await remembered();
  await api('connections.save', { profile: shop(), secrets: {}, remember: false });
  expect(await opening(started(home))).toBe(NOT_SENT);
});

test('a password does not follow a profile to another host or user', async () => {
  const { home, api } = await remembered();
  expect(await attempt(api, shop({ user: 'nobody' }), {})).toBe('password: “nobody” needs a password.');
  expect(await attempt(api, shop(ELSEWHERE), {})).toBe(`password: ${NOT_SENT}`);
  await api('connections.save', { profile: shop(ELSEWHERE), secrets: {}, remember: true });
  expect([await opening(api), await opening(started(home))]).toEqual([NOT_SENT, NOT_SENT]);
});

test('nor when the form left a file name in the profile', async () => {
  const api = started(folderWith({}));
  await api('connections.save', { profile: shop({ file: '' }), secrets, remember: true });
  expect(await attempt(api, shop({ ...ELSEWHERE, file: '' }), {})).toBe(`password: ${NOT_SENT}`);
});

test('nor when the file is changed from outside', async () => {
  const { home, api } = await remembered();
  const path = join(home, 'connections.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace('127.0.0.1', ELSEWHERE.host));
  expect([await opening(api), await opening(started(home))]).toEqual([NOT_SENT, NOT_SENT]);
});

test('a profile that is edited or removed while it connects stays so', async () => {
  const { api } = await remembered();
  await Promise.all([opening(api), api('connections.save', { profile: shop(ELSEWHERE), secrets, remember: true })]);
  expect(await api('connections.list', {})).toEqual([shop(ELSEWHERE)]);
  await Promise.all([opening(api), api('connections.remove', { connection: 'shop' })]);
  expect(await api('connections.list', {})).toEqual([]);
});
