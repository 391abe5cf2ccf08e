import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { addressOf } from '../../common/address.ts';
import type { Address } from '../../common/connection.ts';
import { DbeditError, toFailure } from '../../common/errors.ts';
import { type FeedDefinition, type FoundFeed, type Polling, SIM } from '../../common/quotes/feeds.ts';
import { feedKey } from '../../common/quotes/request.ts';
import type { Connections } from '../connections/connections.ts';
import { Database } from '../db/database.ts';
import { databaseFeed } from './database/feed.ts';
import { readProvider } from './database/provider.ts';
import type { Feed } from './feed.ts';
import { shownUrl, withPassword } from './feed-url.ts';
import { iqFeed } from './iqfeed/feed.ts';
import { redisFeed } from './put/redis.ts';
import type { NoRoute, Route, Use } from './route.ts';
import { simFeed } from './sim/feed.ts';
import { aliasLoop, type FeedStore } from './store.ts';
import { webSocketFeed } from './websocket/feed.ts';

type ProviderFile = Extract<FoundFeed, { kind: 'provider' }>;

/** `address` is a database that the command line named. */
export type Entry = FeedDefinition | ProviderFile | { kind: 'address'; name: string; address: Address };
type Source = Exclude<Entry, { kind: 'alias' }>;

export interface DirectoryOptions {
  home: string;
  store: FeedStore;
  connections: Connections;
  /** They outrank the stored feeds. */
  overrides?: Entry[];
  /** Polls every database at this pace, whatever the hour. */
  intervalMs?: number;
  /** For a database that has none. */
  password?: string;
}

export const BUILT_IN_SIM: FeedDefinition = { kind: 'sim', name: SIM };

const USES: Record<Source['kind'], Use[]> = {
  sim: ['quote'],
  iqfeed: ['quote'],
  websocket: ['quote'],
  redis: ['quote', 'put'],
  database: ['row'],
  provider: ['row'],
  address: ['row'],
};

function misuse({ name, kind }: Source, use: Use): string {
  if (use === 'put') return `${name} takes no values. Publish to a name of your own, or to a Redis feed.`;
  if (USES[kind].includes('row')) return `${name} is a database. Read it with gartle.rtd.`;
  return `${name} is not a database. Read it with quotein.rtd.`;
}

/** What the names in formulas mean. A name is only ever looked up: it never becomes an address or a path. */
export class Directory {
  readonly #options: DirectoryOptions;

  constructor(options: DirectoryOptions) {
    this.#options = options;
  }

  providers(): ProviderFile[] {
    const folder = join(this.#options.home, 'DataProviders');
    try {
      return readdirSync(folder)
        .filter((file) => /.\.config$/i.test(file))
        .map((file) => ({ kind: 'provider', name: file.slice(0, -'.config'.length), path: join(folder, file) }));
    } catch {
      return [];
    }
  }

  find(given: string | null, use: Use): Route | NoRoute {
    const { store, overrides = [] } = this.#options;
    const stored = store.read();
    const entries: Entry[] = [...overrides, ...stored.feeds];
    // The simulator may be current only by the user's choice: in the settings, or by name on the command line.
    const firstReal = (among: Entry[]) => among.find(({ kind }) => kind === 'iqfeed' || kind === 'websocket');
    const firstGiven = overrides.find(({ kind }) => kind !== 'address');
    let name = given ?? firstGiven?.name ?? stored.current ?? firstReal(entries)?.name;
    if (name === undefined)
      return { problem: 'No feed is named, and there is no current one. Name one, or choose it in Settings › Feeds.' };
    const passed = new Set<string>();
    try {
      for (;;) {
        const key = feedKey(name);
        if (passed.has(key)) return { problem: aliasLoop(name) };
        const entry: Entry | undefined =
          [...entries, BUILT_IN_SIM].find((one) => feedKey(one.name) === key) ??
          (use === 'row' ? this.#database(key) : undefined);
        if (!entry) return this.#missing(name, use, passed.size === 0);
        if (entry.kind !== 'alias')
          return USES[entry.kind].includes(use) ? this.routeOf(entry) : { problem: misuse(entry, use) };
        passed.add(key);
        name = entry.target;
      }
    } catch (error) {
      return { problem: toFailure(error).message };
    }
  }

  /** Throws where the definition leads nowhere. */
  routeOf(source: Source, password?: string): Route {
    const { name } = source;
    switch (source.kind) {
      case 'sim':
        return { name, address: null, identity: JSON.stringify(source), create: () => simFeed(source) };
      case 'address':
        return this.#databaseRoute(name, source.address, {});
      case 'provider': {
        const { polling, ...address } = readProvider(source.path);
        return this.#databaseRoute(name, address, polling);
      }
      case 'database': {
        const { kind: _kind, name: _name, connection, ...polling } = source;
        const address = this.#options.connections.address(connection);
        if (address) return this.#databaseRoute(name, address, polling);
        throw new DbeditError('not-found', `The connection of ${name} is gone. Choose another in Settings › Feeds.`);
      }
      default: {
        const url = withPassword(name, source.url, password || this.#options.store.password(source));
        const create = (): Feed => {
          if (source.kind === 'websocket') return webSocketFeed(url, source.mapping);
          return source.kind === 'redis' ? redisFeed(name, url) : iqFeed(url);
        };
        return { name, address: shownUrl(name, url), identity: JSON.stringify({ ...source, url }), create };
      }
    }
  }

  #missing(name: string, use: Use, isAskedFor: boolean): NoRoute {
    // The name may well be in a file that cannot be read, and PUT must not then take it for a local feed's.
    const { trouble } = this.#options.store;
    if (trouble && this.#options.store.read().feeds.length === 0)
      return { problem: `The feed ${name} is not known. ${trouble.message}` };
    const problem =
      use === 'row'
        ? `The provider ${name} is not set up. Add it in Settings › Feeds, or give a connection that name.`
        : `The feed ${name} is not set up. Add it, or map its name to another feed, in Settings › Feeds.`;
    return { problem, missing: isAskedFor };
  }

  #database(key: string): Source | undefined {
    const file = this.providers().find(({ name }) => feedKey(name) === key);
    if (file) return file;
    const [only, other] = this.#options.connections.saved.list().filter(({ name }) => feedKey(name) === key);
    if (other) throw new DbeditError('invalid', `Several connections are called “${other.name}”. Rename one.`);
    return only && { kind: 'database', name: only.name, connection: only.id };
  }

  #databaseRoute(name: string, { profile, secrets: own }: Address, given: Polling): Route {
    const { connections, intervalMs, password } = this.#options;
    const polling = intervalMs === undefined ? given : { ...given, refreshMs: intervalMs, hours: undefined };
    const secrets = { ...own, password: own.password || password };
    const { id: _id, name: _name, color: _color, ...place } = profile;
    return {
      name,
      address: addressOf(profile),
      identity: JSON.stringify([feedKey(name), place, secrets, polling]),
      profile,
      create: () => databaseFeed(() => Database.open(profile, secrets, connections.host), polling),
    };
  }
}
