/**
 * A question is a hash with a field for each asker, so one DEL invalidates it for everyone. A second hash holds
 * leases: only the instance with the lease asks the database, and only a lease that still stands may store an answer.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Entry } from './entry.ts';
import type { Key } from './keys.ts';
import type { SharedRedis } from './redis.ts';

export const INVALIDATIONS = 'dbedit:cache:invalidated';

/** How long the others wait for an instance that has died. A live one renews its lease. */
const LEASE_MS = 3000;
const LONGEST_POLL_MS = 200;

// KEYS are the entries and the leases. ARGV begins with the asker and the lease's token.
const LEASES = `
local holder, deadline = string.match(redis.call('HGET', KEYS[2], ARGV[1]) or '', '(%S+) (%d+)')
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end
local function lease()
  redis.call('HSET', KEYS[2], ARGV[1], string.format('%s %.0f', ARGV[2], now() + ${LEASE_MS}))
  redis.call('PEXPIRE', KEYS[2], ${LEASE_MS})
end`;

const FIND = `
local entry = redis.call('HGET', KEYS[1], ARGV[1])
if entry then return {entry, redis.call('PTTL', KEYS[1])} end
${LEASES}
if holder and tonumber(deadline) > now() then return holder end
lease()
return 1`;

const RENEW = `${LEASES}
if holder == ARGV[2] then lease() end`;

// A later entry never lengthens the life of the hash, so none outlives its own time.
const SETTLE = `${LEASES}
if holder ~= ARGV[2] then return 0 end
redis.call('HDEL', KEYS[2], ARGV[1])
if not ARGV[3] then return 0 end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
local life, left = tonumber(ARGV[4]), redis.call('PTTL', KEYS[1])
if life > 0 and (left < 0 or left > life) then redis.call('PEXPIRE', KEYS[1], ARGV[4]) end
return 1`;

const REMOVE = `
local found = redis.call('DEL', KEYS[1])
redis.call('DEL', KEYS[2])
redis.call('PUBLISH', '${INVALIDATIONS}', ARGV[1])
return found`;

const head = z.tuple([
  z.int(),
  z.record(z.string(), z.union([z.string(), z.number(), z.array(z.string())])),
  z.boolean(),
]);

function pack({ status, headers, body }: Entry): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify([status, headers, body !== null])}\n`), body ?? Buffer.alloc(0)]);
}

function unpack(packed: Buffer): Entry | undefined {
  try {
    const end = packed.indexOf('\n');
    const [status, headers, hasBody] = head.parse(JSON.parse(packed.toString('utf8', 0, end)));
    // A copy, since the reply is a slice of all that the socket read.
    const body = Buffer.allocUnsafeSlow(packed.length - end - 1);
    packed.copy(body, 0, end + 1);
    return { status, headers, body: hasBody ? body : null };
  } catch {
    return undefined;
  }
}

export interface Found {
  entry: Entry;
  leftMs: number;
}

export interface Lease {
  /** Gives the lease back. Says whether the entry was stored. */
  settle(entry: Entry | undefined, lifeMs: number): Promise<boolean>;
}

export class RedisStore {
  readonly #redis: SharedRedis;

  constructor(redis: SharedRedis) {
    this.#redis = redis;
  }

  /** Waits while another instance works on the answer. `undefined` when Redis is of no use. */
  async find({ question, asker }: Key, signal: () => AbortSignal): Promise<Found | Lease | undefined> {
    const token = randomUUID();
    let awaited: string | undefined;
    for (let pause = 10; ; pause = Math.min(pause * 2, LONGEST_POLL_MS)) {
      const reply = await this.#run(FIND, question, asker, token);
      if (reply === undefined) return undefined;
      if (reply === 1) return this.#lease(question, asker, token);
      if (Array.isArray(reply)) {
        const entry = unpack(reply[0]);
        if (entry) return { entry, leftMs: reply[1] < 0 ? Infinity : reply[1] };
        return this.remove(question).then(() => undefined);
      }
      // A new holder means that the last kept nothing. A busy instance could go on so for ever.
      awaited ??= String(reply);
      if (awaited !== String(reply)) return undefined;
      await sleep(pause, undefined, { signal: signal() });
    }
  }

  /** Whether there was an entry; `undefined` when Redis could not be told. */
  async remove(question: string): Promise<boolean | undefined> {
    const found = await this.#run(REMOVE, question, question);
    return found === undefined ? undefined : found === 1;
  }

  #lease(question: string, asker: string, token: string): Lease {
    const renewal = setInterval(() => this.#run(RENEW, question, asker, token), LEASE_MS / 3).unref();
    return {
      settle: async (entry, lifeMs) => {
        clearInterval(renewal);
        const stored = entry ? [pack(entry), lifeMs === Infinity ? 0 : lifeMs] : [];
        return (await this.#run(SETTLE, question, asker, token, ...stored)) === 1;
      },
    };
  }

  #run(script: string, question: string, ...values: (string | number | Buffer)[]): Promise<unknown> {
    const keys = [`dbedit:cache:${question}`, `dbedit:lease:${question}`];
    return this.#redis.attempt((client) => client.callBuffer('EVAL', script, keys.length, ...keys, ...values));
  }
}
