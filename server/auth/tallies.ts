import { LRUCache } from 'lru-cache';
import type { SharedRedis } from '../cache/redis.ts';

export interface Tally {
  count: number;
  leftMs: number;
}

/** A tally that has lapsed is not brought back by a refund. */
const ADD = `
if ARGV[1] == '-1' and redis.call('exists', KEYS[1]) == 0 then return {0, 0} end
local count = redis.call('incrby', KEYS[1], ARGV[1])
if count <= 0 then redis.call('del', KEYS[1]) return {0, 0} end
if redis.call('pttl', KEYS[1]) < 0 then redis.call('pexpire', KEYS[1], ARGV[2]) end
return {count, redis.call('pttl', KEYS[1])}`;

/** Counts that lapse a while after they begin. Memory keeps them too, so that they hold while Redis is away. */
export class Tallies {
  redis?: SharedRedis;
  readonly #windowMs: number;
  readonly #local = new LRUCache<string, { count: number; ends: number }>({ max: 100_000 });

  constructor(windowMs: number) {
    this.#windowMs = windowMs;
  }

  async add(key: string, amount: 1 | -1): Promise<Tally> {
    const local = this.#addLocally(key, amount);
    const answer = await this.redis?.attempt((client) =>
      client.eval(ADD, 1, `dbedit:sign-in:${key}`, amount, this.#windowMs),
    );
    const [count, leftMs] = (answer ?? [0, 0]) as [number, number];
    return count > local.count ? { count, leftMs } : local;
  }

  #addLocally(key: string, amount: number): Tally {
    const now = Date.now();
    const kept = this.#local.get(key);
    const tally = kept && kept.ends > now ? kept : { count: 0, ends: now + this.#windowMs };
    tally.count += amount;
    if (tally.count > 0) this.#local.set(key, tally);
    else this.#local.delete(key);
    return { count: tally.count, leftMs: tally.ends - now };
  }
}
