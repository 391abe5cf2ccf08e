import type { InputOf } from '../../common/api.ts';
import { MOST_SUBSCRIPTIONS } from '../../common/quotes/feeds.ts';
import type { Quote, QuoteBatch } from '../../common/quotes/quote.ts';
import type { Hub } from './hub.ts';
import { PendingQuotes } from './pending.ts';
import { problem } from './project.ts';

const TOO_MANY = problem(`Up to ${MOST_SUBSCRIPTIONS.toLocaleString('en')} quotes can be live at once. Close a sheet.`);

/** The window's subscriptions, by the ids that it gave them. */
export class WindowQuotes {
  readonly #hub: Hub;
  readonly #pending = new PendingQuotes();
  readonly #releases = new Map<number, () => void>();

  constructor(hub: Hub) {
    this.#hub = hub;
  }

  watch({ add, remove }: InputOf<'quotes.watch'>): void {
    // Releasing last lets a topic that is both dropped and asked for stay subscribed.
    const leaving = [...remove, ...add.map(({ id }) => id)].flatMap((id) => {
      const release = this.#releases.get(id);
      this.#releases.delete(id);
      this.#pending.delete(id);
      return release ?? [];
    });
    const added = new Map(add.map((item) => [item.id, item]));
    for (const { id, connection, request } of added.values()) {
      if (this.#releases.size >= MOST_SUBSCRIPTIONS) {
        this.#pending.set(id, TOO_MANY);
        continue;
      }
      // It stands for this subscription until the hub returns, and so tells it from one that is leaving.
      let stop = (): void => {};
      const release = (): void => stop();
      this.#releases.set(id, release);
      const listener = (quote: Quote): void => {
        if (this.#releases.get(id) === release) this.#pending.set(id, quote);
      };
      stop = this.#hub.subscribe(request, listener, connection);
    }
    for (const release of leaving) release();
  }

  take(): QuoteBatch | Promise<QuoteBatch> {
    return this.#pending.take();
  }

  releaseAll(): void {
    for (const id of this.#releases.keys()) this.#release(id);
    this.#pending.endTake();
  }

  #release(id: number): void {
    this.#releases.get(id)?.();
    this.#releases.delete(id);
    this.#pending.delete(id);
  }
}
