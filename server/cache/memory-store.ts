import { LRUCache } from 'lru-cache';
import type { Entry } from './entry.ts';
import type { Key } from './keys.ts';

/** About what an entry costs beyond its text: its objects, and its places in the two maps. */
const OVERHEAD_BYTES = 1024;

interface Held extends Key {
  entry: Entry;
}

/** Entries in this process. When it is full, those least recently used make room. */
export class MemoryStore {
  readonly #held: LRUCache<string, Held>;
  readonly #askers = new Map<string, Set<string>>();
  readonly #pruning: NodeJS.Timeout;

  constructor(mostBytes: number, pruneMs: number) {
    this.#held = new LRUCache({
      maxSize: mostBytes,
      sizeCalculation: ({ entry }, id) =>
        OVERHEAD_BYTES + 2 * id.length + JSON.stringify(entry.headers).length + (entry.body?.length ?? 0),
      onInsert: ({ question, asker }) =>
        void this.#askers.set(question, (this.#askers.get(question) ?? new Set<string>()).add(asker)),
      dispose: ({ question, asker }) => {
        const askers = this.#askers.get(question);
        if (askers?.delete(asker) && askers.size === 0) this.#askers.delete(question);
      },
    });
    this.#pruning = setInterval(() => this.#held.purgeStale(), pruneMs).unref();
  }

  get(key: Key): Entry | undefined {
    return this.#held.get(key.asker + key.question)?.entry;
  }

  set(key: Key, entry: Entry, lifeMs: number): void {
    if (lifeMs >= 1)
      this.#held.set(key.asker + key.question, { ...key, entry }, { ttl: lifeMs === Infinity ? 0 : lifeMs });
  }

  /** Whether there was an entry, for any user. */
  remove(question: string): boolean {
    const ids = [...(this.#askers.get(question) ?? [])].map((asker) => asker + question);
    const wasThere = ids.some((id) => this.#held.has(id));
    for (const id of ids) this.#held.delete(id);
    return wasThere;
  }

  clear(): void {
    this.#held.clear();
  }

  close(): void {
    clearInterval(this.#pruning);
  }
}
