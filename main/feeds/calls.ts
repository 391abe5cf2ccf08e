import type { CallName, InputOf } from '../../common/api.ts';
import { DbeditError, type Failure } from '../../common/errors.ts';
import type { FeedDefinition } from '../../common/quotes/feeds.ts';
import { feedKey } from '../../common/quotes/request.ts';
import type { Answers } from '../calls.ts';
import type { Connections } from '../connections/connections.ts';
import { sameDatabase } from '../connections/identity.ts';
import type { Keychain } from '../connections/saved.ts';
import type { Approvals } from '../handlers/approvals.ts';
import { readProvider } from './database/provider.ts';
import { Directory } from './directory.ts';
import { Hub } from './hub.ts';
import { listFeeds, routeOfEntry } from './list.ts';
import type { Route } from './route.ts';
import { FeedStore } from './store.ts';
import { WindowQuotes } from './window-quotes.ts';

interface Services {
  home: string;
  keychain?: Keychain;
  connections: Connections;
  approvals: Approvals;
}

const TEST_TIMEOUT_MS = 15_000;

/** An approval ends when the name comes to mean another place. */
function approvalText({ name, address }: Route): string {
  return JSON.stringify(['feed', feedKey(name), address]);
}

/** The calls about quotes, and about the settings of feeds. */
export class QuoteCalls {
  readonly #services: Services;
  readonly #store: FeedStore;
  readonly #directory: Directory;
  readonly #hub: Hub;
  readonly #window: WindowQuotes;

  constructor(services: Services) {
    this.#services = services;
    this.#store = new FeedStore(services.home, services.keychain);
    this.#directory = new Directory({ home: services.home, connections: services.connections, store: this.#store });
    this.#hub = new Hub({
      feeds: (name, use) => this.#directory.find(name, use),
      allows: (connection, route) => this.#allows(connection, route),
    });
    this.#window = new WindowQuotes(this.#hub);
  }

  readonly answers: Answers<Extract<CallName, `quotes.${string}` | `feeds.${string}`>> = {
    'quotes.watch': (input) => this.#window.watch(input),
    'quotes.take': () => this.#window.take(),
    'feeds.list': () => {
      // A provider's file may have come, or changed.
      this.reroute();
      return listFeeds(this.#store, this.#directory, this.#hub, this.#services.connections.saved.list());
    },
    'feeds.save': ({ secrets, ...settings }) => {
      this.#store.save(settings, secrets);
      this.reroute();
    },
    'feeds.test': (input) => this.#test(input),
    'feeds.approve': (input) => this.#approve(input),
    'feeds.importProvider': ({ path }) => this.#import(path),
  };

  get trouble(): Failure | null {
    this.#store.read();
    return this.#store.trouble;
  }

  reroute(): void {
    this.#hub.reroute();
  }

  /** For when the window has gone. */
  reset(): void {
    this.#window.releaseAll();
  }

  close(): Promise<void> {
    this.reset();
    return this.#hub.close();
  }

  #allows(connection: string, route: Route): boolean {
    const own = this.#services.connections.address(connection)?.profile;
    if (!own) return false;
    if (route.profile && sameDatabase(route.profile, own)) return true;
    return this.#services.approvals.has(own, approvalText(route));
  }

  #approve({ connection, feed }: InputOf<'feeds.approve'>): void {
    const own = this.#services.connections.address(connection)?.profile;
    if (!own) throw new DbeditError('not-found', 'This connection has been removed. Edit it to set it up again.');
    for (const use of ['quote', 'row'] as const) {
      const route = this.#directory.find(feed, use);
      if ('address' in route && route.address !== null) this.#services.approvals.add(own, approvalText(route));
    }
    this.reroute();
  }

  async #test({ definition, password }: InputOf<'feeds.test'>): Promise<void> {
    const route = routeOfEntry(this.#directory, definition, password);
    if ('problem' in route) throw new DbeditError('invalid', route.problem);
    const events = { lost() {}, malformed() {} };
    const link = await route.create().connect(events, AbortSignal.timeout(TEST_TIMEOUT_MS));
    await link.close();
  }

  /** The file is not kept, so that its password can go to the keychain. */
  #import(path: string): FeedDefinition {
    const { connections } = this.#services;
    const { profile, secrets, polling } = readProvider(path);
    const { current, feeds } = this.#store.read();
    const name = profile.name.slice(0, 100);
    if (feeds.some((feed) => feedKey(feed.name) === feedKey(name)))
      throw new DbeditError('invalid', `There is a feed called “${name}” already. Remove it, or rename the file.`);
    const saved = connections.saved.list().find((other) => sameDatabase(other, profile));
    // A connection that the user made stays as it is, unless it lacks the password.
    if (!saved || (secrets.password && !connections.address(saved.id)?.secrets.password))
      connections.save(saved ?? profile, secrets, true);
    const definition: FeedDefinition = { kind: 'database', name, connection: (saved ?? profile).id, ...polling };
    this.#store.save({ current, feeds: [...feeds, definition] });
    this.reroute();
    return definition;
  }
}
