import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { EngineHost } from '../../main/engine.ts';
import { fixture } from '../fixtures/index.ts';
import { folderWith } from '../scripts/folder.ts';
import { startEngine } from '../support/engine.ts';
import { edits, valuesOf, windowOf } from './workbook/records.ts';

function started(options: Partial<EngineHost> = {}) {
  const engine = startEngine(options);
  onTestFinished(engine.close);
  return engine;
}

test('refuses an input of the wrong shape, and names the field', async () => {
  const profile = { id: 'a', name: 'A', engine: 'postgres', port: 0 };
  await expect(started().api('connections.test', { profile, secrets: {} })).rejects.toThrow('port is not valid');
});

test('only the very first start opens the sample', async () => {
  const { api, home } = started();
  expect((await api('window.start', {})).launch).toMatchObject({ connection: { id: 'sample' }, object: 'customers' });
  expect((await api('catalog.read', { connection: 'sample' })).objects.map(({ name }) => name)).toContain('customers');
  expect((await api('window.start', {})).launch).toBeNull();
  expect((await started({ home }).api('window.start', {})).launch).toBeNull();
});

test('an export never replaces a database', async () => {
  const { api, home } = started();
  await api('window.start', {});
  const path = join(home, 'sample.db');
  await expect(api('report.write', { path, kind: 'xlsx', sheets: [] })).rejects.toThrow('is a database');
  const query = { source: { kind: 'object', schema: null, name: 'customers' } } as const;
  const saving = api('handlers.saveAs', { task: 't', connection: 'sample', query, target: '', path });
  await expect(saving).rejects.toThrow('is a database');
});

test('the sample survives being asked for twice at once', async () => {
  const { api, home } = started();
  await Promise.all([api('connections.sample', {}), api('connections.sample', {})]);
  expect(readdirSync(home)).toEqual(['sample.db']);
  expect(
    (await api('catalog.describe', { connection: 'sample', object: { schema: null, name: 'customers' } })).name,
  ).toBe('customers');
});

test('a copied home opens its own sample', async () => {
  const { api, home } = started();
  await api('connections.sample', {});
  await api('catalog.read', { connection: 'sample' });
  const copy = folderWith({});
  cpSync(home, copy, { recursive: true });
  expect((await started({ home: copy }).api('connections.sample', {})).connection.file).toBe(join(copy, 'sample.db'));
});

test('a mistyped target leaves no file and no saved connection', async () => {
  const target = join(folderWith({}), 'shpo.db');
  const { api } = started({ target });
  const { launch } = await api('window.start', {});
  const connection = launch && 'connection' in launch ? launch.connection.id : '';
  await expect(api('catalog.read', { connection })).rejects.toThrow('does not exist');
  expect([existsSync(target), await api('connections.list', {})]).toEqual([false, []]);
});

test('a URL of a saved place is opened with that connection’s safeguards', async () => {
  const { api } = started({ target: 'postgres://ann@DB.invalid/shop' });
  const profile = {
    id: 'live',
    name: 'Live',
    engine: 'postgres',
    host: 'db.invalid',
    port: 5432,
    user: 'ann',
    database: 'shop',
    readOnly: true,
  };
  await api('connections.save', { profile, secrets: {}, remember: false });
  expect((await api('window.start', {})).launch).toMatchObject({ connection: profile });
});

test('a workbook on the command line is handed to the window', async () => {
  expect((await started({ target: 'Shop.DBEDIT' }).api('window.start', {})).launch).toEqual({
    workbook: join(process.cwd(), 'Shop.DBEDIT'),
  });
});

test('the next start brings back the sheets, with connections that work', async () => {
  const home = folderWith({ 'a.db': '' });
  const first = started({ home, target: join(home, 'a.db') });
  const { lease } = await first.api('window.start', {});
  await first.api('journal.append', {
    lease,
    records: [windowOf(['t'], { file: join(home, 'a.db') }), edits('t', { 0: 'x' })],
  });
  await first.close();
  const { api } = started({ home });
  const { recovered, launch } = await api('window.start', {});
  expect([valuesOf(recovered), launch]).toEqual([{ t: ['x'] }, null]);
  expect((await api('catalog.read', { connection: 'c' })).objects).toEqual([]);
});

test('the edits in a copied workbook stay with the copied database', async () => {
  const folder = folderWith({ 'shop.dbedit': fixture('v1/shop.dbedit') });
  const { api } = started();
  const original = { id: 'local', name: 'shop.db', engine: 'sqlite', file: '/original/data/shop.db' };
  await api('connections.save', { profile: original, secrets: {}, remember: false });
  const read = async () => (await api('workbook.read', { path: join(folder, 'shop.dbedit') })).workbook;
  const { connections, sheets } = await read();
  const [copy = original] = connections;
  expect(copy.id).not.toBe('local');
  expect([copy.file, sheets.map((sheet) => sheet.connection)]).toEqual([
    join(folder, 'data', 'shop.db'),
    [copy.id, 'live'],
  ]);
  await api('connections.save', { profile: copy, secrets: {}, remember: false });
  expect((await read()).sheets[0]?.connection).toBe(copy.id);
});
