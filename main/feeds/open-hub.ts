import { DbeditError } from '../../common/errors.ts';
import { simSchema } from '../../common/quotes/feeds.ts';
import { COINBASE, PLAIN_MAPPING } from '../../common/quotes/socket-mapping.ts';
import { Connections } from '../connections/connections.ts';
import type { WorkerLauncher } from '../db/driver.ts';
import { Directory, type Entry } from './directory.ts';
import { shownUrl } from './feed-url.ts';
import { Hub } from './hub.ts';
import { FeedStore } from './store.ts';

export interface CommandFeeds {
  home: string;
  launchWorker: WorkerLauncher;
  /** Each is `NAME=URL`. The first that is not a database is the current feed. */
  overrides?: string[];
  /** Polls every database at this pace, whatever the hour. */
  intervalMs?: number;
}

const SIM_OPTIONS = new Map([
  ['seed', 'seed'],
  ['rate', 'ticksPerSecond'],
  ['stop', 'stopAfterSeconds'],
]);

function readSim(name: string, query: string): Entry {
  const pairs = [...new URLSearchParams(query)].map(([key, value]) => [SIM_OPTIONS.get(key) ?? key, Number(value)]);
  const settings = simSchema.strict().safeParse(Object.fromEntries(pairs));
  if (settings.success) return { kind: 'sim', name, ...settings.data };
  throw new DbeditError(
    'invalid',
    'Write the simulator as sim: or as sim:?seed=1&rate=100&stop=60, with any of the three.',
  );
}

function readOverride(text: string, connections: Connections): Entry {
  const [, name = '', url = ''] = /^([^=:/]+)=(.+)$/s.exec(text)?.map((part) => part.trim()) ?? [];
  if (!name || !url) throw new DbeditError('invalid', 'Write a feed as NAME=URL, as in IQ=iqfeed://127.0.0.1.');
  const sim = /^sim:(?:\/\/)?(.*)$/i.exec(url);
  if (sim) return readSim(name, sim[1] ?? '');
  const scheme = /^(iqfeed|wss?|rediss?):\/\//i.exec(url)?.[1]?.toLowerCase();
  if (!scheme) return { kind: 'address', name, address: connections.resolve(url) };
  const shown = shownUrl(name, url);
  if (scheme.startsWith('ws'))
    return { kind: 'websocket', name, url, mapping: shown === COINBASE.url ? COINBASE.mapping : PLAIN_MAPPING };
  return { kind: scheme === 'iqfeed' ? 'iqfeed' : 'redis', name, url };
}

/** The stored feeds, for a command. Its formula is the user's own, so no feed needs approval. */
export function openHub({ home, launchWorker, overrides = [], intervalMs }: CommandFeeds): Hub {
  const connections = new Connections(home, launchWorker);
  const directory = new Directory({
    home,
    store: new FeedStore(home),
    connections,
    overrides: overrides.map((text) => readOverride(text, connections)),
    intervalMs,
    password: process.env.DBEDIT_PASSWORD || undefined,
  });
  return new Hub({ feeds: (name, use) => directory.find(name, use) });
}
