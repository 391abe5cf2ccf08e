import type { Redis } from 'ioredis';
import { cancelled, DbeditError } from '../../../common/errors.ts';
import { feedKey, fieldKey } from '../../../common/quotes/request.ts';
import { decoded } from '../../../common/web/url.ts';
import type { Feed, Link, LinkEvents, Sink, Topic } from '../feed.ts';
import { Watchers } from './published.ts';

const PING_MS = 5000;
const TIMEOUT_MS = 10_000;

/** The server's own refusal, as against a failure to reach it. */
function isReply(error: unknown): error is Error {
  return error instanceof Error && error.name === 'ReplyError';
}

function connectFailure(error: unknown, host: string): DbeditError {
  const { message, code } = error as NodeJS.ErrnoException;
  if (/^(?:NOAUTH|WRONGPASS)/.test(message))
    return new DbeditError('password', `Redis at ${host} wants another password. Set it in Settings › Feeds.`);
  if (isReply(error)) return new DbeditError('denied', `Redis at ${host} refused: ${message}`);
  const advice = 'Check the address, and that the server is running.';
  return new DbeditError('host', `Redis at ${host} cannot be reached (${code ?? message}). ${advice}`);
}

/**
 * A symbol's values are a hash, and a channel of the same name announces changes. A reader subscribes first, and reads
 * the hash then and after each announcement, so it can neither miss a value nor go back to an older one.
 */
class RedisLink implements Link {
  readonly #commands: Redis;
  readonly #listener: Redis;
  readonly #prefix: string;
  readonly #events: LinkEvents;
  readonly #watchers = new Watchers();
  /** The symbols being read, and whether each has changed again since. */
  readonly #reading = new Map<string, boolean>();
  readonly #pings: NodeJS.Timeout;

  constructor(commands: Redis, listener: Redis, prefix: string, events: LinkEvents) {
    this.#commands = commands;
    this.#listener = listener;
    this.#prefix = prefix;
    this.#events = events;
    listener.on('message', (channel: string) => this.#read(channel.slice(prefix.length)));
    for (const client of [commands, listener]) client.on('end', () => events.lost('Redis closed it.'));
    this.#pings = setInterval(() => {
      for (const client of [commands, listener]) client.ping().catch((error: unknown) => this.#failed(error));
    }, PING_MS);
  }

  watch(topic: Topic, sink: Sink): () => void {
    const start = (symbol: string): void => {
      this.#listener.subscribe(this.#prefix + symbol).then(
        () => this.#read(symbol),
        (error: unknown) => this.#watchers.refuse(symbol, this.#failed(error)),
      );
    };
    const end = (symbol: string): void => {
      this.#listener.unsubscribe(this.#prefix + symbol).catch((error: unknown) => this.#failed(error));
    };
    return this.#watchers.add(topic, sink, start, end);
  }

  async put(symbol: string, field: string, value: string): Promise<void> {
    const key = this.#prefix + symbol.toUpperCase();
    try {
      const replies = await this.#commands.multi().hset(key, fieldKey(field), value).publish(key, '').exec();
      for (const [error] of replies ?? []) if (error) throw error;
    } catch (error) {
      throw new DbeditError('denied', this.#failed(error));
    }
  }

  close(): void {
    clearInterval(this.#pings);
    this.#commands.disconnect();
    this.#listener.disconnect();
  }

  async #read(symbol: string): Promise<void> {
    if (this.#reading.has(symbol)) return void this.#reading.set(symbol, true);
    try {
      while (this.#watchers.has(symbol) && this.#reading.get(symbol) !== false) {
        this.#reading.set(symbol, false);
        const hash = await this.#commands.hgetall(this.#prefix + symbol);
        const fields = Object.entries(hash).map(([name, value]) => [fieldKey(name), value]);
        this.#watchers.show(symbol, Object.fromEntries(fields));
      }
    } catch (error) {
      if (isReply(error)) this.#events.malformed(error.message);
      this.#watchers.refuse(symbol, this.#failed(error));
    } finally {
      this.#reading.delete(symbol);
    }
  }

  /** Anything but the server's own refusal ends the link. */
  #failed(error: unknown): string {
    if (isReply(error)) return `Redis refused: ${error.message}`;
    this.#events.lost('Redis does not answer.');
    return 'Redis does not answer.';
  }
}

/** Computers share the values that they publish under the same feed name. */
export function redisFeed(name: string, address: string): Feed {
  return {
    async connect(events, signal) {
      const url = new URL(address);
      const db = Number(url.pathname.slice(1));
      if (!Number.isInteger(db)) throw new DbeditError('invalid', 'A Redis URL may end in a database’s number only.');
      const { Redis } = await import('ioredis');
      if (signal.aborted) throw cancelled();
      let cause: unknown;
      const client = (): Redis =>
        new Redis({
          host: url.hostname.replace(/^\[(.*)\]$/, '$1'),
          port: Number(url.port) || 6379,
          username: decoded(url.username) || undefined,
          password: decoded(url.password) || undefined,
          db,
          tls: url.protocol === 'rediss:' ? {} : undefined,
          // The older protocol has no hand-offs, by which a server could send the client to another address.
          protocol: 2,
          lazyConnect: true,
          retryStrategy: null,
          enableOfflineQueue: false,
          connectTimeout: TIMEOUT_MS,
          commandTimeout: TIMEOUT_MS,
        }).on('error', (error: unknown) => {
          cause ??= error;
        });
      const [commands, listener] = [client(), client()];
      const giveUp = (): void => {
        commands.disconnect();
        listener.disconnect();
      };
      signal.addEventListener('abort', giveUp);
      try {
        await Promise.all([commands.connect(), listener.connect()]);
        // A database that does not exist is reported only as an event.
        if (cause) throw cause;
        return new RedisLink(commands, listener, `dbedit:put:${feedKey(name)}:`, events);
      } catch (error) {
        giveUp();
        throw connectFailure(cause ?? error, url.host);
      } finally {
        signal.removeEventListener('abort', giveUp);
      }
    },
  };
}
