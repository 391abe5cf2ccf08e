import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DEFAULT } from '../../../common/values/value.ts';
import { type Cap, startCap } from '../../support/cap.ts';
import { startEngine } from '../../support/engine.ts';
import { clientOf, forward, insert, type Reply, remove, type Seen, serve, update } from './support.ts';

const { api, home, connect, close } = startEngine();
let cap: Cap;
let shop: ReturnType<typeof clientOf>;
let lastId = 0;

beforeAll(async () => {
  cap = await startCap();
  shop = clientOf(api, await connect(cap));
}, 60_000);
afterAll(() => Promise.all([close(), cap.stop()]));

async function product(values: object = {}): Promise<string> {
  const ID = ++lastId;
  await cap.send('POST', 'Products', { ID, name: 'Tea', price: '100.50', ...values });
  return String(ID);
}

/** The shop behind a server that sees each request. */
async function watched(answer: (request: Seen) => Promise<Reply | null> = (request) => forward(cap.url, request)) {
  const server = await serve(answer);
  return { ...server, ...clientOf(api, await connect({ url: `${server.origin}/odata/v4/shop` })) };
}

describe('reading', () => {
  test('lists entity sets and functions', async () => {
    const { objects } = await api('catalog.read', { connection: shop.connection });
    expect(objects.map(({ name, type }) => `${type} ${name}`)).toEqual([
      'function cheaperThan',
      'function greet',
      ...['Keyed', 'Kinds', 'Numbers', 'Orders', 'Products', 'Regions'].map((name) => `table ${name}`),
    ]);
  });

  test('describes keys, facets, restrictions and references', async () => {
    expect(await shop.describe('Products')).toMatchObject({
      key: ['ID'],
      can: { insert: true, update: true, delete: true },
      columns: [
        { name: 'ID', type: { kind: 'integer', max: '2147483647' }, canInsert: true, canUpdate: false },
        { name: 'name', label: 'Product name', nullable: false, type: { maxLength: 20 } },
        { name: 'price', nullable: true, type: { kind: 'decimal', precision: 10, scale: 2 } },
        { name: 'stock', default: '5' },
        { name: 'code', canInsert: true, canUpdate: false },
        { name: 'changed', generated: 'computed', canInsert: false, canUpdate: false },
      ],
    });
    expect((await shop.describe('Orders')).foreignKeys).toMatchObject([
      { columns: ['product_ID'], parent: { name: 'Products' }, parentColumns: ['ID'] },
    ]);
    expect((await shop.describe('Regions')).readOnlyReason).toBe('The service does not let you change these rows.');
  });

  test('follows next links, and no further ahead than the window takes', async () => {
    const numbers = Array.from({ length: 400 }, (_, n) => String(n));
    for (const part of [numbers.slice(0, 200), numbers.slice(200)])
      expect(await shop.save({ Numbers: part.map((n) => insert({ n })) })).toMatchObject({ inserted: 200 });
    const { open, load, seen } = await watched();
    const { task } = await open('Numbers');
    await shop.load('Regions');
    expect(seen.filter(({ url }) => url.includes('Numbers'))).toHaveLength(1);
    await api('task.cancel', { task });
    expect((await load('Numbers')).map(({ n }) => n)).toEqual(numbers);
    expect(seen.filter(({ url }) => url.includes('Numbers'))).toHaveLength(4);
  }, 30_000);

  test('calls functions with their parameters', async () => {
    const ID = await product({ price: '0.25' });
    expect(await shop.load('cheaperThan', [['limit', '0.3']])).toMatchObject([{ ID, price: '0.25' }]);
    expect(await shop.load('greet', [['name', "O'Hara & /é?"]])).toEqual([{ value: "Hello, O'Hara & /é?" }]);
    expect(await shop.load('greet')).toEqual([{ value: 'Hello, nobody' }]);
    await expect(shop.load('cheaperThan', [['limit', '1)/x']])).rejects.toThrow(
      'The parameter limit must be a number.',
    );
  });

  test('finds the row that another refers to', async () => {
    const [ID] = [await product(), await product()];
    expect(await shop.load('Products', [['ID', ID]], true)).toMatchObject([{ ID }]);
  });
});

describe('saving', () => {
  test('keeps every type exactly', async () => {
    const row = {
      ID: '1',
      big: '9223372036854775807',
      amount: '12345678901.2345',
      ratio: '0.1',
      flag: 'true',
      day: '2024-02-29',
      clock: '23:59:58',
      moment: '2024-02-29T10:00:00Z',
      stamp: '2024-02-29T10:00:00.123Z',
      data: { hex: 'ffef00fb' },
      guid: '0f0e0d0c-0b0a-4908-8706-050403020100',
      text: '007 "é😀"\r\n--batch\r\n\r\n1e3',
      tags: '["a","1"]',
    };
    const typed = { ...row, ratio: '+.1', moment: '2024-02-29 12:00+02', stamp: '2024-02-29 10:00:00.123' };
    const saved = await shop.save({ Kinds: [insert({ ...typed, guid: row.guid.replaceAll('-', '') })] });
    expect(saved).toMatchObject({ status: 'saved', sets: [{ rows: [Object.values(row)] }] });
    expect(await shop.load('Kinds')).toEqual([row]);
    const nothing = { big: null, flag: 'false', data: { hex: '' }, text: '' };
    expect(await shop.save({ Kinds: [update(row, nothing)] })).toMatchObject({ updated: 1 });
    expect(await shop.load('Kinds')).toEqual([{ ...row, ...nothing }]);
  });

  test.each(["O'Hara", 'a/b?c#d', "x',day=1)", '100% é😀 +&'])(
    'finds a row by a composite key with %s',
    async (text) => {
      const key = {
        text,
        day: '2024-02-29',
        big: '-9007199254740993',
        guid: '0f0e0d0c-0b0a-4908-8706-050403020100',
        flag: 'true',
        moment: '2024-02-29T10:00:00Z',
      };
      expect(await shop.save({ Keyed: [insert(key)] })).toMatchObject({ inserted: 1 });
      expect(await shop.save({ Keyed: [update({ ...key, note: null }, { note: 'x' })] })).toMatchObject({ updated: 1 });
      expect(await shop.load('Keyed')).toEqual([{ ...key, note: 'x' }]);
      expect(await shop.save({ Keyed: [remove(key)] })).toMatchObject({ deleted: 1 });
      expect(await shop.load('Keyed')).toEqual([]);
    },
  );

  test('sends several sheets as one change set, parents first, and reads the rows back', async () => {
    const [kept, doomed, added] = [await product({ stock: 9 }), await product(), String(++lastId)];
    const { save, preview, batches } = await watched();
    const changes = {
      Orders: [insert({ product_ID: added, qty: '2' })],
      Products: [
        insert({ ID: added, name: 'New' }),
        update({ ID: kept, name: 'Tea', price: '100.5' }, { name: 'Tea', price: '3', stock: DEFAULT }),
        remove({ ID: doomed }),
      ],
    };
    const etag = (await cap.send('GET', `Products(${kept})`))['@odata.etag'];
    const { sql } = await preview(changes);
    expect(sql).toContain(`PATCH Products(${kept})\nIf-Match: ${etag}\n{"price":"3","stock":5}\n`);
    expect(sql).toMatch(/DELETE Products.*PATCH Products.*POST Products.*POST Orders/s);
    expect(batches()).toEqual([]);
    const moment = expect.stringMatching(/^\d{4}-.*Z$/);
    expect(await save(changes)).toMatchObject({
      status: 'saved',
      inserted: 2,
      updated: 1,
      deleted: 1,
      sets: [
        { rows: [[expect.stringMatching(/^[\da-f-]{36}$/), added, '2', null]] },
        { rows: [[added, 'New', null, '5', null, moment], [kept, 'Tea', '3.00', '5', null, moment], null] },
      ],
    });
    expect(batches()).toHaveLength(1);
    expect(batches()[0]?.body).toContain(`If-Match: ${etag}\r\n`);
    await expect(cap.send('GET', `Products(${doomed})`)).rejects.toThrow('404');
  });

  test('a refusal names the row and the property, and nothing is written', async () => {
    const ID = await product();
    const Orders = [insert({ qty: '1', note: 'lost' }), insert({ qty: '13' })];
    expect(await shop.save({ Products: [update({ ID }, { name: 'Lost' })], Orders })).toMatchObject({
      status: 'refused',
      problems: [
        { at: { set: 1, change: 1 }, columns: ['qty'], message: 'The service refused qty: Thirteen is unlucky.' },
      ],
      written: [],
    });
    expect(await cap.send('GET', `Products(${ID})`)).toMatchObject({ name: 'Tea' });
    expect((await shop.load('Orders')).map(({ note }) => note)).not.toContain('lost');
  });

  test('what $metadata forbids is refused before anything is sent', async () => {
    const { save, seen } = await watched();
    const set = { ID: '9', name: 'x'.repeat(21), price: '1.234', code: 'a', changed: '2020-01-01' };
    expect(await save({ Products: [update({ ID: '1' }, set)], Regions: [remove({ ID: '1' })] })).toMatchObject({
      problems: [...Object.keys(set).map((name) => ({ columns: [name] })), { code: 'denied', at: { set: 1 } }],
    });
    expect(await save({ Products: [remove({ ID: '1)/Orders(2' })] })).toMatchObject({ problems: [{ code: 'value' }] });
    expect(seen.map(({ url }) => url)).toEqual(['/odata/v4/shop/$metadata']);
  });

  test('a save that is too large for the service says so', async () => {
    expect(await shop.save({ Orders: Array.from({ length: 1000 }, () => insert({})) })).toMatchObject({
      problems: [{ message: expect.stringContaining('(1,000 rows). Save fewer changes') }],
    });
  });

  test('a read-only connection saves nothing', async () => {
    const ID = await product();
    const { save } = clientOf(api, await connect(cap, { readOnly: true }));
    expect(await save({ Products: [remove({ ID })] })).toMatchObject({
      problems: [{ message: 'This connection is read-only.' }],
    });
    expect(await cap.send('GET', `Products(${ID})`)).toMatchObject({ name: 'Tea' });
  });

  test('a lost answer is unknown, and the batch is not repeated', async () => {
    const { save, batches } = await watched(async (request) => {
      const reply = await forward(cap.url, request);
      return request.method === 'POST' ? null : reply;
    });
    expect(await save({ Orders: [insert({ note: 'once' })] })).toMatchObject({ status: 'unknown' });
    expect(batches()).toHaveLength(1);
    expect((await shop.load('Orders')).filter(({ note }) => note === 'once')).toHaveLength(1);
  });
});

describe('conflicts', () => {
  test('the same cell and a gone row are conflicts, and another column is not', async () => {
    const [same, gone, other] = [await product(), await product(), await product()];
    await cap.send('PATCH', `Products(${same})`, { name: 'Theirs' });
    await cap.send('DELETE', `Products(${gone})`);
    await cap.send('PATCH', `Products(${other})`, { stock: 77 });
    const Products = [same, gone, other].map((ID) => update({ ID, name: 'Tea' }, { name: 'Mine' }));
    expect(await shop.save({ Products })).toEqual({
      status: 'conflict',
      conflicts: [
        { at: { set: 0, change: 0 }, columns: ['name'], theirs: expect.arrayContaining([['name', 'Theirs']]) },
        { at: { set: 0, change: 1 }, columns: [], theirs: null },
      ],
    });
    expect(await shop.save({ Products: Products.slice(2) })).toMatchObject({ updated: 1 });
    expect(await cap.send('GET', `Products(${other})`)).toMatchObject({ name: 'Mine', stock: 77 });
  });

  test.each([
    ['the same cell', { name: 'Theirs' }, 1, { status: 'conflict' }, { name: 'Theirs' }],
    ['another column', { stock: 77 }, 1, { status: 'saved' }, { name: 'Mine', stock: 77 }],
    ['another column, every time', { stock: 77 }, 9, { problems: [{ code: 'locked' }] }, { name: 'Tea' }],
  ])('a change to %s just before the batch', async (_name, theirs, times, result, stored) => {
    const ID = await product();
    let left = times;
    const { save } = await watched(async (request) => {
      if (request.method === 'POST' && left-- > 0) await cap.send('PATCH', `Products(${ID})`, theirs);
      return forward(cap.url, request);
    });
    expect(await save({ Products: [update({ ID, name: 'Tea' }, { name: 'Mine' })] })).toMatchObject(result);
    expect(await cap.send('GET', `Products(${ID})`)).toMatchObject(stored);
  });

  test('a row with no ETag that goes just before the batch is not brought back', async () => {
    await cap.send('POST', 'Numbers', { n: -1 });
    const { save } = await watched(async (request) => {
      if (request.method === 'POST') await cap.send('DELETE', 'Numbers(-1)');
      return forward(cap.url, request);
    });
    expect(await save({ Numbers: [update({ n: '-1' }, { note: 'x' })] })).toMatchObject({
      conflicts: [{ theirs: null }],
    });
    await expect(cap.send('GET', 'Numbers(-1)')).rejects.toThrow('404');
  });
});

test('a login is asked for, checked, and kept out of the stored connection', async () => {
  const attempt = async (login: string) =>
    api('connections.test', await api('connections.parse', { text: cap.vault.replace('//', `//${login}`) }));
  await expect(attempt('')).rejects.toMatchObject({ failure: { code: 'sign-in' } });
  await expect(attempt('ann@')).rejects.toMatchObject({ failure: { code: 'password' } });
  await expect(attempt('ann:wrong@')).rejects.toThrow('did not accept the password of ann');
  expect(await attempt('ann:p@ss-wörd@')).toEqual({ server: 'an OData 4.0 service' });
  const vault = clientOf(api, await connect({ url: cap.vault.replace('//', '//ann:p@ss-wörd@') }));
  expect(await vault.save({ Secrets: [insert({ ID: '1' })] })).toMatchObject({ inserted: 1 });
  expect(readFileSync(join(home, 'connections.json'), 'utf8')).not.toContain('ss-w');
});
