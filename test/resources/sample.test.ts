import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import type { ObjectName } from '../../common/catalog.ts';
import type { Field, RowChange } from '../../common/changes.ts';
import { rowsOf } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';
import { fieldNamed } from '../../common/names.ts';
import type { Query } from '../../common/query.ts';
import type { Value } from '../../common/values/value.ts';
import { ensureSample } from '../../main/connections/sample.ts';
import { Database } from '../../main/db/database.ts';
import { KnownHosts } from '../../main/db/network/known-hosts.ts';
import { prepareHandler } from '../../main/handlers/prepare.ts';
import { type LoadRequest, loadRows } from '../../main/query/load.ts';
import { configuredCatalog } from '../../main/resolve/catalog.ts';
import { Lookup } from '../../main/resolve/lookup.ts';
import { saveChanges } from '../../main/save/save.ts';
import { folderWith } from '../scripts/folder.ts';
import { launchWorker, sample } from '../support/engine.ts';

const resources = fileURLToPath(new URL('../../resources', import.meta.url));
const script = ['framework/sqlite.sql', 'sample.sql']
  .map((name) => readFileSync(join(resources, name), 'utf8'))
  .join('\n');

function openSample(): Sqlite.Database {
  const db = new Sqlite(':memory:');
  onTestFinished(() => void db.close());
  return db.exec(script);
}

function values(db: Sqlite.Database, sql: string): unknown[] {
  return db.prepare(sql).pluck().all();
}

test('the sample is sound, and leaves no scaffolding behind', () => {
  const db = openSample();
  expect(values(db, 'PRAGMA integrity_check')).toEqual(['ok']);
  expect(values(db, 'PRAGMA foreign_key_check')).toEqual([]);
  expect(values(db, 'SELECT name FROM sqlite_temp_schema')).toEqual([]);
  expect(db.inTransaction).toBe(false);
});

test.each([
  ['customers', 120],
  ['products', 60],
  ['orders', 900],
  ['order_lines', 2751],
  ['cashbook', 577],
  ['watchlist', 15],
  ['tastings', 24],
  ['monthly_sales', 12],
  ['price_list', 60],
])('%s has %i rows', (name, count) => {
  expect(values(openSample(), `SELECT count(*) FROM ${name}`)).toEqual([count]);
});

test('every run makes the same database', () => {
  expect(openSample().serialize().equals(openSample().serialize())).toBe(true);
});

test.each([
  ['an address with an accent', "SELECT email FROM customers WHERE email GLOB '*[^a-z.@]*'"],
  ['an address at a real domain', "SELECT email FROM customers WHERE email NOT LIKE '%@example.com'"],
  ['a city in two countries', 'SELECT city FROM customers GROUP BY city HAVING count(DISTINCT country) > 1'],
  ['an order without lines', 'SELECT id FROM orders EXCEPT SELECT order_id FROM order_lines'],
  ['an order outside 2026', "SELECT id FROM orders WHERE ordered_on NOT LIKE '2026-%'"],
  ['an order shipped before it was placed', 'SELECT id FROM orders WHERE shipped_at < ordered_on'],
  ['an entry on both sides or neither', 'SELECT id FROM cashbook WHERE (debit IS NULL) = (credit IS NULL)'],
])('there is no such thing as %s', (_fault, sql) => {
  expect(values(openSample(), sql)).toEqual([]);
});

test('the price list writes through to the products, and the summary refuses', () => {
  const db = openSample();
  const added = "SELECT price FROM products WHERE sku = 'NEW'";
  db.exec("INSERT INTO price_list (sku, name, price) VALUES ('NEW', 'House blend', 9.5)");
  expect(values(db, added)).toEqual([9.5]);
  db.exec("UPDATE price_list SET price = 11 WHERE sku = 'NEW'");
  expect(values(db, added)).toEqual([11]);
  db.exec("DELETE FROM price_list WHERE sku = 'NEW'");
  expect(values(db, added)).toEqual([]);
  expect(() => db.exec('DELETE FROM monthly_sales')).toThrow(/is a view/);
});

const objectNamed = (name: string): ObjectName => ({ schema: null, name });
const sheet = (name: string, parameters: Field[] = []): Query => ({
  source: { kind: 'object', ...objectNamed(name) },
  parameters,
});

/** The sample as the app builds it, with the engine's view of it. */
async function openApplication() {
  const home = folderWith({});
  const host = { launchWorker, knownHosts: new KnownHosts(join(home, 'known_hosts'), []) };
  const database = await Database.open(ensureSample(home, sample), {}, host);
  onTestFinished(() => database.close());
  const ask = <T>(work: (lookup: Lookup) => Promise<T>): Promise<T> =>
    database.use(async (session) => work(await Lookup.of(database, session)));

  async function load(request: LoadRequest) {
    let described: Description | undefined;
    const rows: Value[][] = [];
    const changed = await loadRows(database, request, {
      describe(description) {
        described = description;
      },
      chunk: (chunk) => void rows.push(...rowsOf(chunk)),
    });
    if (!described?.setup) throw new Error('The load described nothing.');
    const { columns, setup } = described;
    const records = rows.map((row) => columns.map(({ name }, at): Field => [name, row[at] ?? null]));
    return { ...described, setup, rows, records, changed };
  }

  /** What a handler makes of a row: its link, and the query that runs it. */
  async function prepare(owner: string, handler: string, row: Field[]) {
    const request = { owner: objectNamed(owner), handler, event: { row, column: null }, withLists: true };
    const { inputs, link } = await ask((lookup) => prepareHandler(lookup, request));
    const parameters = inputs.map(({ name, value }): Field => [name, value ?? null]);
    const query: Query = { source: { kind: 'handler', owner: request.owner, handler }, parameters };
    return { inputs, link, query };
  }

  function save(name: string, change: RowChange, via = sheet(name)) {
    return saveChanges(database, [{ object: objectNamed(name), changes: [change], via }], {});
  }

  const read = async (sql: string) => (await database.use((session) => session.query([sql])))[0];
  return { ask, load, prepare, save, read };
}

const SHEETS = [
  'cashbook',
  'customers',
  'monthly_sales',
  'order_lines',
  'orders',
  'price_list',
  'products',
  'sales_book',
  'stock_count',
  'tastings',
  'watchlist',
];

test('the tree shows the sheets under their own names, and none of the configuration', async () => {
  const { ask } = await openApplication();
  const { objects, queryLists, languages, warnings } = await ask(configuredCatalog);
  expect(objects.flatMap(({ label, hidden }) => (hidden ? [] : label)).sort()).toEqual(SHEETS);
  expect(queryLists.map(({ label, members }) => [label, members.length])).toEqual([
    ['Whole company', SHEETS.length],
    ['Sales desk', 6],
  ]);
  expect({ languages, warnings }).toEqual({ languages: ['de', 'en', 'fr'], warnings: [] });
});

test.each(['en', 'de', 'fr'])('every object opens without a warning in %s', async (language) => {
  const { ask, load } = await openApplication();
  for (const { name, hidden } of (await ask(configuredCatalog)).objects) {
    const { label, columns, setup, warnings, rows } = await load({ ...sheet(name), context: { language } });
    expect([...warnings, ...setup.warnings], name).toEqual([]);
    expect(rows.length, name).toBeGreaterThan(0);
    if (hidden) continue;
    const items = setup.handlers.filter(({ kind }) => kind !== 'separator');
    const all = [{ name, label }, ...columns, ...items];
    // English changes no name, and the other languages change all.
    expect(all.filter((one) => (one.label === one.name) !== (language === 'en'))).toEqual([]);
  }
});

test('every query and link of a menu or pane works on a row', async () => {
  const { load, prepare } = await openApplication();
  const links: (string | undefined)[] = [];
  for (const name of SHEETS) {
    const { setup, records } = await load(sheet(name));
    // Only an open order can be shipped.
    const row = records.find((record) => name !== 'orders' || fieldNamed(record, 'status') === 'confirmed') ?? [];
    for (const { id, kind, disabled, target } of setup.handlers) {
      expect(disabled, id).toBeUndefined();
      expect(kind, id).not.toBe('command');
      if (kind === 'link') links.push((await prepare(name, id, row)).link);
      if (kind !== 'query') continue;
      const result = await load({ ...(await prepare(name, id, row)).query, mayWrite: true });
      expect(result.setup.warnings, id).toEqual([]);
      expect(target.reload ? result.changed : result.rows.length, id).toBeGreaterThan(0);
      expect(result.rows[0]?.[0], id).not.toBeNull();
    }
  }
  expect(links).toEqual([
    expect.stringMatching(/^mailto:[a-z.]+@example\.com\?subject=/),
    expect.stringMatching(/^https:\/\/www\.openstreetmap\.org\/search\?query=\w+,United%20Kingdom$/),
  ]);
});

test('the card shows markup in a name as text', async () => {
  const { load, prepare, save } = await openApplication();
  await save('customers', { op: 'update', row: [['id', '1']], set: [['company', '<b>Tea & Co']] });
  const { rows } = await load((await prepare('customers', 'ContextMenu//Customer Card', [['id', '1']])).query);
  expect(rows).toEqual([[expect.stringContaining('&lt;b>Tea &amp; Co</h2>')]]);
});

test('a new row in each pane takes the key of its master', async () => {
  const { load, prepare, save, read } = await openApplication();
  const orders = (await prepare('customers', 'SelectionChange//orders', [['id', '7']])).query;
  expect((await load(orders)).setup.handlers.map(({ id }) => id)).toContain('SelectionChange//order_lines');
  await save('orders', { op: 'insert', row: [], set: [['reference', 'NEW']] }, orders);
  expect(await read("SELECT id, customer_id FROM orders WHERE reference = 'NEW'")).toEqual(['1901', '7']);
  const lines = (await prepare('orders', 'SelectionChange//order_lines', [['id', '1901']])).query;
  const set = Object.entries({ line: '1', product_id: '2', unit_price: '30' });
  await save('order_lines', { op: 'insert', row: [], set }, lines);
  const { rows, columns } = await load(lines);
  expect(rows.map((row) => row.slice(0, 3))).toEqual([['1901', '1', '2']]);
  expect(columns.flatMap(({ name, list }) => (list ? name : []))).toEqual(['product_id']);
});

test.each([
  ['cashbook', 'account', 'Card'],
  ['customers', 'city', 'Bath'],
  ['order_lines', 'quantity', '77'],
  ['orders', 'reference', 'PO-1'],
  ['price_list', 'name', 'House blend'],
  ['products', 'origin', 'Yemen'],
  ['sales_book', 'status', 'confirmed'],
  ['stock_count', 'stock', '999'],
  ['tastings', 'score', '1'],
  ['watchlist', 'quantity', '41'],
])('%s saves its %s', async (name, column, value) => {
  const { load, save } = await openApplication();
  const [row = []] = (await load(sheet(name))).records;
  expect(await save(name, { op: 'update', row, set: [[column, value]] })).toMatchObject({ updated: 1 });
  expect((await load(sheet(name))).records[0]).toContainEqual([column, value]);
});

test('the stock count saves as you type, and takes nothing but counts', async () => {
  const { load } = await openApplication();
  const { columns, can } = await load(sheet('stock_count', [['category', 'Tea']]));
  expect(columns.filter(({ canUpdate }) => canUpdate)).toMatchObject([{ name: 'stock', onChange: 'commit' }]);
  expect(can).toEqual({ insert: false, update: true, delete: false });
});

test('the sales book adds and deletes orders, and its country narrows its customers', async () => {
  const { load, save } = await openApplication();
  const { parameters, columns } = await load(sheet('sales_book', [['country', 'France']]));
  expect(parameters.map(({ name, list }) => [name, list?.items.length])).toEqual([
    ['first_day', undefined],
    ['last_day', undefined],
    ['country', 13],
    ['customer', 11],
  ]);
  expect(columns.find(({ name }) => name === 'customer_id')?.list?.labelled).toBe(true);
  expect(await save('sales_book', { op: 'insert', row: [], set: [['customer_id', '2']] })).toMatchObject({
    inserted: 1,
  });
  expect(await save('sales_book', { op: 'delete', row: [['id', '1901']], set: [] })).toMatchObject({ deleted: 1 });
});

test('a tasting takes only the products of its category', async () => {
  const { save } = await openApplication();
  const tasting = (category: string) =>
    save('tastings', { op: 'insert', row: [], set: Object.entries({ customer_id: '1', category, product_id: '1' }) });
  expect(await tasting('Tea')).toMatchObject({ status: 'refused' });
  expect(await tasting('Coffee')).toMatchObject({ inserted: 1 });
});

test('the workbook opens its sheets, and the cashbook has its views', async () => {
  const { ask, load } = await openApplication();
  const sheets = (await ask(configuredCatalog)).workbooks.flatMap((workbook) => workbook.sheets);
  expect(sheets).toHaveLength(4);
  for (const { object, parameters } of sheets) {
    const [all, some] = [await load(sheet(object.name)), await load(sheet(object.name, parameters))];
    expect(some.rows.length).toBeGreaterThan(0);
    expect(some.rows.length < all.rows.length, object.name).toBe(parameters.length > 0);
  }
  const { setup, columns } = await load(sheet('cashbook'));
  expect(setup.format.views.map(({ name }) => name)).toEqual(['Money in', 'Money out']);
  expect(setup.format.layout?.columns.map(({ name }) => name)).toEqual(columns.map(({ name }) => name));
});
