import type { Profile } from '../../common/connection.ts';
import { toFailure } from '../../common/errors.ts';
import type { FeedActivity, FeedList, FeedStatus } from '../../common/quotes/feeds.ts';
import { feedKey } from '../../common/quotes/request.ts';
import { BUILT_IN_SIM, type Directory, type Entry } from './directory.ts';
import type { Hub } from './hub.ts';
import type { NoRoute, Route } from './route.ts';
import type { FeedStore } from './store.ts';

const IDLE: FeedActivity = { state: 'idle', reason: null, subscriptions: 0, messages: 0, malformed: 0 };

/** An alias leads to its target, whether that gives quotes or rows. */
export function routeOfEntry(directory: Directory, entry: Entry, password?: string): Route | NoRoute {
  if (entry.kind === 'alias') {
    const routes = [directory.find(entry.target, 'quote'), directory.find(entry.target, 'row')] as const;
    return 'problem' in routes[1] ? routes[0] : routes[1];
  }
  try {
    return directory.routeOf(entry, password);
  } catch (error) {
    return { problem: toFailure(error).message };
  }
}

/** Every feed with its state. A saved connection counts as one once formulas have read it. */
export function listFeeds(store: FeedStore, directory: Directory, hub: Hub, saved: Profile[]): FeedList {
  const { current, feeds: own } = store.read();
  const activity = (entry: Entry): FeedActivity | undefined => {
    const route = routeOfEntry(directory, entry);
    return 'problem' in route ? { ...IDLE, state: 'lost', reason: route.problem } : hub.activity(route);
  };
  const feeds = own.map((definition): FeedStatus => ({ definition, builtIn: false, ...IDLE, ...activity(definition) }));
  const isFree = ({ name }: { name: string }): boolean =>
    feeds.every(({ definition }) => feedKey(definition.name) !== feedKey(name));
  for (const definition of [BUILT_IN_SIM, ...directory.providers()])
    if (isFree(definition)) feeds.push({ definition, builtIn: true, ...IDLE, ...activity(definition) });
  for (const { id, name } of saved) {
    const definition = { kind: 'database', name, connection: id } as const;
    const used = isFree(definition) && activity(definition);
    if (used) feeds.push({ definition, builtIn: true, ...used });
  }
  for (const route of hub.localFeeds)
    feeds.push({ definition: { kind: 'local', name: route.name }, builtIn: true, ...IDLE, ...hub.activity(route) });
  return { current, feeds, wanted: hub.wanted, trouble: store.trouble };
}
