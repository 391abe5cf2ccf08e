import { LoneFormula, type LoneResult } from '../common/calc/lone-formula.ts';
import type { FollowQuote } from '../common/calc/topics.ts';
import type { Quote } from '../common/quotes/quote.ts';
import { forkLauncher } from '../main/db/fork-launcher.ts';
import type { Hub } from '../main/feeds/hub.ts';
import { openHub } from '../main/feeds/open-hub.ts';
import type { Installation } from '../main/installation.ts';
import { homeFolder } from '../main/storage/home.ts';
import { currentUser } from '../main/user.ts';
import { tell } from './exit.ts';
import { interruptible } from './interrupt.ts';

function followOn(hub: Hub): FollowQuote {
  return (request, changed) => {
    const following = { quote: undefined as Quote | undefined, release: (): void => {} };
    let isSubscribed = false;
    following.release = hub.subscribe(request, (quote) => {
      following.quote = quote;
      // An answer that comes at once is read by the very formula that asked.
      if (isSubscribed) changed();
    });
    isSubscribed = true;
    return following;
  };
}

/** Standard output has the values alone, so all else that a person should know goes to standard error. */
function remark(now: LoneResult, before: LoneResult | null): void {
  if (now.simulated && !before?.simulated) tell('These values are simulated.');
  if (now.reason !== undefined && now.reason !== before?.reason) tell(now.reason);
  if (now.stale !== undefined && before?.stale === undefined) tell(`Out of date: ${now.stale}`);
  if (now.stale === undefined && before?.stale !== undefined) tell('Current again.');
}

function printChanges(formula: LoneFormula, count: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    let [last, printed] = [null as LoneResult | null, 0];
    let [isBusy, isDue, isOver] = [false, false, false];
    const end = (): void => {
      isOver = true;
      resolve();
    };
    const look = (): void => {
      const now = formula.result();
      if (!now) return;
      remark(now, last);
      if (!last || now.value !== last.value) {
        process.stdout.write(`${JSON.stringify({ value: now.value })}\n`);
        printed++;
      }
      last = now;
      if (printed >= count || !now.live) end();
    };
    // Publishing a value can make another quote of the same formula tick, in the middle of its run.
    const update = (): void => {
      isDue = true;
      if (isBusy) return;
      for (isBusy = true; isDue && !isOver; look()) isDue = false;
      isBusy = false;
    };
    signal.addEventListener('abort', end);
    process.stdout.once('error', end);
    formula.calculator.onTick = update;
    update();
  });
}

export async function watchFormula(installation: Installation, text: string, options: WatchOptions): Promise<void> {
  const launchWorker = forkLauncher(installation.workerScript);
  const hub = openHub({ home: homeFolder(), launchWorker, overrides: options.feed, intervalMs: options.interval });
  // A feed that is not set up, or has gone quiet, holds nothing open.
  const awake = setInterval(() => {}, 60_000);
  try {
    const formula = new LoneFormula(text.trim(), { named: () => undefined, user: currentUser, follow: followOn(hub) });
    await interruptible((signal) => printChanges(formula, options.count ?? Number.POSITIVE_INFINITY, signal));
  } finally {
    clearInterval(awake);
    await hub.close();
  }
}

export interface WatchOptions {
  feed: string[];
  interval?: number;
  count?: number;
}
