import { toFailure } from '../../common/errors.ts';
import type { FeedActivity, FeedState } from '../../common/quotes/feeds.ts';
import type { QuoteRequest } from '../../common/quotes/request.ts';
import type { Feed, Link, LinkEvents } from './feed.ts';
import { type Reading, topicKey, topicOf } from './project.ts';
import { Outbox } from './put/outbox.ts';
import { type Listener, type TopicOwner, TopicState } from './topic-state.ts';

export interface Timing {
  /** How long a link outlasts its last subscription, so that reloading a sheet does not reconnect. */
  lingerMs: number;
  firstRetryMs: number;
  longestRetryMs: number;
}

/** A link that dies sooner than this counts as a failed attempt. */
const STEADY_MS = 10_000;

/** Doubles with each failure, and is spread so that many clients do not return all at once. */
export function retryDelay(failures: number, timing: Timing, random = Math.random()): number {
  return Math.min(timing.longestRetryMs, timing.firstRetryMs * 2 ** failures) * (0.5 + random / 2);
}

/** One feed in use: its link, which it keeps alive for as long as anything is subscribed, and its topics. */
export class Channel implements TopicOwner {
  readonly simulated: boolean;
  messages = 0;
  readonly #name: string;
  readonly #feed: Feed;
  readonly #timing: Timing;
  readonly #topics = new Map<string, TopicState>();
  readonly #outbox = new Outbox();
  #subscriptions = 0;
  #malformed = 0;
  #state: FeedState = 'idle';
  #reason: string | null = null;
  #failures = 0;
  #link: Link | null = null;
  #attempt: AbortController | null = null;
  #retry: NodeJS.Timeout | undefined;
  #linger: NodeJS.Timeout | undefined;
  #closing: Promise<unknown> = Promise.resolve();

  constructor(name: string, feed: Feed, timing: Timing) {
    this.#name = name;
    this.#feed = feed;
    this.#timing = timing;
    this.simulated = feed.simulated ?? false;
  }

  get activity(): FeedActivity {
    const counts = { subscriptions: this.#subscriptions, messages: this.messages, malformed: this.#malformed };
    return { state: this.#state, reason: this.#reason, ...counts };
  }

  subscribe(request: QuoteRequest, listener: Listener): () => void {
    clearTimeout(this.#linger);
    this.#subscriptions++;
    const release = request.type === 'put' ? this.#outbox.add(request, listener) : this.#read(request, listener);
    if (this.#state === 'idle') {
      this.#state = 'connecting';
      void this.#connect();
    }
    return () => {
      release();
      if (--this.#subscriptions === 0) this.#linger = setTimeout(() => this.close(), this.#timing.lingerMs);
    };
  }

  /** A later subscription connects again. */
  async close(): Promise<void> {
    clearTimeout(this.#linger);
    this.#disconnect();
    this.#outbox.clear();
    [this.#state, this.#reason, this.#failures] = ['idle', null, 0];
    await this.#closing;
  }

  #read(request: Reading, listener: Listener): () => void {
    const topic = topicOf(request);
    const key = topicKey(topic);
    const shared = this.#topics.get(key);
    const state = shared ?? new TopicState(topic, this);
    if (!shared) {
      this.#topics.set(key, state);
      if (this.#link) state.follow(this.#link);
      else if (this.#reason !== null) state.doubt(this.#reason);
    }
    const stop = state.read(request, listener);
    return () => {
      stop();
      if (state.isRead) return;
      this.#topics.delete(key);
      state.unfollow();
    };
  }

  async #connect(): Promise<void> {
    const attempt = new AbortController();
    this.#attempt = attempt;
    const isCurrent = (): boolean => this.#attempt === attempt;
    let liveSince = Number.POSITIVE_INFINITY;
    const events: LinkEvents = {
      lost: (reason) => {
        if (!isCurrent()) return;
        if (Date.now() - liveSince > STEADY_MS) this.#failures = 0;
        this.#lose(`The connection to ${this.#name} was lost. ${reason}`);
      },
      malformed: () => void this.#malformed++,
      resting: (reason) => {
        if (isCurrent()) [this.#state, this.#reason] = [reason === null ? 'live' : 'closed-hours', reason];
      },
    };
    try {
      const link = await this.#feed.connect(events, attempt.signal);
      if (!isCurrent()) return this.#dispose(link);
      [this.#link, this.#state, this.#reason, liveSince] = [link, 'live', null, Date.now()];
      // Published values go first, so that their readers do not start with none.
      this.#outbox.open(link);
      for (const state of [...this.#topics.values()]) if (isCurrent() && state.isRead) state.follow(link);
    } catch (error) {
      if (isCurrent()) this.#lose(`${this.#name} is not connected. ${toFailure(error).message}`);
    }
  }

  #lose(reason: string): void {
    this.#disconnect();
    [this.#state, this.#reason] = ['lost', reason];
    this.#retry = setTimeout(() => this.#connect(), retryDelay(this.#failures++, this.#timing));
    this.#outbox.hold(reason);
    for (const state of this.#topics.values()) state.doubt(reason);
  }

  #disconnect(): void {
    clearTimeout(this.#retry);
    const [link, attempt] = [this.#link, this.#attempt];
    [this.#link, this.#attempt] = [null, null];
    for (const state of this.#topics.values()) state.unfollow();
    if (link) this.#dispose(link);
    else attempt?.abort();
  }

  #dispose(link: Link): void {
    // A link that fails to close is gone all the same.
    const closing = (async () => link.close())().catch(() => {});
    this.#closing = this.#closing.then(() => closing);
  }
}
