import type { InputOf } from '../../common/api.ts';
import { formatCount } from '../../common/counts.ts';
import { MOST_SUBSCRIPTIONS } from '../../common/quotes/feeds.ts';
import type { Quote, QuoteBatch } from '../../common/quotes/quote.ts';
import type { Hub } from './hub.ts';
import { PendingQuotes } from './pending.ts';
import { problem } from './project.ts';

const TOO_MANY = problem(`Up to ${formatCount(MOST_SUBSCRIPTIONS)} quotes can be live at once. Close a sheet.`);

interface Subscription {
  isHeard: boolean;
  release(): void;
}

/** The window's subscriptions, by the ids that it gave them. */
export class WindowQuotes {
  readonly #hub: Hub;
  readonly #pending = new PendingQuotes();
  readonly #subscriptions = new Map<number, Subscription>();

  constructor(hub: Hub) {
    this.#hub = hub;
  }

  watch({ add, remove }: InputOf<'quotes.watch'>): void {
    // Releasing last lets a topic that is both dropped and asked for stay subscribed.
    const leaving = [...remove, ...add.map(({ id }) => id)].flatMap((id) => this.#silence(id) ?? []);
    const added = new Map(add.map((item) => [item.id, item]));
    for (const { id, connection, request } of added.values()) {
      if (this.#subscriptions.size >= MOST_SUBSCRIPTIONS) {
        this.#pending.set(id, TOO_MANY);
        continue;
      }
      const subscription: Subscription = { isHeard: true, release() {} };
      this.#subscriptions.set(id, subscription);
      const listener = (quote: Quote): void => {
        if (subscription.isHeard) this.#pending.set(id, quote);
      };
      subscription.release = this.#hub.subscribe(request, listener, connection);
    }
    for (const { release } of leaving) release();
  }

  take(): QuoteBatch | Promise<QuoteBatch> {
    return this.#pending.take();
  }

  releaseAll(): void {
    for (const id of this.#subscriptions.keys()) this.#silence(id)?.release();
    this.#pending.endTake();
  }

  #silence(id: number): Subscription | undefined {
    const subscription = this.#subscriptions.get(id);
    if (subscription) subscription.isHeard = false;
    this.#subscriptions.delete(id);
    this.#pending.delete(id);
    return subscription;
  }
}
