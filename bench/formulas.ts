/** Calculated columns over a million rows, and ten thousand live cells. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { PLAIN_MAPPING } from '../common/quotes/socket-mapping.ts';
import { createDatabase } from '../test/support/databases.ts';
import { Desktop } from '../test/support/window.ts';
import { median, medianOf, type Report, repeat } from './figures.ts';
import type { Target } from './processes.ts';
import { cell, clickObject, memoryMb, rest, status, time, withWindow } from './stopwatch.ts';
import { PRICE_STEP, TICKS_PER_SECOND, Ticker } from './ticker.ts';

export async function formulas({ url }: Target, runs: number, report: Report): Promise<void> {
  const results = await repeat(runs, () =>
    withWindow(url, async (win) => {
      await time(win, clickObject(win, 'bench'), status(/^1,000,000 rows/));
      await rest(win);
      const stored = await time(win, () => win.header('price').click(), cell('bench', 'id', /^1000000$/));
      await win.menu('filter.clear');
      await win.cell(1, 'id').getByText(/^2$/).waitFor();
      await win.menu('formula.add');
      await win.dialog.getByLabel('Name').fill('total');
      await win.dialog.getByLabel('Formula').fill('=[@price]*[@qty]');
      await rest(win);
      const added = await time(win, () => win.button('Add column').click(), cell('bench', 'total', /^0\.31$/));
      await rest(win);
      const sorted = await time(win, () => win.header('total').click(), cell('bench', 'total', /^0\.00$/));
      return { stored, added, sorted };
    }),
  );
  report({
    measure: 'Calculated column over a million rows: to its paint',
    value: medianOf(results, ({ added }) => added.ms),
    unit: 'ms',
  });
  const baseline = { of: 'a stored column', value: medianOf(results, ({ stored }) => stored.ms) };
  report({
    measure: 'Its first sort',
    value: medianOf(results, ({ sorted }) => sorted.ms),
    unit: 'ms',
    baseline,
    target: 3,
  });
}

const [ROWS, LIVE_COLUMNS] = [2000, 5];
const PLACES = Array.from({ length: LIVE_COLUMNS }, (_, place) => place);
const MINUTES = Number(process.env.DBEDIT_BENCH_MINUTES ?? 5);

/** Each live column has a formula column beside it, and each live cell a symbol of its own. */
function workbookFor(file: string): object {
  const calculated = PLACES.flatMap((place) => [
    { name: `last${place}`, width: 92, formula: { text: `=RTD("quotein.rtd",,[@symbol]&"-${place}","LAST","WS")` } },
    { name: `value${place}`, width: 92, formula: { text: `=[@last${place}]*[@qty]` } },
  ]);
  const columns = [{ name: 'symbol', width: 64 }, { name: 'qty', width: 40 }, ...calculated];
  const layout = { columns, frozen: 0, criteria: { sort: [], filters: [], search: '' }, reloadSeconds: 0 };
  const source = { kind: 'object', schema: null, name: 'positions' };
  return {
    ...{ format: 'dbedit-workbook', version: 1, activeSheet: 's' },
    connections: [{ id: 'c', name: 'Positions', engine: 'sqlite', file }],
    sheets: [{ id: 's', title: 'positions', connection: 'c', source, parameters: [], layout, edits: [] }],
  };
}

/** Runs in the page. Scrolls by a row and a half in each frame, and gives the mean time between frames. */
function scrollFrames(seconds: number): Promise<number> {
  const viewport = document.querySelector('[role=tabpanel] .ag-grid-viewport') as HTMLElement;
  viewport.scrollTop = 0;
  return new Promise((resolve) => {
    const began = performance.now();
    let frames = 0;
    const step = (): void => {
      viewport.scrollTop += 39;
      frames++;
      if (performance.now() - began < seconds * 1000) requestAnimationFrame(step);
      else resolve((performance.now() - began) / frames);
    };
    requestAnimationFrame(step);
  });
}

/** Runs in the page. For each live cell that changes: the time from its tick's sending to the end of the next frame. */
function tickDelays({ began, step, seconds }: { began: number; step: number; seconds: number }): Promise<number[]> {
  const delays: number[] = [];
  const observer = new MutationObserver((records) => {
    const sent = records.flatMap(({ target }) => {
      const holder = (target instanceof Element ? target : target.parentElement)?.closest('[col-id^=last]');
      return holder ? began + (Math.round(Number(holder.textContent) * 100) % step) : [];
    });
    requestAnimationFrame(() => setTimeout(() => delays.push(...sent.map((at) => Date.now() - at))));
  });
  observer.observe(document.body, { subtree: true, childList: true, characterData: true });
  return new Promise((resolve) =>
    setTimeout(() => {
      observer.disconnect();
      resolve(delays);
    }, seconds * 1000),
  );
}

async function wrongCells(win: Desktop, ticker: Ticker): Promise<number> {
  await win.cell(0, 'symbol').click();
  await win.press('Control+a', 'Control+c');
  await win.page.waitForTimeout(1500);
  const rows = (await win.clipboard()).split('\r\n').map((line) => line.split('\t'));
  if (rows.length !== ROWS) throw new Error(`Copied ${rows.length} rows of ${ROWS}.`);
  const cents = (text: string | undefined): number => Math.round(Number(text) * 100);
  return rows.flatMap(([symbol, qty, ...cells]) =>
    PLACES.filter((place) => {
      const price = cents(ticker.prices.get(`${symbol}-${place}`));
      return cents(cells[2 * place]) !== price || cents(cells[2 * place + 1]) !== price * Number(qty);
    }),
  ).length;
}

async function measureLive(win: Desktop, ticker: Ticker, runs: number, report: Report): Promise<void> {
  await win.button('Connect').click();
  await win.button('Allow for this connection').click();
  await expect.poll(() => ticker.subscribed, { timeout: 20_000 }).toBe(ROWS * LIVE_COLUMNS);
  const began = performance.now();
  ticker.start();
  await win.page.waitForTimeout(5000);
  const frames = await repeat(runs, async () => {
    const live = await win.page.evaluate(scrollFrames, 4);
    await win.menu('quotes.pause');
    // The pattern that marks paused cells costs time to draw, and would flatter the ratio.
    await win.page.evaluate(() => document.documentElement.removeAttribute('data-paused'));
    await rest(win);
    const paused = await win.page.evaluate(scrollFrames, 4);
    await win.menu('quotes.pause');
    await rest(win);
    return { live, paused };
  });
  const baseline = { of: 'paused', value: medianOf(frames, ({ paused }) => paused) };
  report({
    measure: 'A scrolling frame',
    value: medianOf(frames, ({ live }) => live),
    unit: 'ms',
    baseline,
    target: 1.5,
  });
  await win.press('Control+End', 'Control+Home');
  await rest(win);
  const delays = await win.page.evaluate(tickDelays, { began: ticker.began, step: PRICE_STEP, seconds: 20 });
  delays.sort((a, b) => a - b);
  report({ measure: 'Tick to paint, median', value: median(delays), unit: 'ms' });
  report({
    measure: 'Tick to paint, 99th percentile',
    value: delays[Math.floor(delays.length * 0.99)] ?? Number.NaN,
    unit: 'ms',
    target: 100,
  });
  const samples = await repeat(MINUTES * 12, () => win.page.waitForTimeout(5000).then(() => memoryMb(win)));
  const first = { of: 'the first', value: median(samples.slice(0, 12)) };
  report({
    measure: `Memory in the last of ${MINUTES} minutes`,
    value: median(samples.slice(-12)),
    unit: 'MB',
    baseline: first,
    target: 1.1,
  });
  ticker.stop();
  const rate = (ticker.sent * 1000) / (performance.now() - began);
  if (rate < TICKS_PER_SECOND * 0.98) throw new Error(`The feed sent only ${Math.round(rate)} ticks a second.`);
  await win.page.waitForTimeout(500);
  report({
    measure: 'Cells that did not end on their last tick',
    value: await wrongCells(win, ticker),
    target: 0,
  });
}

/** It has a SQLite file of its own, since the engine plays no part. */
export async function quotes(_target: Target, runs: number, report: Report): Promise<void> {
  const [db, home, ticker] = [
    await createDatabase('sqlite'),
    mkdtempSync(join(tmpdir(), 'dbedit-bench-')),
    new Ticker(),
  ];
  await db.run(`CREATE TABLE positions (symbol text PRIMARY KEY, qty integer);
    WITH RECURSIVE s (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${ROWS})
    INSERT INTO positions SELECT 'S' || n, 1 + n % 9 FROM s`);
  const feeds = [{ kind: 'websocket', name: 'WS', url: await ticker.listen(), mapping: PLAIN_MAPPING }];
  writeFileSync(join(home, 'feeds.json'), JSON.stringify({ format: 'dbedit-feeds', version: 1, current: null, feeds }));
  const target = join(home, 'live.dbedit');
  writeFileSync(target, JSON.stringify(workbookFor(db.url)));
  const win = await Desktop.launch({ home, target });
  try {
    await measureLive(win, ticker, runs, report);
  } finally {
    await win.kill();
    ticker.close();
    await db.drop();
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  }
}
