/** What every check of a password goes through: a private line, and a limit on guesses. */
import { createHmac, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIPv6 } from 'node:net';
import { LRUCache } from 'lru-cache';
import type { SharedRedis } from '../cache/redis.ts';
import { isLoopback, plainAddress } from '../host/addresses.ts';
import { proxyTest } from '../host/known-proxies.ts';
import { Problem } from '../problem.ts';
import type { Settings } from '../settings/schema.ts';
import { configuredKey } from './keys.ts';
import { Tallies } from './tallies.ts';

/** Fastify's request is one, and so is REST's. */
export interface Client {
  ip: string;
  protocol: string;
  headers: IncomingHttpHeaders;
}

export interface Credentials {
  user: string;
  password: string;
}

const PROVEN_MS = 60_000;

/** Of an `Authorization: Basic` header. */
export function basicCredentials(header: string | undefined): Credentials | undefined {
  const [, encoded = ''] = /^basic +([\w+/=-]+)$/i.exec(header ?? '') ?? [];
  const pair = Buffer.from(encoded, 'base64').toString();
  const colon = pair.indexOf(':');
  if (colon < 1 || pair.includes('\0')) return undefined;
  return { user: pair.slice(0, colon), password: pair.slice(colon + 1) };
}

/** One IPv6 subscriber has a whole /64 to choose addresses from. */
function subscriberOf(ip: string): string {
  const address = plainAddress(ip);
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups.slice(0, 4).join(':');
}

function digest(key: string | Buffer, ...parts: string[]): string {
  return createHmac('sha256', key).update(JSON.stringify(parts)).digest('base64url');
}

export class SignIns {
  readonly #limits: Settings['SignInLimit'];
  readonly #isProxy: (address: string) => boolean;
  readonly #tallies: Tallies;
  /** Keeps apart the counts of unrelated servers that use one Redis. */
  readonly #scope: string;
  /** The last attempt of each address at each account. */
  readonly #queues = new Map<string, Promise<unknown>>();
  /** The credentials that an address has just proved. Basic sends them with every request. */
  readonly #proven = new LRUCache<string, string>({ max: 10_000, ttl: PROVEN_MS });
  readonly #pepper = randomBytes(32);

  constructor(settings: Settings) {
    this.#limits = settings.SignInLimit;
    this.#isProxy = proxyTest(settings);
    this.#tallies = new Tallies(this.#limits.Window);
    this.#scope = configuredKey(settings) ?? settings.ApplicationName ?? '';
  }

  countIn(redis: SharedRedis | undefined): void {
    this.#tallies.redis = redis;
  }

  /** Over HTTPS, from this machine, or from a trusted proxy that does not report plain HTTP. */
  isPrivate({ ip, protocol, headers }: Client): boolean {
    if (protocol === 'https') return true;
    // The gate has removed these headers unless a trusted proxy sent them.
    if (headers['x-forwarded-proto'] !== undefined) return false;
    return headers['x-forwarded-for'] !== undefined || isLoopback(ip) || this.#isProxy(ip);
  }

  /** Call it before a Basic challenge too, or a browser would send the password in the clear. */
  requirePrivate(client: Client): void {
    if (!this.isPrivate(client))
      throw new Problem(403, undefined, {
        detail: 'Passwords are taken only over HTTPS, or from a proxy that is named in ForwardedHeaders.',
      });
  }

  /**
   * Runs `check`, or refuses with 429 after too many failures. A failure is a result of null, undefined or false, or a
   * `Problem` up to 500. Any other error is not the client's, and does not count. Give the password where
   * it comes with every request, so that one just proved costs nothing.
   */
  async attempt<Result>(
    client: Client,
    { user, password }: { user: string; password?: string },
    check: () => Promise<Result>,
  ): Promise<Result> {
    const address = subscriberOf(client.ip);
    const account = digest(this.#scope, address, user.trim().toLowerCase());
    const proof = password === undefined ? undefined : digest(this.#pepper, user, password);
    const isProven = (): boolean => proof !== undefined && this.#proven.get(account) === proof;
    const judged = async (counted: boolean): Promise<Result> => {
      let failed: boolean | undefined;
      try {
        const result = await check();
        failed = result === null || result === undefined || result === false;
        return result;
      } catch (error) {
        if (error instanceof Problem && error.status <= 500) failed = true;
        throw error;
      } finally {
        if (failed) this.#proven.delete(account);
        else if (failed === false && counted && proof) this.#proven.set(account, proof);
        if (failed && !counted) await this.#count(account, address, 1);
        else if (!failed && counted) await this.#count(account, address, -1);
      }
    };
    if (isProven()) return judged(false);
    // Counted beforehand, so that guesses sent together cannot pass the limit; and in turn, so that a client's first
    // burst of good requests does not reach it.
    const turn = await this.#inTurn(account, async () => {
      if (isProven()) return undefined;
      await this.#reserve(account, address);
      return { result: await judged(true) };
    });
    return turn ? turn.result : judged(false);
  }

  #count(account: string, address: string, amount: 1 | -1) {
    return Promise.all([this.#tallies.add(account, amount), this.#tallies.add(digest(this.#scope, address), amount)]);
  }

  async #reserve(account: string, address: string): Promise<void> {
    const [ofAccount, ofAddress] = await this.#count(account, address, 1);
    const waitMs = Math.max(
      ofAccount.count > this.#limits.PerUser ? ofAccount.leftMs : -1,
      ofAddress.count > this.#limits.PerAddress ? ofAddress.leftMs : -1,
    );
    if (waitMs < 0) return;
    await this.#count(account, address, -1);
    const seconds = String(Math.max(1, Math.ceil(waitMs / 1000)));
    throw new Problem(429, undefined, {
      detail: `Too many sign-ins have failed. Try again in ${seconds} seconds.`,
      headers: { 'retry-after': seconds },
    });
  }

  async #inTurn<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const turn = (this.#queues.get(key) ?? Promise.resolve()).then(work, work);
    this.#queues.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.#queues.get(key) === turn) this.#queues.delete(key);
    }
  }
}
