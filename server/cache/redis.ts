/** The Redis that instances share. The server outlives it: callers are told that it is away, and do without. */
import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import { DbeditError } from '../../common/errors.ts';
import type { Log } from '../log.ts';
import type { RedisConfiguration } from './redis-configuration.ts';

const SETTING = 'CacheOptions.RedisConfiguration';
const LONGEST_PAUSE_MS = 2000;

function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.name === 'ReplyError';
}

/** Redis quotes the arguments of some commands that it refuses, and those may be secrets. */
function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return code ?? String(message).replace(/(?:, with args|\.\s*$).*/s, '');
}

export class SharedRedis {
  readonly #client: Redis;
  readonly #name: string;
  readonly #log: Log;
  readonly #endings: (() => void)[] = [];
  /** What was last logged as wrong, so that an outage takes one line. */
  #trouble: 'away' | 'refusing' | undefined;
  #isClosed = false;

  private constructor(client: Redis, name: string, log: Log) {
    this.#client = client;
    this.#name = name;
    this.#log = log;
  }

  /** A refusal, as of the password, is a wrong setting and always stops the start. */
  static async open(configuration: RedisConfiguration, log: Log): Promise<SharedRedis> {
    const { host, port, abortConnect, connectRetry, ignored } = configuration;
    const known = ignored.filter((name) => /^(?:allowAdmin|resolveDns|sslProtocols|version|proxy)$/i.test(name));
    if (ignored.length > 0)
      log.warn(`${SETTING} holds an option that dbedit does not read${known[0] ? `: ${known.join(', ')}` : ''}.`);
    const client = await newClient(configuration);
    const redis = new SharedRedis(client, `Redis at ${host}:${port}`, log);
    const failure = await firstFailure(client, abortConnect ? Math.max(connectRetry, 1) : 1);
    if (failure && (abortConnect || isRefusal(failure))) {
      client.disconnect();
      const what = isRefusal(failure) ? 'refuses the connection' : 'cannot be reached';
      throw new DbeditError('host', `${redis.#name} ${what} (${reasonOf(failure)}). Check ${SETTING}.`);
    }
    if (failure) redis.#report(failure);
    client.on('close', () => redis.#report(new Error('the connection was lost')));
    client.on('ready', () => redis.#recover());
    return redis;
  }

  /** Gives `undefined`, at once, while Redis is away; and also when it refuses or does not answer in time. */
  async attempt<Result>(work: (client: Redis) => Promise<Result>): Promise<Result | undefined> {
    if (this.#client.status !== 'ready') return undefined;
    try {
      return await work(this.#client);
    } catch (error) {
      this.#report(error);
      return undefined;
    }
  }

  /** `hearing` says when messages begin to arrive, and when some may be missed. Resolves after the first try. */
  async listen(channel: string, heard: (message: string) => void, hearing: (is: boolean) => void): Promise<void> {
    const listener = this.#client.duplicate({ autoResubscribe: false });
    // A listener sends nothing else, so only a ping shows that its link has died in silence.
    const pings = setInterval(() => listener.ping().catch(() => {}), listener.options.commandTimeout).unref();
    this.#endings.push(() => {
      clearInterval(pings);
      listener.disconnect();
    });
    await new Promise<void>((tried) => {
      listener.on('error', () => {});
      listener.on('message', (_channel: string, message: string) => heard(message));
      listener.on('close', () => {
        hearing(false);
        tried();
      });
      listener.on('ready', () =>
        listener
          .subscribe(channel)
          .then(
            () => hearing(true),
            (error: unknown) => this.#report(error),
          )
          .finally(tried),
      );
      listener.connect().catch(() => {});
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#client.disconnect();
    for (const end of this.#endings) end();
  }

  #report(error: unknown): void {
    const trouble = isRefusal(error) ? 'refusing' : 'away';
    if (this.#isClosed || this.#trouble === trouble) return;
    this.#trouble = trouble;
    const what = trouble === 'away' ? 'cannot be reached' : 'refuses a command';
    this.#log.warn(`${this.#name} ${what} (${reasonOf(error)}). Requests are served without it meanwhile.`);
  }

  #recover(): void {
    if (this.#trouble) this.#log.info(`${this.#name} is back.`);
    this.#trouble = undefined;
  }
}

async function newClient(configuration: RedisConfiguration): Promise<Redis> {
  const { host, port, user, password, ssl, sslHost, name, syncTimeout, asyncTimeout = syncTimeout } = configuration;
  const { Redis } = await import('ioredis');
  return new Redis({
    host,
    port,
    username: user ?? undefined,
    password: password ?? undefined,
    db: configuration.defaultDatabase,
    tls: ssl ? { servername: sslHost ?? (isIP(host) ? undefined : host) } : undefined,
    connectionName: name ?? undefined,
    // The older protocol has no hand-offs, by which a server could send the client to another address.
    protocol: 2,
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    retryStrategy: (times) => Math.min(times * 100, LONGEST_PAUSE_MS),
    keepAlive: configuration.keepAlive * 1000,
    connectTimeout: configuration.connectTimeout,
    commandTimeout: asyncTimeout,
    // Ends a link that has gone silent, so that the requests after it do not each wait their turn.
    socketTimeout: asyncTimeout,
  });
}

/** Connects. The client goes on trying afterwards, whatever the outcome. */
function firstFailure(client: Redis, tries: number): Promise<Error | undefined> {
  return new Promise((settle) => {
    let left = tries;
    let cause = new Error('it closed the connection');
    client.on('error', (error: Error) => {
      cause = error;
      if (isRefusal(error)) settle(error);
    });
    client.on('close', () => --left === 0 && settle(cause));
    client.once('ready', () => settle(undefined));
    client.connect().catch(() => {});
  });
}
