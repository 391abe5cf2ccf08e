import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { FeedDefinition } from '../../../common/quotes/feeds.ts';
import type { Quote } from '../../../common/quotes/quote.ts';
import type { QuoteRequest } from '../../../common/quotes/request.ts';
import { FeedStore } from '../../../main/feeds/store.ts';
import { fixture, keychain } from '../../fixtures/index.ts';
import { createDatabase } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { gartle, quotein, tempHome } from '../../support/quotes.ts';

const EMPTY = { ids: [], quotes: [] };

async function openWindow() {
  const engine = startEngine({ keychain });
  onTestFinished(() => engine.close());
  const { api } = engine;
  const database = async (name: string, value: number) => {
    const db = await createDatabase('sqlite');
    onTestFinished(() => db.drop());
    await db.run(`CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, ${value})`);
    return engine.connect(db, { name });
  };
  const connection = await database('Own', 1);
  const latest = new Map<number, Quote | string | undefined>();
  return {
    ...engine,
    connection,
    database,
    save: (feeds: FeedDefinition[], current: string | null = null) => api('feeds.save', { current, feeds }),
    add: (id: number, request: QuoteRequest, from = connection) =>
      api('quotes.watch', { add: [{ id, connection: from, request }], remove: [] }),
    async shows(id: number, wanted: string | Partial<Quote>) {
      const matcher = typeof wanted === 'string' ? wanted : expect.objectContaining(wanted);
      while (!expect.arrayContaining([matcher]).asymmetricMatch([latest.get(id)])) {
        const { ids, quotes } = await api('quotes.take', {});
        if (ids.length === 0) expect(latest.get(id)).toEqual(matcher);
        for (const [index, own] of ids.entries()) latest.set(own, quotes[index]);
      }
    },
  };
}

test('another database needs approval, for one connection and one address', async () => {
  const { api, add, shows, save, database, connection } = await openWindow();
  const [other, third] = [await database('Other', 2), await database('Third', 3)];
  await save([{ kind: 'database', name: 'P', connection: other }]);
  await add(1, gartle('own', 't', '1', 'v'));
  await add(2, gartle('p', 't', '1', 'v'));
  await shows(1, '1');
  await shows(2, { value: null, unapproved: 'P' });
  expect((await api('feeds.list', {})).feeds[0]).toMatchObject({ state: 'idle', subscriptions: 0 });
  await api('feeds.approve', { connection, feed: 'P' });
  await shows(2, '2');
  await add(3, gartle('p', 't', '1', 'v'), third);
  await shows(3, { unapproved: 'P' });
  await save([{ kind: 'database', name: 'P', connection: third }]);
  await shows(2, { unapproved: 'P' });
});

test('approving a name that is not set up allows nothing later', async () => {
  const { api, add, shows, save, connection } = await openWindow();
  await api('feeds.approve', { connection, feed: 'Desk' });
  await save([{ kind: 'redis', name: 'Desk', url: 'redis://127.0.0.1:1' }]);
  await add(1, quotein('TYPE=PUT|FEED=DESK|SYMBOL=A|FIELD=B|VALUE=1'));
  await shows(1, { unapproved: 'Desk' });
});

test('mapping a name re-routes its cells, and a loop is refused', async () => {
  const { api, add, shows, save } = await openWindow();
  await add(1, quotein('IBM', 'LAST', 'TOS'));
  await add(2, quotein('IBM'));
  expect((await api('feeds.list', {})).wanted).toEqual(['TOS']);
  await save([{ kind: 'alias', name: 'TOS', target: 'sim' }], 'TOS');
  await shows(1, { simulated: true });
  await shows(2, { simulated: true });
  await expect(save([{ kind: 'alias', name: 'A', target: 'a' }])).rejects.toThrow(/circle/);
  await save([]);
  await shows(1, { problem: expect.stringContaining('not set up') });
});

test('a take waits for a change, and ends with a newer one or a new window', async () => {
  const { api, add } = await openWindow();
  const [older, newer] = [api('quotes.take', {}), api('quotes.take', {})];
  expect(await older).toEqual(EMPTY);
  await add(7, quotein('TYPE=PUT|FEED=M|SYMBOL=A|FIELD=B|VALUE=1.50'));
  expect(await newer).toEqual({ ids: [7], quotes: ['1.50'] });
  const last = api('quotes.take', {});
  await api('window.start', {});
  expect(await last).toEqual(EMPTY);
  expect((await api('feeds.list', {})).feeds.at(-1)).toMatchObject({ definition: { kind: 'local' }, subscriptions: 0 });
});

test('subscriptions past the limit say so', async () => {
  const { api, shows, connection } = await openWindow();
  const request = quotein('IBM', 'OPEN', 'SIM');
  await api('quotes.watch', {
    add: Array.from({ length: 100_001 }, (_, id) => ({ id, connection, request })),
    remove: [],
  });
  await shows(99_999, { simulated: true });
  await shows(100_000, { problem: expect.stringContaining('100,000') });
});

test('no password is stored or listed in clear', async () => {
  const { api, save, home } = await openWindow();
  await save([{ kind: 'redis', name: 'Desk', url: 'redis://:hunter2@127.0.0.1:1' }]);
  writeFileSync(join(home, 'rtd.config'), fixture('rtd-mysql.config'));
  expect(await api('feeds.importProvider', { path: join(home, 'rtd.config') })).toMatchObject({
    name: 'rtd',
    refreshMs: 2000,
  });
  const files = ['feeds.json', 'connections.json'].map((file) => readFileSync(join(home, file), 'utf8'));
  expect(files + JSON.stringify(await api('feeds.list', {}))).not.toMatch(/hunter2|se;cret/);
  const store = new FeedStore(home, keychain);
  expect(store.password({ name: 'Desk', url: 'redis://127.0.0.1:1' })).toBe('hunter2');
  expect(store.password({ name: 'Desk', url: 'redis://127.0.0.1:2' })).toBeUndefined();
});

test('a feed can be tried before it is saved', async () => {
  const { api, connection } = await openWindow();
  await api('feeds.test', { definition: { kind: 'database', name: 'P', connection } });
  await expect(api('feeds.test', { definition: { kind: 'alias', name: 'P', target: 'IB' } })).rejects.toThrow(
    /not set up/,
  );
});

test('version 1 of the file opens', () => {
  const home = tempHome();
  writeFileSync(join(home, 'feeds.json'), fixture('v1/feeds.json'));
  const { current, feeds } = JSON.parse(fixture('v1/feeds.json'));
  expect(new FeedStore(home).read()).toEqual({ current, feeds });
});
