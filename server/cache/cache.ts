import { Problem } from '../problem.ts';
import type { Answer } from '../rest/feature.ts';
import { answerOf, type Entry, type Outcome } from './entry.ts';
import type { Key } from './keys.ts';
import type { MemoryStore } from './memory-store.ts';
import type { SharedRedis } from './redis.ts';
import { INVALIDATIONS, RedisStore } from './redis-store.ts';

export interface Lookup {
  key: Key;
  lifeMs: number;
  signal(): AbortSignal;
  run(): Promise<Outcome>;
}

/** One request finding an answer, for which those with the same key wait. */
interface Flight {
  entry: Promise<Entry | undefined>;
  signal(): AbortSignal;
}

/** Memory, Redis, or memory in front of Redis. */
export class Cache {
  readonly #memory?: MemoryStore;
  readonly #memoryLifeMs: number;
  readonly #shared?: RedisStore;
  /** By question, then by asker. */
  readonly #flights = new Map<string, Map<string, Flight>>();
  /** While invalidations may be missed, no copy is kept here. */
  #isDeaf = false;

  private constructor(memory: MemoryStore | undefined, memoryLifeMs: number, shared: RedisStore | undefined) {
    this.#memory = memory;
    this.#memoryLifeMs = memoryLifeMs;
    this.#shared = shared;
  }

  static async open(memory: MemoryStore | undefined, memoryLifeMs: number, redis?: SharedRedis): Promise<Cache> {
    const cache = new Cache(memory, memoryLifeMs, redis && new RedisStore(redis));
    await redis?.listen(
      INVALIDATIONS,
      (question) => cache.#forget(question),
      (isHearing) => {
        if (cache.#isDeaf !== isHearing) return;
        cache.#isDeaf = !isHearing;
        cache.#flights.clear();
        memory?.clear();
      },
    );
    return cache;
  }

  async answer(lookup: Lookup): Promise<Answer> {
    const { key } = lookup;
    for (;;) {
      const held = this.#memory?.get(key);
      if (held) return answerOf(held);
      const flight = this.#flights.get(key.question)?.get(key.asker);
      if (!flight) return this.#lead(lookup);
      const entry = await flight.entry;
      if (entry) return answerOf(entry);
      // What may not be kept may not be shared. But if the first client only left, another takes its place.
      if (!flight.signal().aborted) return (await lookup.run()).answer;
    }
  }

  /** Whether there was an entry. */
  async invalidate(question: string): Promise<boolean> {
    if (!this.#shared) return this.#forget(question);
    const wasThere = await this.#shared.remove(question);
    this.#forget(question);
    if (wasThere !== undefined) return wasThere;
    throw new Problem(503, undefined, { detail: 'The cache cannot be reached, so its entry may remain. Try again.' });
  }

  #forget(question: string): boolean {
    this.#flights.delete(question);
    return this.#memory?.remove(question) ?? false;
  }

  async #lead(lookup: Lookup): Promise<Answer> {
    const { key, signal } = lookup;
    const flights = this.#flights.get(key.question) ?? new Map<string, Flight>();
    const landing = this.#fetch(lookup)
      .then((outcome) => {
        // An invalidation meanwhile has taken the flight off the map.
        if (outcome.entry && !this.#isDeaf && this.#flights.get(key.question) === flights)
          this.#memory?.set(key, outcome.entry, Math.min(outcome.leftMs, this.#memoryLifeMs));
        return outcome;
      })
      .finally(() => {
        flights.delete(key.asker);
        if (flights.size === 0 && this.#flights.get(key.question) === flights) this.#flights.delete(key.question);
      });
    const entry = landing.then((outcome) => outcome.entry).catch(() => undefined);
    this.#flights.set(key.question, flights.set(key.asker, { entry, signal }));
    return (await landing).answer;
  }

  /** `leftMs` is how long a copy may be kept in memory. */
  async #fetch({ key, lifeMs, signal, run }: Lookup): Promise<Outcome & { leftMs: number }> {
    if (!this.#shared) return { ...(await run()), leftMs: lifeMs };
    const found = await this.#shared.find(key, signal);
    if (found && 'entry' in found) return { ...found, answer: answerOf(found.entry) };
    const outcome = await run().catch(async (error: unknown) => {
      await found?.settle(undefined, lifeMs);
      throw error;
    });
    return { ...outcome, leftMs: (await found?.settle(outcome.entry, lifeMs)) ? lifeMs : 0 };
  }
}
