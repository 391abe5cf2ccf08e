import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FeedDefinition } from '../../common/quotes/feeds.ts';
import { COINBASE } from '../../common/quotes/socket-mapping.ts';
import { type SocketServer, startSocketServer } from '../support/socket-server.ts';
import type { Desktop } from '../support/window.ts';
import { test as base, expect } from './fixtures.ts';

export const test = base.extend<{ server: SocketServer }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  server: async ({}, use) => {
    const server = await startSocketServer({ products: { 'BTC-USD': '100.5', 'ETH-USD': '20.25', IBM: '221.1' } });
    await use(server);
    await server.stop();
  },
});

export const COINS = `CREATE TABLE t (id AUTO_ID, note text, ticker text);
  INSERT INTO t (note, ticker) VALUES ('a', 'BTC-USD'), ('b', 'ETH-USD'), ('c', NULL);`;

export const viewOf = (formula: string) => `CREATE TABLE one (id AUTO_ID); INSERT INTO one VALUES (1);
  CREATE VIEW t AS SELECT id, '${formula}' AS price FROM one;`;

export function keepFeed(home: string, server: SocketServer, name: string) {
  const feeds: FeedDefinition[] = [{ kind: 'websocket', name, url: server.url, mapping: COINBASE.mapping }];
  writeFileSync(join(home, 'feeds.json'), JSON.stringify({ format: 'dbedit-feeds', version: 1, current: null, feeds }));
}

export const keptFeeds = (home: string) => JSON.parse(readFileSync(join(home, 'feeds.json'), 'utf8'));
export const field = (win: Desktop, label: string) => win.dialog.getByLabel(label, { exact: true });
export const region = (win: Desktop, name: string) => win.page.getByRole('region', { name, exact: true });
export const staleCells = (win: Desktop) => win.page.locator('.cell.stale');

export function feedRow(win: Desktop, name: string) {
  const row = win.dialog.getByRole('row').filter({ has: win.page.getByRole('rowheader', { name }) });
  const counts = row.locator('.count');
  return Object.assign(row, { subscriptions: counts.nth(0), messages: counts.nth(1), malformed: counts.nth(2) });
}

export async function closeDialog(win: Desktop) {
  const dialogs = win.page.locator('.dialog');
  const count = await dialogs.count();
  await win.press('Escape');
  await expect(dialogs).toHaveCount(count - 1);
}

export async function addColumn(win: Desktop, show: string, feed?: string) {
  await win.menu('quotes.column');
  if (feed) await field(win, 'Feed').selectOption(feed);
  await field(win, 'Show').selectOption({ label: show });
  await win.button('Add column').click();
  await expect(win.dialog).toBeHidden();
}
