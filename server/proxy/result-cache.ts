import { LRUCache } from 'lru-cache';
import { digest } from '../cache/keys.ts';
import type { Settings } from '../settings/schema.ts';
import type { Result } from './result.ts';

const MOST_BYTES = 64 * 2 ** 20;

function mayBeShared({ transient, headers }: Result): boolean {
  return !transient && headers?.['set-cookie'] === undefined;
}

/** The answers to HTTP client types that have `@cache`. */
export class ResultCache {
  readonly #held: LRUCache<string, Result>;
  readonly #pending = new Map<string, Promise<Result>>();
  readonly #pruning: NodeJS.Timeout;

  constructor({ MaxCacheEntries, CachePruneIntervalSeconds }: Settings['NpgsqlRest']['HttpClientOptions']) {
    this.#held = new LRUCache({
      max: MaxCacheEntries,
      maxSize: MOST_BYTES,
      sizeCalculation: ({ headers, body }) => JSON.stringify(headers).length + (body?.length ?? 0),
    });
    this.#pruning = setInterval(() => this.#held.purgeStale(), CachePruneIntervalSeconds * 1000).unref();
  }

  async result(request: unknown, lifeMs: number, ask: () => Promise<Result>): Promise<Result> {
    const key = digest(request);
    const known = this.#held.get(key) ?? this.#pending.get(key);
    if (known) {
      const result = await known;
      return mayBeShared(result) || result.failure !== null ? result : ask();
    }
    const pending = ask().finally(() => this.#pending.delete(key));
    this.#pending.set(key, pending);
    const result = await pending;
    if (mayBeShared(result)) this.#held.set(key, result, { ttl: lifeMs === Infinity ? 0 : lifeMs });
    return result;
  }

  close(): void {
    clearInterval(this.#pruning);
  }
}
