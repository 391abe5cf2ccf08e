import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Desktop } from '../test/support/window.ts';

/** An element whose text matches. */
export type Sight = [selector: string, pattern: RegExp];

export const status = (pattern: RegExp): Sight => ['[role=status]', pattern];

export function cell(table: string, column: string, pattern: RegExp, row = 0): Sight {
  return [`[role=tabpanel][aria-label=${table}] [row-index="${row}"] [col-id=${column}]`, pattern];
}

/** Runs in the page. Gives the time from the next click or key to the painting of each sight in turn. */
function watchFor(sights: Sight[]): { times: Promise<number[]> } {
  const input = new Promise<number>((resolve) => {
    for (const type of ['click', 'keydown'])
      addEventListener(type, (event) => resolve(event.timeStamp), { capture: true, once: true });
  });
  const seen = ([selector, pattern]: Sight): Promise<void> =>
    new Promise((resolve, reject) => {
      setTimeout(reject, 120_000, new Error(`${selector} did not show ${pattern} in two minutes.`));
      const look = (): void => {
        if (!pattern.test(document.querySelector(selector)?.textContent ?? '')) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(resolve));
      };
      const observer = new MutationObserver(look);
      observer.observe(document.body, { subtree: true, childList: true, characterData: true });
      look();
    });
  const times = input.then(async (start) => {
    const found: number[] = [];
    for (const sight of sights) found.push(await seen(sight).then(() => performance.now() - start));
    return found;
  });
  return { times };
}

/** Runs in the page, and in the main process, through which input reaches it. */
async function watchFreezes(): Promise<{ longest(): number }> {
  let [last, longest] = [performance.now(), 0];
  let isOver = false;
  const timer = setInterval(() => {
    // Cleared here, since the debugger may call `longest` in the midst of Node's own work on timers.
    if (isOver) clearInterval(timer);
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 4);
  return {
    longest() {
      isOver = true;
      return longest;
    },
  };
}

export interface Timing {
  /** To each sight. */
  times: number[];
  /** To the last. */
  ms: number;
  /** The longest that a timer could not run. */
  freeze: number;
}

export async function time(win: Desktop, act: () => Promise<unknown>, ...sights: Sight[]): Promise<Timing> {
  const watch = await win.page.evaluateHandle(watchFor, sights);
  const watches = [await win.page.evaluateHandle(watchFreezes), await win.app.evaluateHandle(watchFreezes)];
  await act();
  const times = await watch.evaluate((watching) => watching.times);
  const freezes = await Promise.all(watches.map((freezing) => freezing.evaluate(async (own) => own.longest())));
  return { times, ms: times.at(-1) ?? Number.NaN, freeze: Math.max(...freezes) };
}

/** The resident memory of all the app's processes, with no collection forced. */
export function memoryMb(win: Desktop): Promise<number> {
  return win.app.evaluate(
    async ({ app }) => app.getAppMetrics().reduce((sum, { memory }) => sum + memory.workingSetSize, 0) / 1024,
  );
}

/** A new window, in which a table has been opened and closed, so that no measure includes first-use costs. */
export async function withWindow<Result>(url: string, work: (win: Desktop) => Promise<Result>): Promise<Result> {
  const home = mkdtempSync(join(tmpdir(), 'dbedit-bench-'));
  const win = await Desktop.launch({ home, target: url });
  try {
    win.page.setDefaultTimeout(120_000);
    await win.open('small');
    await closeSheet(win);
    return await work(win);
  } finally {
    await win.kill();
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  }
}

export async function closeSheet(win: Desktop): Promise<void> {
  await win.menu('sheet.close');
  await win.page.getByRole('tabpanel').waitFor({ state: 'detached' });
  await rest(win);
}

/** Lets the last step's leftovers finish, as they would before a person's next. */
export function rest(win: Desktop): Promise<void> {
  return win.page.waitForTimeout(400);
}

export function clickObject(win: Desktop, name: string): () => Promise<void> {
  return () => win.page.getByRole('treeitem', { name, exact: true }).click();
}
