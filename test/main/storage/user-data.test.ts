import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { settingsSchema } from '../../../common/settings.ts';
import { SavedConnections } from '../../../main/connections/saved.ts';
import { fixture, fixtureContent, keychain } from '../../fixtures/index.ts';
import { folderWith } from '../../scripts/folder.ts';
import { startEngine } from '../../support/engine.ts';

const profile = { id: 'a', name: 'A', engine: 'sqlite', file: '/a.db' };

/** With a sample in place, so that starting does not copy one. */
function engineWith(files: Record<string, string>) {
  const engine = startEngine({ home: folderWith({ 'sample.db': '', ...files }) });
  onTestFinished(engine.close);
  return engine;
}

test('version 1 of the settings opens whole', async () => {
  const { api } = engineWith({ 'settings.json': fixture('v1/settings.json') });
  expect(await api('window.start', {})).toMatchObject({ settings: fixtureContent('v1/settings.json'), notices: [] });
});

test('version 1 of the connections opens whole', () => {
  const saved = new SavedConnections(folderWith({ 'connections.json': fixture('v1/connections.json') }), keychain);
  const [{ sealed: _sealed, ...live }, local] = fixtureContent('v1/connections.json').connections;
  expect(saved.list()).toEqual([live, local]);
  expect(saved.secrets(live)).toEqual({ password: 'example', sshPassword: 'phrase' });
});

describe.each(['settings.json', 'connections.json'])('%s', (name) => {
  const good = fixture(`v1/${name}`);

  test.each([
    ['is cut short', good.slice(0, 90), 'is damaged'],
    ['is empty', '', 'is damaged'],
    ['is newer', good.replace('"version": 1', '"version": 2'), 'newer version'],
    ['is something else', 'null', 'is not a dbedit'],
    ['has a wrong value', good.replace(/"dark"|6432/, 'true'), 'is damaged at'],
  ])('that %s is reported and left untouched', async (_kind, text, message) => {
    const { api, home } = engineWith({ [name]: text });
    await api('settings.save', settingsSchema.parse({ theme: 'light' }));
    await api('connections.save', { profile, secrets: {}, remember: false });
    const { notices, settings } = await api('window.start', {});
    expect(notices).toMatchObject([{ code: 'file', message: expect.stringContaining(message) }]);
    expect([settings.theme, await api('connections.list', {})]).toEqual(['light', [profile]]);
    expect(readFileSync(join(home, name), 'utf8')).toBe(text);
  });
});

test('a repaired file is read without a restart', () => {
  const home = folderWith({ 'connections.json': '{' });
  const saved = new SavedConnections(home);
  expect(saved.list()).toEqual([]);
  writeFileSync(join(home, 'connections.json'), fixture('v1/connections.json'));
  expect([saved.list().length, saved.trouble]).toEqual([2, null]);
});

test('what could not be written is written with the next change', () => {
  const home = join(folderWith({ home: 'a file in the way' }), 'home');
  const saved = new SavedConnections(home);
  saved.put(profile, {});
  expect(saved.trouble?.message).toContain('cannot be written');
  rmSync(home);
  saved.put({ ...profile, id: 'b' }, {});
  expect(new SavedConnections(home).list().map(({ id }) => id)).toEqual(['b', 'a']);
  expect(statSync(join(home, 'connections.json')).mode & 0o777).toBe(0o600);
});

test('two processes keep each other’s connections', () => {
  const home = folderWith({});
  const [first, second] = [new SavedConnections(home), new SavedConnections(home)];
  first.put(profile, {});
  second.put({ ...profile, id: 'b' }, {});
  first.put({ ...profile, id: 'c' }, {});
  expect(second.list().map(({ id }) => id)).toEqual(['c', 'b', 'a']);
});
