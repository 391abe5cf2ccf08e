import type { Quote, QuoteBatch } from '../../common/quotes/quote.ts';

const LONGEST_WAIT_MS = 20_000;

function isPlain({ kind, problem, stale, simulated, bars, book }: Quote): boolean {
  return !(kind || problem || stale || simulated || bars || book);
}

/** The latest quote of each subscription that the window has not taken yet. A slow window misses ticks, and no more. */
export class PendingQuotes {
  #quotes = new Map<number, Quote>();
  #taker: { resolve(batch: QuoteBatch): void; timer: NodeJS.Timeout } | null = null;
  #waking = false;

  set(id: number, quote: Quote): void {
    this.#quotes.set(id, quote);
    if (!this.#taker || this.#waking) return;
    // The rest of the same burst goes along.
    this.#waking = true;
    setImmediate(() => {
      this.#waking = false;
      if (this.#taker && this.#quotes.size > 0) this.endTake(this.#drain());
    });
  }

  delete(id: number): void {
    this.#quotes.delete(id);
  }

  take(): QuoteBatch | Promise<QuoteBatch> {
    this.endTake();
    if (this.#quotes.size > 0) return this.#drain();
    return new Promise((resolve) => {
      this.#taker = { resolve, timer: setTimeout(() => this.endTake(), LONGEST_WAIT_MS) };
    });
  }

  endTake(batch: QuoteBatch = { ids: [], quotes: [] }): void {
    clearTimeout(this.#taker?.timer);
    this.#taker?.resolve(batch);
    this.#taker = null;
  }

  #drain(): QuoteBatch {
    const taken = this.#quotes;
    this.#quotes = new Map();
    const quotes = [...taken.values()].map((quote) => (quote.value !== null && isPlain(quote) ? quote.value : quote));
    return { ids: [...taken.keys()], quotes };
  }
}
