import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { settingsSchema } from '../../../server/settings/schema.ts';
import { generateFiles } from '../../../server/sql-comments/files.ts';
import { generate } from '../../../server/sql-comments/generate.ts';
import { dbeditTarget } from '../../../server/sql-comments/targets.ts';
import { folderWith } from '../../scripts/folder.ts';
import { dbedit } from '../../support/cli.ts';
import { createDatabase } from '../../support/databases.ts';
import { startServer } from '../../support/server.ts';
import { PATHS, TYPES } from './shop.ts';

test('writes the blocks and both files, and a second run writes nothing', async () => {
  const cwd = folderWith({ 'types.sql': TYPES, 'paths.sql': PATHS });
  const command = ['openapi', 'types.sql', 'paths.sql', './types.sql', '--out', 'new/out'];
  const files = ['types.sql', 'paths.sql', 'new/out/openapi.json', 'new/out/rewrites.conf'].map((f) => join(cwd, f));
  expect((await dbedit(command, { cwd })).status).toBe(0);
  expect(files.map((file) => readFileSync(file, 'utf8'))).toEqual([
    expect.stringContaining('CREATE TYPE shop.item AS ('),
    expect.stringContaining('RETURNS SETOF shop.item\n'),
    expect.stringContaining('"operationId": "shop.list_items"'),
    expect.stringContaining('rewrite ^/shelves/([^/]+)/items/?$ /rpc/list_items?shelf-name=$1 break;'),
  ]);
  const stamps = () => files.map((file) => statSync(file, { bigint: true }).mtimeNs);
  const before = stamps();
  expect(await dbedit(command, { cwd })).toEqual({ status: 0, stdout: '', stderr: 'Everything is up to date.\n' });
  expect(stamps()).toEqual(before);
});

test.each([
  ['bad YAML', ['bad.sql'], /^bad\.sql:3: The YAML cannot be read/],
  ['a missing file', ['none.sql'], /none\.sql cannot be read/],
  ['an output folder that is a file', ['--out', 'bad.sql'], /bad\.sql.openapi\.json cannot be written/],
])('%s leaves every file as it was', async (_name, more, message) => {
  const cwd = folderWith({ 'types.sql': TYPES, 'bad.sql': '/** openapi:paths\n/a:\n  get: a: b\n*/' });
  expect(await dbedit(['openapi', 'types.sql', ...more], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(cwd)).toEqual(['bad.sql', 'types.sql']);
  expect(readFileSync(join(cwd, 'types.sql'), 'utf8')).toBe(TYPES);
});

test.each<[string, (text: string) => Buffer]>([
  ['CRLF and a byte order mark', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('keeps %s', (_name, encode) => {
  const folder = folderWith({});
  const path = join(folder, 'shop.sql');
  writeFileSync(path, encode(TYPES + PATHS));
  generateFiles([path], folder);
  expect(readFileSync(path)).toEqual(encode(generate([{ path, text: TYPES + PATHS }]).texts.join('')));
  expect(generateFiles([path], folder).changed).toEqual([]);
});

test('--target dbedit leads to the paths that the server has under --config', async () => {
  const settings = { NpgsqlRest: { UrlPathPrefix: '/v2' } };
  const sql = TYPES + PATHS.replaceAll('shelf-name', 'shelf_name');
  const cwd = folderWith({ 'shop.sql': sql, 'settings.json': JSON.stringify(settings) });
  const command = ['openapi', 'shop.sql', '--config', 'settings.json'];
  expect((await dbedit(command, { cwd })).status).toBe(2);
  expect((await dbedit([...command, '--target', 'dbedit'], { cwd })).stderr).not.toContain('Warning');
  const [, pattern = '', to = ''] =
    /^rewrite (\S+) (\S+)/m.exec(readFileSync(join(cwd, 'rewrites.conf'), 'utf8')) ?? [];
  const db = await createDatabase('postgres');
  onTestFinished(() => db.drop());
  await db.run(readFileSync(join(cwd, 'shop.sql'), 'utf8'));
  const server = await startServer({ db: db.url, settings });
  onTestFinished(() => server.close());
  const response = await server.fetch('/shelves/top/items'.replace(new RegExp(pattern), to));
  expect(await response.text()).toBe('[{"id":9007199254740993,"name":"top desc","price":1.50,"tags":["é"]}]');
});

test('--target dbedit warns of a request that the server would not take', () => {
  const target = dbeditTarget(settingsSchema.parse({}));
  const warningsOf = (text: string) => generate([{ path: 'a.sql', text: TYPES + text }], target).warnings;
  expect(warningsOf(PATHS.replace('name: direction', 'name: sort_by'))).toEqual([
    expect.stringContaining('a.sql:32: dbedit serve knows sort_by as sortBy'),
  ]);
  const body = 'post:\n    requestBody: { content: { application/json: { schema: { properties: { a: {} } } } } }';
  expect(warningsOf(PATHS.replace('get:', body))).toEqual([expect.stringContaining('a body or a query, not both')]);
});
