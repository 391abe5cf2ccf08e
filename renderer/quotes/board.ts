import { createStore, type StoreApi } from 'zustand/vanilla';
import type { Api } from '../../common/api.ts';
import type { Following } from '../../common/calc/topics.ts';
import { toFailure } from '../../common/errors.ts';
import type { Quote } from '../../common/quotes/quote.ts';
import type { QuoteRequest } from '../../common/quotes/request.ts';
import { requestKey } from '../../common/quotes/request-key.ts';

/** A reload lets go of its quotes and asks for the same ones at once, and they should not blink. */
const LINGER_MS = 2000;
/** The least time between two batches. The engine keeps only the latest of each quote meanwhile. */
const PACE_MS = 33;
/** Drawing a batch takes as long as a scrolling frame, and nobody reads digits that move. */
const SCROLLING_PACE_MS = 400;
const SCROLL_ENDS_MS = 100;
const RETRY_MS = 1000;

interface Entry {
  id: number;
  key: string;
  connection: string;
  request: QuoteRequest;
  quote: Quote | undefined;
  listeners: (() => void)[];
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** The window's quotes: one subscription for each, however many cells and sheets read it. */
export class QuoteBoard {
  readonly store: StoreApi<{ paused: boolean }> = createStore(() => ({ paused: false as boolean }));
  readonly #api: Api;
  readonly #byKey = new Map<string, Entry>();
  readonly #byId = new Map<number, Entry>();
  readonly #lingering = new Set<Entry>();
  #added: Entry[] = [];
  #removed: number[] = [];
  #lastId = 0;
  #sending: Promise<void> = Promise.resolve();
  #sweep: ReturnType<typeof setTimeout> | undefined;
  #isTaking = false;
  #scrolledAt = Number.NEGATIVE_INFINITY;

  constructor(api: Api) {
    this.#api = api;
  }

  get size(): number {
    return this.#byId.size;
  }

  get isScrolling(): boolean {
    return performance.now() - this.#scrolledAt < SCROLL_ENDS_MS;
  }

  follow(connection: string, request: QuoteRequest, changed: () => void): Following {
    const key = `${connection} ${requestKey(request)}`;
    const entry = this.#byKey.get(key) ?? this.#add(key, connection, request);
    entry.listeners = [...entry.listeners, changed];
    this.#lingering.delete(entry);
    return {
      get quote() {
        return entry.quote;
      },
      release: () => this.#release(entry, changed),
    };
  }

  setPaused(paused: boolean): void {
    this.store.setState({ paused });
  }

  noteScrolling(): void {
    this.#scrolledAt = performance.now();
  }

  #add(key: string, connection: string, request: QuoteRequest): Entry {
    const entry: Entry = { id: ++this.#lastId, key, connection, request, quote: undefined, listeners: [] };
    this.#byKey.set(key, entry);
    this.#byId.set(entry.id, entry);
    this.#sendSoon();
    this.#added.push(entry);
    return entry;
  }

  #release(entry: Entry, listener: () => void): void {
    entry.listeners = entry.listeners.filter((other) => other !== listener);
    if (entry.listeners.length > 0) return;
    // To publish the same value again, it has to be asked for again.
    if (entry.request.type === 'put') return void this.#remove(entry);
    this.#lingering.add(entry);
    this.#sweep ??= setTimeout(() => {
      this.#sweep = undefined;
      for (const spent of this.#lingering) this.#remove(spent);
      this.#lingering.clear();
    }, LINGER_MS);
  }

  #remove({ id, key }: Entry): void {
    if (!this.#byId.delete(id)) return;
    this.#byKey.delete(key);
    this.#sendSoon();
    this.#removed.push(id);
  }

  /** One call at a time, so that the engine hears of them in order. */
  #sendSoon(): void {
    if (this.#added.length + this.#removed.length > 0) return;
    this.#sending = this.#sending.then(async () => {
      const [added, remove] = [this.#added.filter(({ id }) => this.#byId.has(id)), this.#removed];
      [this.#added, this.#removed] = [[], []];
      try {
        const add = added.map(({ id, connection, request }) => ({ id, connection, request }));
        await this.#api('quotes.watch', { add, remove });
        void this.#take();
      } catch (error) {
        for (const entry of added) this.#show(entry, { value: null, problem: toFailure(error).message });
      }
    });
  }

  #show(entry: Entry, quote: Quote): void {
    entry.quote = quote.waiting ? undefined : quote;
    for (const listener of entry.listeners) listener();
  }

  #resumed(): Promise<void> {
    return new Promise((resolve) => {
      if (!this.store.getState().paused) return resolve();
      const stop = this.store.subscribe(({ paused }) => {
        if (paused) return;
        stop();
        resolve();
      });
    });
  }

  async #keepPace(began: number): Promise<void> {
    await sleep(Math.max(0, began + PACE_MS - performance.now()));
    while (this.isScrolling && performance.now() - began < SCROLLING_PACE_MS) await sleep(PACE_MS);
  }

  async #take(): Promise<void> {
    if (this.#isTaking) return;
    this.#isTaking = true;
    while (this.#byId.size > 0) {
      try {
        const { ids, quotes } = await this.#api('quotes.take', {});
        await this.#resumed();
        const began = performance.now();
        for (const [place, id] of ids.entries()) {
          const [entry, quote] = [this.#byId.get(id), quotes[place] ?? ''];
          if (entry) this.#show(entry, typeof quote === 'string' ? { value: quote } : quote);
        }
        await this.#keepPace(began);
      } catch (error) {
        const stale = toFailure(error).message;
        for (const entry of this.#byId.values()) if (entry.quote) this.#show(entry, { ...entry.quote, stale });
        await sleep(RETRY_MS);
      }
    }
    this.#isTaking = false;
  }
}
