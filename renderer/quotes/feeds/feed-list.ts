/** The window's view of the feeds, and its changes to their settings. */
import { useCallback, useEffect, useRef, useState } from 'react';
import { type Failure, toFailure } from '../../../common/errors.ts';
import type { FeedDefinition, FeedList, FeedSettings, FeedStatus } from '../../../common/quotes/feeds.ts';
import { feedKey } from '../../../common/quotes/request.ts';
import { api } from '../../host/api.ts';

export type AnyFeed = FeedStatus['definition'];

const POLL_MS = 700;

export const KIND_NAMES: Record<AnyFeed['kind'], string> = {
  websocket: 'WebSocket',
  iqfeed: 'IQFeed',
  redis: 'Redis',
  database: 'Database',
  alias: 'Another feed’s name',
  sim: 'Simulator',
  provider: 'Provider file',
  local: 'Published here',
};

export function sameFeed(a: string | null, b: string | null): boolean {
  return a !== null && b !== null && feedKey(a) === feedKey(b);
}

/** The feed that a name leads to, past any aliases. */
export function sourceOf({ feeds }: FeedList, name: string): AnyFeed | undefined {
  const find = (wanted: string) => feeds.find(({ definition }) => sameFeed(definition.name, wanted))?.definition;
  let feed = find(name);
  for (let steps = 0; feed?.kind === 'alias' && steps < feeds.length; steps++) feed = find(feed.target);
  return feed;
}

export function isDatabase(feed: AnyFeed | undefined): boolean {
  return feed?.kind === 'database' || feed?.kind === 'provider';
}

/** For a select. A name that leads to the simulator always says so. */
export function feedOptions(list: FeedList, keep: (feed: AnyFeed) => boolean = () => true): [string, string][] {
  return list.feeds
    .map(({ definition }) => definition)
    .filter(keep)
    .map(({ name }) => [name, sourceOf(list, name)?.kind === 'sim' ? `${name} (simulated)` : name]);
}

export function useFeedList(): { list: FeedList | null; failure: Failure | null; refresh(): Promise<void> } {
  const [list, setList] = useState<FeedList | null>(null);
  const [failure, setFailure] = useState<Failure | null>(null);
  const asked = useRef(0);
  const refresh = useCallback(async () => {
    const turn = ++asked.current;
    try {
      const answer = await api('feeds.list', {});
      if (turn !== asked.current) return;
      setList(answer);
      setFailure(null);
    } catch (error) {
      setFailure(toFailure(error));
    }
  }, []);
  useEffect(() => {
    let isShown = true;
    const poll = async (): Promise<void> => {
      if (!isShown) return;
      await refresh();
      setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => {
      isShown = false;
    };
  }, [refresh]);
  return { list, failure, refresh };
}

/** Starts from the settings as they are now, which another window may have changed. */
export async function changeFeeds(
  change: (settings: FeedSettings) => FeedSettings,
  secrets?: Record<string, string>,
): Promise<void> {
  const { current, feeds } = await api('feeds.list', {});
  const own = feeds.flatMap((feed) => (feed.builtIn ? [] : feed.definition));
  await api('feeds.save', { ...change({ current, feeds: own }), secrets });
}

/** Puts `feed` in the place of the one called `was`, or last. What pointed at the old name follows it. */
export function withFeed({ current, feeds }: FeedSettings, feed: FeedDefinition, was: string | null): FeedSettings {
  if (!feeds.some(({ name }) => sameFeed(name, was))) return { current, feeds: [...feeds, feed] };
  return {
    current: sameFeed(current, was) ? feed.name : current,
    feeds: feeds.map((other) => {
      if (sameFeed(other.name, was)) return feed;
      return other.kind === 'alias' && sameFeed(other.target, was) ? { ...other, target: feed.name } : other;
    }),
  };
}

export function withoutFeed({ current, feeds }: FeedSettings, name: string): FeedSettings {
  return {
    current: sameFeed(current, name) ? null : current,
    feeds: feeds.filter((feed) => !sameFeed(feed.name, name)),
  };
}
