import { join } from 'node:path';
import { z } from 'zod';
import { DbeditError, type Failure } from '../../common/errors.ts';
import { type FeedDefinition, type FeedSettings, feedSettingsSchema } from '../../common/quotes/feeds.ts';
import { feedKey } from '../../common/quotes/request.ts';
import type { Keychain } from '../connections/saved.ts';
import { JsonStore } from '../storage/json-store.ts';
import { splitPassword } from './feed-url.ts';

const schema = feedSettingsSchema.extend({
  /** By feed name: passwords, encrypted by the keychain. */
  sealed: z.record(z.string(), z.string()).default({}),
});

/** The URL is kept with the password, so that no change to the settings can send it elsewhere. */
const secretSchema = z.object({ url: z.string(), password: z.string() });

function checkNames(feeds: FeedDefinition[]): void {
  const byName = new Map<string, FeedDefinition>();
  for (const feed of feeds) {
    if (byName.has(feedKey(feed.name)))
      throw new DbeditError('invalid', `Two feeds are called “${feed.name}”. Rename one.`);
    byName.set(feedKey(feed.name), feed);
  }
  for (const feed of feeds) {
    let next: FeedDefinition | undefined = feed;
    for (let steps = 0; next?.kind === 'alias'; steps++) {
      if (steps > feeds.length) throw new DbeditError('invalid', aliasLoop(feed.name));
      next = byName.get(feedKey(next.target));
    }
  }
}

export function aliasLoop(name: string): string {
  return `The name ${name} is mapped in a circle. Map it to a feed in Settings › Feeds.`;
}

/** The feeds that the user has set up. */
export class FeedStore {
  readonly #store: JsonStore<z.infer<typeof schema>>;
  readonly #keychain: Keychain | undefined;
  /** Passwords given to this process. With no keychain they are all there is. */
  readonly #given = new Map<string, z.infer<typeof secretSchema>>();

  constructor(home: string, keychain?: Keychain) {
    const format = { id: 'dbedit-feeds', noun: 'feeds file', version: 1, schema };
    this.#store = new JsonStore(join(home, 'feeds.json'), format, { current: null, feeds: [], sealed: {} });
    this.#keychain = keychain;
  }

  get trouble(): Failure | null {
    return this.#store.trouble;
  }

  read(): FeedSettings {
    const { current, feeds } = this.#store.read();
    return { current, feeds };
  }

  password({ name, url }: { name: string; url: string }): string | undefined {
    const secret = this.#given.get(feedKey(name)) ?? this.#unseal(name);
    return secret?.url === url ? secret.password : undefined;
  }

  /** A password in a URL is taken out of it. */
  save(settings: FeedSettings, passwords: Record<string, string> = {}): void {
    checkNames(settings.feeds);
    const secrets = new Map<string, z.infer<typeof secretSchema>>();
    const feeds = settings.feeds.map((feed) => {
      if (!('url' in feed)) return feed;
      const { url, password: inUrl } = splitPassword(feed.name, feed.url);
      const password = inUrl || (Object.hasOwn(passwords, feed.name) ? passwords[feed.name] : undefined);
      if (password !== undefined) secrets.set(feedKey(feed.name), { url, password });
      return { ...feed, url };
    });
    const names = new Set(feeds.map(({ name }) => feedKey(name)));
    for (const name of this.#given.keys()) if (!names.has(name)) this.#given.delete(name);
    const keychain = this.#keychain?.available() ? this.#keychain : undefined;
    this.#store.update((before) => {
      const sealed = new Map(Object.entries(before.sealed).filter(([name]) => names.has(name) && !secrets.has(name)));
      for (const [name, secret] of secrets) {
        this.#given.set(name, secret);
        if (keychain && secret.password) sealed.set(name, keychain.encrypt(JSON.stringify(secret)));
      }
      return { current: settings.current, feeds, sealed: Object.fromEntries(sealed) };
    });
  }

  #unseal(name: string): z.infer<typeof secretSchema> | undefined {
    const sealed = this.#store.read().sealed[feedKey(name)];
    if (!sealed || !this.#keychain?.available()) return undefined;
    try {
      return secretSchema.parse(JSON.parse(this.#keychain.decrypt(sealed)));
    } catch {
      // Sealed by another user or machine.
      return undefined;
    }
  }
}
