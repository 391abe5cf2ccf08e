import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { FILES_PROFILE } from '../../../common/connection.ts';
import { startEngine } from '../../support/engine.ts';

const { api, home, close } = startEngine();
const connection = FILES_PROFILE.id;
afterAll(close);

test('the files connection is always there, and is never saved', async () => {
  expect((await api('catalog.read', { connection })).objects).toEqual([]);
  const saving = api('connections.save', { profile: FILES_PROFILE, secrets: {}, remember: false });
  await expect(saving).rejects.toThrow('is built in');
  expect(await api('connections.list', {})).toEqual([]);
  expect((await api('window.start', {})).engines.map(({ id }) => id)).not.toContain('files');
});

test('what needs SQL is refused', async () => {
  const sql = { task: 't', source: { kind: 'sql', sql: 'SELECT 1' }, criteria: null, mayWrite: false } as const;
  await expect(api('rows.open', { connection, ...sql })).rejects.toThrow('needs a SQL database');
  await expect(api('framework.install', { connection })).rejects.toThrow('needs a SQL database');
  await expect(api('log.read', { connection })).rejects.toThrow('needs a SQL database');
});

test('a workbook finds it under any id, and cannot take its id', async () => {
  const path = join(home, 'book.dbedit');
  const connections = [
    { ...FILES_PROFILE, id: 'other', name: 'Renamed' },
    { id: 'files', name: 'Impostor', engine: 'sqlite', file: join(home, 'x.db') },
  ];
  await api('workbook.write', { path, workbook: { connections, sheets: [], activeSheet: null }, overwrite: true });
  const [files, impostor] = (await api('workbook.read', { path })).workbook.connections;
  expect(files).toEqual(FILES_PROFILE);
  expect(impostor).toMatchObject({ name: 'Impostor', id: expect.not.stringMatching(/^files$/) });
});
