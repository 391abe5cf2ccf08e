import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import type { Quote } from '../../common/quotes/quote.ts';
import { readRtd } from '../../common/quotes/read-call.ts';
import type { QuoteRequest } from '../../common/quotes/request.ts';
import type { Feed } from '../../main/feeds/feed.ts';
import { Hub } from '../../main/feeds/hub.ts';
import { openHub } from '../../main/feeds/open-hub.ts';
import { launchWorker } from './engine.ts';

export function requestOf(server: string, ...args: string[]): QuoteRequest {
  const call = readRtd(server, args);
  if ('request' in call) return call.request;
  throw new Error(JSON.stringify(call));
}

export const quotein = (...args: string[]): QuoteRequest => requestOf('quotein.rtd', ...args);
export const gartle = (...args: string[]): QuoteRequest => requestOf('gartle.rtd', ...args);

export const eventually = <T>(check: () => T): Promise<T> => vi.waitFor(check, { timeout: 15_000, interval: 10 });

export function tempHome(): string {
  const home = mkdtempSync(join(tmpdir(), 'dbedit-home-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  return home;
}

/** A hub as `dbedit watch` has it. */
export function commandHub(overrides: string[] = [], home = tempHome(), intervalMs?: number): Hub {
  const hub = openHub({ home, launchWorker, overrides, intervalMs });
  onTestFinished(() => hub.close());
  return hub;
}

/** A hub on which every name means this feed, and which is quick to retry and to let go. */
export function hubOn(feed: Feed) {
  const route = { name: 'F', address: null, identity: 'F', create: () => feed };
  const hub = new Hub({ feeds: () => route, lingerMs: 20, firstRetryMs: 10, longestRetryMs: 50 });
  onTestFinished(() => hub.close());
  return { hub, activity: () => hub.activity(route) };
}

export function watch(hub: Hub, request: QuoteRequest) {
  const seen: Quote[] = [];
  const stop = hub.subscribe(request, (quote) => seen.push(quote));
  const shows = (wanted: Partial<Quote>) =>
    eventually(() => {
      const last = seen.at(-1);
      expect(last).toEqual(wanted);
      return last as Quote;
    });
  return {
    seen,
    stop,
    shows,
    fails: (reason: RegExp) => shows(expect.objectContaining({ value: null, problem: expect.stringMatching(reason) })),
    first: () => shows(expect.anything()),
  };
}
