import { toFailure } from '../../common/errors.ts';
import type { FeedActivity } from '../../common/quotes/feeds.ts';
import { feedKey, type QuoteRequest } from '../../common/quotes/request.ts';
import { Channel, type Timing } from './channel.ts';
import { localRoute } from './put/local.ts';
import { type FindRoute, type NoRoute, type Route, type Use, useOf } from './route.ts';
import type { Listener } from './topic-state.ts';

export interface HubOptions extends Partial<Timing> {
  feeds: FindRoute;
  /** Whether the requests of a scope may reach a feed outside this process. If left out, all may. */
  allows?(scope: string, route: Route): boolean;
}

interface Subscription {
  request: QuoteRequest;
  listener: Listener;
  release: (() => void) | null;
}

/** Subscriptions that go the same way, so that the way is looked up once for them all. */
interface Group {
  name: string | null;
  use: Use;
  scope: string;
  target: Channel | NoRoute;
  members: Set<Subscription>;
}

const TIMING: Timing = { lingerMs: 2000, firstRetryMs: 500, longestRetryMs: 30_000 };
const MOST_LOCAL_FEEDS = 1000;

/** Leads each request to its feed, and keeps it there as the settings change. */
export class Hub {
  readonly #options: HubOptions;
  readonly #groups = new Map<string, Group>();
  /** By their routes' identities. An idle one stays, with its counts and whatever its feed remembers. */
  readonly #channels = new Map<string, Channel>();
  readonly #locals = new Map<string, Route>();

  constructor(options: HubOptions) {
    this.#options = options;
  }

  /** The names that PUT has made into feeds. */
  get localFeeds(): Route[] {
    return [...this.#locals.values()].filter(
      ({ name }) => this.#find(name, 'quote') === this.#locals.get(feedKey(name)),
    );
  }

  /** The names that are asked for and not set up. */
  get wanted(): string[] {
    const missing = [...this.#groups.values()].flatMap(({ name, target }) =>
      name !== null && !(target instanceof Channel) && target.missing ? [[feedKey(name), name] as const] : [],
    );
    return [...new Map(missing).values()];
  }

  activity(route: Route): FeedActivity | undefined {
    return this.#channels.get(route.identity)?.activity;
  }

  /** The listener gets each change, perhaps the first before this returns. It must not change the quote. */
  subscribe(request: QuoteRequest, listener: Listener, scope = ''): () => void {
    const [name, use] = [request.feed, useOf(request)];
    const key = JSON.stringify([scope, use, name && feedKey(name)]);
    let group = this.#groups.get(key);
    const locals = this.#locals.size;
    if (!group) {
      group = { name, use, scope, target: this.#targetOf(name, use, scope), members: new Set() };
      this.#groups.set(key, group);
    }
    const { members } = group;
    const subscription: Subscription = { request, listener, release: null };
    members.add(subscription);
    attach(subscription, group.target);
    if (this.#locals.size > locals)
      this.#move((other) => other.name !== null && name !== null && feedKey(other.name) === feedKey(name));
    return () => {
      if (!members.delete(subscription)) return;
      subscription.release?.();
      if (members.size === 0) this.#groups.delete(key);
    };
  }

  /** Looks every name up again. */
  reroute(): void {
    this.#move(() => true);
  }

  async close(): Promise<void> {
    for (const { members } of this.#groups.values()) {
      for (const { release } of members) release?.();
      members.clear();
    }
    this.#groups.clear();
    await Promise.all([...this.#channels.values()].map((channel) => channel.close()));
  }

  #move(chosen: (group: Group) => boolean): void {
    // A PUT may make the feed that the others read.
    const groups = [...this.#groups.values()].sort((a, b) => Number(b.use === 'put') - Number(a.use === 'put'));
    for (const group of groups.filter(chosen)) {
      const [before, target] = [group.target, this.#targetOf(group.name, group.use, group.scope)];
      const isSame =
        target instanceof Channel || before instanceof Channel ? target === before : target.problem === before.problem;
      if (isSame) continue;
      group.target = target;
      for (const subscription of [...group.members]) {
        if (!group.members.has(subscription)) continue;
        subscription.release?.();
        subscription.release = null;
        // The old feed's value must not pass for the new one's.
        if (target instanceof Channel)
          subscription.listener({ value: null, problem: 'Waiting for the feed.', waiting: true });
        attach(subscription, target);
      }
    }
  }

  #find(name: string | null, use: Use): Route | NoRoute {
    const found = this.#options.feeds(name, use);
    if (!('problem' in found) || !found.missing || name === null || use === 'row') return found;
    const key = feedKey(name);
    if (use === 'put' && !this.#locals.has(key)) {
      if (this.#locals.size >= MOST_LOCAL_FEEDS)
        return { problem: `PUT can make up to ${MOST_LOCAL_FEEDS} feeds. Use more symbols and fewer feeds.` };
      this.#locals.set(key, localRoute(name));
    }
    return this.#locals.get(key) ?? found;
  }

  #targetOf(name: string | null, use: Use, scope: string): Channel | NoRoute {
    try {
      const route = this.#find(name, use);
      if ('problem' in route) return route;
      if (route.address !== null && this.#options.allows?.(scope, route) === false) {
        const problem = `This sheet’s formulas ask for ${route.name} (${route.address}). Allow it to see the values.`;
        return { problem, unapproved: route.name };
      }
      const channel =
        this.#channels.get(route.identity) ?? new Channel(route.name, route.create(), { ...TIMING, ...this.#options });
      this.#channels.set(route.identity, channel);
      return channel;
    } catch (error) {
      return { problem: toFailure(error).message };
    }
  }
}

function attach(subscription: Subscription, target: Channel | NoRoute): void {
  const { request, listener } = subscription;
  if (target instanceof Channel) subscription.release = target.subscribe(request, listener);
  else listener({ value: null, problem: target.problem, ...(target.unapproved && { unapproved: target.unapproved }) });
}
