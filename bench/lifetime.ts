/** The app's start, and what stays behind after long use. These measures have a database of their own. */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDatabase, type TestDatabase } from '../test/support/databases.ts';
import { Desktop } from '../test/support/window.ts';
import { launchEmptyWindow } from './client-side.ts';
import { alternate, median, type Report, repeat } from './figures.ts';
import type { Target } from './processes.ts';
import { clickObject, rest, withWindow } from './stopwatch.ts';

const STARTS = 21;
const SHEETS = 200;
const WARMING_SHEETS = 20;

async function startEmpty(): Promise<number> {
  const start = performance.now();
  const app = await launchEmptyWindow();
  try {
    await (await app.firstWindow()).evaluate(() => new Promise(requestAnimationFrame));
    return performance.now() - start;
  } finally {
    await app.close();
  }
}

/** Runs in the page. Like the baseline's wait, it ends as the frame begins, and loads none of Playwright's script. */
function firstCell(): Promise<unknown> {
  return new Promise((resolve, reject) => {
    setTimeout(reject, 120_000, new Error('The sample was not drawn in two minutes.'));
    const look = (): void => {
      if (document.querySelector('[row-index="0"] [col-id=company]')?.textContent) requestAnimationFrame(resolve);
    };
    new MutationObserver(look).observe(document, { subtree: true, childList: true, characterData: true });
    look();
  });
}

/** With an empty home folder, so it includes copying the sample. */
async function startOnSample(): Promise<number> {
  const home = mkdtempSync(join(tmpdir(), 'dbedit-bench-'));
  const start = performance.now();
  const win = await Desktop.launch({ home });
  try {
    await win.page.evaluate(firstCell);
    return performance.now() - start;
  } finally {
    await win.kill();
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function openAndClose(win: Desktop, times: number): Promise<void> {
  await repeat(times, async () => {
    await clickObject(win, 'small')();
    await win.page.waitForFunction(() =>
      /^10,000 rows/.test(document.querySelector('[role=status]')?.textContent ?? ''),
    );
    await win.menu('sheet.close');
    await win.page.waitForFunction(() => !document.querySelector('[role=tabpanel]'));
  });
  await rest(win);
}

/** What the page and the engine still hold after a collection, and the server's count of our connections. */
async function leftBehind(win: Desktop, db: TestDatabase): Promise<{ mb: number; connections: number }> {
  const page = await win.page.context().newCDPSession(win.page);
  await repeat(2, () => page.send('HeapProfiler.collectGarbage'));
  const { usedSize } = await page.send('Runtime.getHeapUsage');
  const engine = await win.app.evaluate(async () => {
    process.getBuiltinModule('v8').setFlagsFromString('--expose-gc');
    process.getBuiltinModule('vm').runInNewContext('gc(); gc()');
    return process.memoryUsage().heapUsed;
  });
  const [[connections] = []] = await db.rows(
    'SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
  );
  return { mb: (usedSize + engine) / 2 ** 20, connections: Number(connections) };
}

export async function lifetime({ engine }: Target, _runs: number, report: Report): Promise<void> {
  if (engine !== 'postgres') return;
  const [empty, ours] = await alternate(STARTS, startEmpty, startOnSample);
  report({
    measure: 'First start, to an editable sample',
    value: median(ours),
    unit: 'ms',
    baseline: { of: 'an empty window', value: median(empty) },
    target: 2,
  });
  const db = await createDatabase(engine);
  try {
    await db.run(`CREATE TABLE small AS SELECT n AS id, md5(n::text) AS note FROM generate_series(1, 10000) n;
      ALTER TABLE small ADD PRIMARY KEY (id)`);
    await withWindow(db.url, async (win) => {
      await openAndClose(win, WARMING_SHEETS);
      const before = await leftBehind(win, db);
      await openAndClose(win, SHEETS);
      const after = await leftBehind(win, db);
      const baseline = (value: number) => ({ of: 'before', value });
      const measure = `after opening and closing ${SHEETS} sheets`;
      report({ measure: `Heap ${measure}`, value: after.mb, unit: 'MB', baseline: baseline(before.mb), target: 1.2 });
      report({ measure: `Connections ${measure}`, value: after.connections, target: 2 });
    });
  } finally {
    await db.drop();
  }
}
