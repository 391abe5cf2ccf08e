import { afterAll, beforeAll, expect, test } from 'vitest';
import { forward, serve } from '../main/odata/support.ts';
import { type Cap, startCap } from '../support/cap.ts';
import { dbedit, dbeditJson } from '../support/cli.ts';

let cap: Cap;

beforeAll(async () => {
  cap = await startCap();
  await cap.send('POST', 'Products', { ID: 1, name: 'Tea', price: '1.50' });
}, 60_000);
afterAll(() => cap.stop());

test('lists, describes and queries a service', async () => {
  expect(await dbeditJson(['list', cap.url])).toContainEqual({
    schema: null,
    name: 'Products',
    type: 'table',
    label: 'Products',
  });
  const { columns, save } = await dbeditJson(['describe', `odata+${cap.url}`, 'products']);
  expect(columns[2]).toMatchObject({
    name: 'price',
    type: 'Edm.Decimal(10,2)',
    nullable: true,
    readOnly: false,
    key: false,
  });
  expect(save).toMatchObject({ mode: 'table', target: { name: 'Products' }, update: true, reason: null });
  const { stdout } = await dbedit(['query', cap.url, 'cheaperThan', '--param', 'limit=2', '--format', 'csv']);
  expect(stdout).toMatch(/^ID,name,price,stock,code,changed\n1,Tea,1.50,5,,/);
}, 30_000);

test('applies changes, previews them, and reports a conflict', async () => {
  const input =
    '{"update": [{"row": {"ID": 1, "stock": 5}, "set": {"stock": 6}}], "insert": [{"set": {"ID": 2, "name": "Jam", "price": 99999999.99}}]}';
  const apply = ['apply', cap.url, 'Products', '-'];
  expect((await dbedit([...apply, '--dry-run'], { input })).stdout).toMatch(
    /PATCH Products\(1\)\nIf-Match: .*\n{"stock":6}/,
  );
  expect(await dbeditJson(apply, { input })).toEqual({ inserted: 1, updated: 1, deleted: 0 });
  expect(await cap.send('GET', 'Products(2)')).toMatchObject({ price: '99999999.99' });
  expect(await dbedit(apply, { input })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('stock was “5” and is now “6”'),
  });
}, 30_000);

test('takes a password from the environment, and refuses what needs SQL', async () => {
  const vault = cap.vault.replace('//', '//ann@');
  expect(await dbedit(['list', vault])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('DBEDIT_PASSWORD'),
  });
  expect(await dbeditJson(['query', vault, 'Secrets'], { env: { DBEDIT_PASSWORD: 'p@ss-wörd' } })).toEqual({
    columns: ['ID', 'text'],
    rows: [],
  });
  expect(await dbedit(['framework', 'install', cap.url])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs a SQL database'),
  });
}, 30_000);

test('takes a bearer token from the environment', async () => {
  const { origin } = await serve((request) =>
    request.headers.authorization === 'Bearer t0ken' ? forward(cap.url, request) : { status: 401 },
  );
  const query = ['query', `${origin}/odata/v4/shop/`, 'greet', '--param', 'name=Ann'];
  expect(await dbedit(query)).toMatchObject({ status: 1, stderr: expect.stringContaining('DBEDIT_TOKEN') });
  expect((await dbeditJson(query, { env: { DBEDIT_TOKEN: 't0ken' } })).rows).toEqual([['Hello, Ann']]);
}, 30_000);
