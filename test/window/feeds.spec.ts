import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COINBASE } from '../../common/quotes/socket-mapping.ts';
import { startIqFeedServer } from '../support/iqfeed-server.ts';
import { expectAccessible } from './accessible.ts';
import {
  addColumn,
  COINS,
  closeDialog,
  feedRow,
  field,
  keepFeed,
  keptFeeds,
  region,
  staleCells,
  test,
  viewOf,
} from './feeds.ts';
import { expect } from './fixtures.ts';
import { resize } from './resize.ts';

test('a WebSocket feed is set up, ticks in a live column, goes stale and comes back', async ({ sheet, server }) => {
  const { win } = await sheet('sqlite', COINS);
  await win.menu('quotes.column');
  await expect(win.dialog).toContainText('No real feed is set up');
  await expect(field(win, 'Feed')).toHaveValue('');
  await win.button('Add column').click();
  await expect(win.alert).toHaveText('Choose a feed.');

  await win.button('Feeds…').click();
  await expect(feedRow(win, 'SIM')).toContainText('Simulated');
  await win.button('Add feed…').click();
  await win.button('Coinbase').click();
  await expect(field(win, 'URL')).toHaveValue(COINBASE.url);
  await field(win, 'URL').fill(server.url);
  await field(win, 'Name in formulas').fill('My "coins"');
  await expect(field(win, 'URL')).toHaveValue(server.url);
  await win.button('Test').click();
  await expect(win.dialog).toContainText('The feed answered.');
  await expectAccessible(win, '.dialog');
  await win.dialog.getByRole('button', { name: 'Save' }).click();
  await expect(feedRow(win, 'coins')).toContainText('Not in use');
  await expect(win.button('Add feed…')).toBeFocused();
  await closeDialog(win);

  await expect(field(win, 'Feed')).toHaveValue('My "coins"');
  await expect(field(win, 'Symbol column')).toHaveValue('ticker');
  await expect(win.button('Allow and preview')).toBeVisible();
  expect(server.received).toEqual([]);
  await win.button('Allow and preview').click();
  await expect(region(win, 'Preview')).toContainText('100.50');
  await expectAccessible(win, '.dialog');
  await win.button('Add column').click();
  await win.expectColumn('Last', ['100.50', '20.25', '']);
  expect(server.subscribed).toEqual(['BTC-USD', 'ETH-USD']);
  server.tick('BTC-USD', { price: '110', open_24h: '100' });
  await expect(win.cell(0, 'Last')).toHaveText('110.00');

  await server.stop();
  await expect(staleCells(win)).toHaveCount(2);
  await win.menu('quotes.feeds');
  await expect(feedRow(win, 'coins')).toContainText(/Not connected.*(was lost|nothing is listening)/);
  await expectAccessible(win, '.dialog');
  server.tick('ETH-USD', { price: '21' });
  await server.start();
  await expect(feedRow(win, 'coins')).toContainText('Live', { timeout: 20_000 });
  await expect(staleCells(win)).toHaveCount(0);
  await win.expectColumn('Last', ['110.00', '21.00']);
  await expect(feedRow(win, 'coins').malformed).toHaveText('0');
  server.sendRaw('{"type": "tick');
  await expect(feedRow(win, 'coins').malformed).toHaveText('1');
  await closeDialog(win);

  await addColumn(win, '% change');
  await expect(win.cell(0, '% change')).toHaveText('+10.00%');
  await win.menu('quotes.chart');
  await expect(region(win, 'Chart')).toContainText('A WebSocket feed has no series');
  await expect(win.status).not.toContainText('unsaved');
});

test('a failed save keeps what was typed, and a feed is renamed and removed', async ({ sheet, server, home }) => {
  keepFeed(home, server, 'Coins');
  const { win } = await sheet('sqlite', COINS);
  await win.menu('app.settings');
  await win.button('Feeds…').click();
  await field(win, 'Current feed, for formulas that name none').selectOption('Coins');
  await expect.poll(() => keptFeeds(home).current).toBe('Coins');
  await win.button('Add feed…').click();
  await field(win, 'Name in formulas').fill('coins');
  await field(win, 'URL').fill(server.url);
  const attempts = [
    ['{\n"symbol": "s",\n}', /not valid JSON.*line 3/],
    ['{"symbol": "s", "feilds": {}}', /no setting “feilds”/],
    ['{"fields": {}}', /needs "symbol"/],
    ['{"symbol": "s", "fields": {"LAST": 1}}', /“fields.LAST” is not right/],
    ['{"symbol": "s", "fields": {"LAST": "p"}}', /Two feeds are called/],
  ] as const;
  for (const [mapping, message] of attempts) {
    await field(win, 'Mapping (JSON)').fill(mapping);
    await field(win, 'URL').press('Enter');
    await expect(win.alert).toHaveText(message);
    await expect(field(win, 'Mapping (JSON)')).toHaveValue(mapping);
  }
  await field(win, 'Kind').selectOption('redis');
  await field(win, 'Name in formulas').fill('Desk');
  await field(win, 'URL').fill(server.url.replace('ws:', 'redis:'));
  await field(win, 'Password').fill('open sesame');
  await expectAccessible(win, '.dialog');
  await win.press('Enter');
  await expect(feedRow(win, 'Desk')).toContainText('Redis');
  expect(JSON.stringify(keptFeeds(home))).not.toContain('sesame');

  await win.button('Edit Coins').click();
  await expect(field(win, 'Name in formulas')).toBeFocused();
  await win.type('Crypto\n');
  await expect(feedRow(win, 'Crypto')).toContainText('WebSocket');
  expect(keptFeeds(home).current).toBe('Crypto');
  await win.button('Remove Crypto').click();
  await win.button('Remove feed').click();
  await expect(win.button('Add feed…')).toBeFocused();
  expect(keptFeeds(home)).toMatchObject({ current: null, feeds: [{ name: 'Desk' }] });
});

test('a link to a feed that is not set up shows why, until its name is mapped', async ({ sheet }) => {
  const { win } = await sheet('sqlite', viewOf('=TOS|LAST!IBM'));
  await expect(win.cell(0, 'price')).toHaveText('#N/A');
  await win.cell(0, 'price').click();
  await expect(win.page.getByText(/The feed TOS is not set up/)).toBeVisible();
  await win.menu('quotes.feeds');
  await win.button('Set up TOS').click();
  await field(win, 'Stands for').selectOption({ label: 'SIM (simulated)' });
  await expectAccessible(win, '.dialog');
  await win.dialog.getByRole('button', { name: 'Save' }).click();
  await expect(feedRow(win, 'TOS')).toContainText(/Simulated.*Stands for SIM/);
  await expect(win.cell(0, 'price')).toHaveText(/^2\d\d(\.\d+)?$/);
});

test('a view’s formula reaches a real feed only with consent', async ({ sheet, server, home }) => {
  keepFeed(home, server, 'Desk');
  const { win } = await sheet('sqlite', viewOf('=RTD("quotein.rtd",,"IBM","LAST","Desk")'));
  await expect(win.button('Allow for this connection')).toBeVisible();
  await expect(win.cell(0, 'price')).toHaveText('#N/A');
  await win.cell(0, 'price').click();
  await win.menu('quotes.ladder');
  await expect(region(win, 'Depth ladder')).toContainText('Desk needs your consent');
  await expectAccessible(win, '.app');
  expect([server.connections, server.received]).toEqual([0, []]);
  await win.button('Allow for this connection').click();
  await expect(win.cell(0, 'price')).toHaveText(/^221\.10?$/);
  expect(server.subscribed).toEqual(['IBM']);
});

test('an imported provider feeds a live column by its table’s key', async ({ sheet, database, home }) => {
  const prices = await database(
    'sqlite',
    `CREATE TABLE prices (note text, ticker text, target integer, PRIMARY KEY (ticker, note));
     INSERT INTO prices VALUES ('a', 'BTC-USD', 7), ('b', 'ETH-USD', 8);`,
  );
  const file = join(home, 'targets.config');
  writeFileSync(
    file,
    `<configuration><connectionStrings><add name="p" providerName="System.Data.SQLite"
      connectionString="Data Source=${prices.url.replace(/^sqlite:(\/\/)?/, '')}"/></connectionStrings></configuration>`,
  );
  const { win } = await sheet('sqlite', COINS);
  await win.willPick(file);
  await win.menu('quotes.feeds');
  await win.button('Import provider .config…').click();
  await win.button('Edit targets').click();
  await expectAccessible(win, '.dialog');
  await field(win, 'Refresh every (seconds)').fill('0.1');
  await field(win, 'Refresh only during certain hours').uncheck();
  await win.dialog.getByRole('button', { name: 'Save' }).click();
  await expect(win.button('Edit targets')).toBeFocused();
  await closeDialog(win);

  await win.menu('quotes.column');
  await win.page.getByRole('combobox', { name: 'Table' }).selectOption('prices');
  await win.page.getByRole('combobox', { name: 'Field' }).selectOption('target');
  await expect(field(win, 'Match its note to')).toHaveValue('note');
  await expectAccessible(win, '.dialog');
  await win.button('Add column').click();
  await win.expectColumn('target', ['7', '8', '']);
  await prices.run("UPDATE prices SET target = 9 WHERE note = 'b'");
  await win.expectColumn('target', ['7', '9', '']);
});

test('a chart and a ladder open, tick, follow the row and let go of their quotes', async ({ sheet }) => {
  const { win } = await sheet('sqlite', COINS);
  await addColumn(win, 'Depth', 'SIM');
  await expect(win.page.locator('.simulated-note')).toBeVisible();
  await addColumn(win, 'History, as a sparkline');
  await expect(win.cell(0, 'History').locator('svg')).toBeVisible();
  await win.cell(0, 'History').dblclick();
  const chart = region(win, 'Chart');
  await expect(chart).toContainText(/BTC-USD.*Simulated/);
  await expect(chart.locator('canvas')).toBeVisible();
  await expect(win.cell(0, 'History')).toBeInViewport();
  const summary = chart.locator('.chart-summary');
  await expect(summary).not.toHaveText(await summary.innerText());
  await chart.getByLabel('Period').selectOption('30 days, 1-hour bars');
  await win.button('Candles').click();
  await chart.getByRole('slider').press('Home');
  await expect(chart.getByRole('slider')).toHaveAttribute('aria-valuenow', '1');
  await expectAccessible(win, '.quote-panel');
  await win.enter(1, 'note', 'edited');
  await expect(chart).toContainText('No symbol in this row');
  await win.press('ArrowUp');
  await expect(chart).toContainText('ETH-USD');

  await win.cell(0, 'Depth').dblclick();
  const ladder = region(win, 'Depth ladder');
  const table = ladder.getByRole('table');
  await expect(table).toContainText(/Ask 2.*Ask 1.*Spread.*Bid 1.*Bid 2/);
  await expect(table).not.toHaveText((await table.textContent()) ?? '');
  await win.menu('view.theme');
  await expectAccessible(win, '.quote-panel');
  await win.menu('quotes.pause');
  await expect(ladder).toContainText('Quotes are paused.');
  const prices = (await ladder.locator('.price').allTextContents()).map(Number);
  expect(prices).toEqual(prices.toSorted((a, b) => b - a));
  await win.button('Resume').click();

  // The cells hold a series and a depth for each of two symbols, and the chart adds a series of its own.
  await win.menu('quotes.chart');
  await chart.getByLabel('Period').selectOption('1 day, 1-minute bars');
  await win.menu('quotes.feeds');
  await expect(feedRow(win, 'SIM').subscriptions).toHaveText('5', { timeout: 15_000 });
  await closeDialog(win);
  await win.button('Close panel').click();
  await win.menu('quotes.feeds');
  await expect(feedRow(win, 'SIM').subscriptions).toHaveText('4', { timeout: 15_000 });
});

test('a ladder on IQFeed is out of date once the feed is lost', async ({ sheet }) => {
  const levels = ['B,99.75,4', 'A,100.25,8'].map((level) => `7,@ES#,${level},1,2,09:30:00.000000,2024-03-08,`);
  const server = await startIqFeedServer({ depth: { '@ES#': levels } });
  try {
    const { win } = await sheet('sqlite', "CREATE TABLE t (symbol text PRIMARY KEY); INSERT INTO t VALUES ('@ES#');");
    await win.menu('quotes.feeds');
    await win.button('Add feed…').click();
    await field(win, 'Kind').selectOption('iqfeed');
    await field(win, 'URL').fill(server.url);
    await expectAccessible(win, '.dialog');
    await win.press('Enter');
    await expect(feedRow(win, 'IQ')).toContainText('IQFeed');
    await closeDialog(win);
    await addColumn(win, 'Depth');
    await expect(win.cell(0, 'Depth')).toHaveText('99.75');
    await win.cell(0, 'symbol').click({ button: 'right' });
    await win.page.getByRole('menuitem', { name: 'Show Depth Ladder' }).click();
    const ladder = region(win, 'Depth ladder');
    await expect(ladder.getByRole('cell')).toHaveText(['100.25', '8', '0.50', '', '99.75', '4']);
    await expect(ladder).not.toContainText(/Simulated|Out of date/);
    await server.stop();
    await expect(ladder).toContainText('Out of date.');
    await expectAccessible(win, '.app');
  } finally {
    await server.stop();
  }
});

test('a position’s value and profit need no formula typed, and are there at the next start', async ({
  sheet,
  launch,
  server,
  home,
}) => {
  keepFeed(home, server, 'Desk');
  const { win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id AUTO_ID, ticker text, qty integer, cost decimal(10,2));
     INSERT INTO t (ticker, qty, cost) VALUES ('IBM', 100, 200.5), ('ETH-USD', -4, 20), ('IBM', 1, NULL), (NULL, 1, 1);`,
  );
  await addColumn(win, 'Market value');
  await win.expectColumn('Market value', ['22,110.00', '-81.00', '221.10', '']);
  await win.menu('quotes.column');
  await field(win, 'Show').selectOption('Profit');
  await expect(region(win, 'Preview')).toContainText('+2,060.00');
  await expectAccessible(win, '.dialog');
  await resize(win, 1280, 2);
  await expect(region(win, 'Preview')).toBeInViewport({ ratio: 0.99 });
  await expectAccessible(win, '.dialog');
  await resize(win, 1280, 1);
  await win.button('Add column').click();
  await win.expectColumn('Profit', ['+2,060.00', '-1.00', '', '']);

  await Promise.all([win.app.waitForEvent('close'), win.app.close()]);
  server.tick('IBM', { price: '201.5' });
  await (await launch()).expectColumn('Profit', ['+100.00', '-1.00', '', '']);
});
