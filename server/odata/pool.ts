import { createHmac, randomBytes } from 'node:crypto';
import type { Profile, Secrets } from '../../common/connection.ts';
import { cancelled, DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import { Database, type DatabaseHost } from '../../main/db/database.ts';
import { Problem } from '../problem.ts';

/** Whose connection it is. Only a request that agrees in all of this gets it again. */
export interface Owner {
  service: string;
  profile: Profile;
  secrets: Secrets;
  /** The user behind a login that several share, with all that the sign-in said of them. */
  person?: unknown;
}

export interface PoolLimits {
  total: number;
  perOwner: number;
  idleMs: number;
  /** After this the database checks the password again. */
  lifeMs: number;
  waitMs: number;
}

/** Serves one request at a time, so it never has more than one session. */
interface Slot {
  owner: string;
  database?: Database;
  opened: number;
  /** Runs while the slot is idle. */
  timer?: NodeJS.Timeout;
}

interface Waiter {
  owner: string;
  give(slot: Slot): void;
}

/** The database could not be opened. Unless the login is the client's own, the cause is none of its business. */
export class Unopened extends DbeditError {
  constructor(cause: unknown) {
    super('host', toFailure(cause).message);
    this.cause = cause;
  }
}

const MOST_WAITING = 1000;

function busy(): Problem {
  return new Problem(503, 'All connections to the database are busy. Try again in a moment.', {
    headers: { 'retry-after': '1' },
  });
}

/** The connections of all services. None passes from one user to another, so none can keep anything of the last. */
export class Pool {
  readonly #host: DatabaseHost;
  readonly #limits: PoolLimits;
  readonly #salt = randomBytes(16);
  /** The one that was used last is last. */
  readonly #slots = new Set<Slot>();
  readonly #waiting = new Set<Waiter>();

  constructor(host: DatabaseHost, limits: PoolLimits) {
    // Without `outside`, the engine reads no file and no site that a configuration names.
    this.#host = { launchWorker: host.launchWorker, knownHosts: host.knownHosts };
    this.#limits = limits;
  }

  async use<T>(owner: Owner, work: (database: Database) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const slot = await this.#acquire(
      createHmac('sha256', this.#salt).update(JSON.stringify(owner)).digest('hex'),
      signal,
    );
    try {
      slot.database ??= await Database.open(owner.profile, owner.secrets, this.#host).catch((error: unknown) => {
        throw new Unopened(error);
      });
      return await work(slot.database);
    } catch (error) {
      // It had to connect again, and the password no longer holds.
      if (!hasCode(error, 'password')) throw error;
      slot.opened = Number.NEGATIVE_INFINITY;
      throw new Unopened(error);
    } finally {
      this.#release(slot);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#slots].map((slot) => this.#drop(slot)));
  }

  #acquire(owner: string, signal?: AbortSignal): Promise<Slot> {
    if (signal?.aborted) return Promise.reject(cancelled());
    const slot = this.#free(owner);
    if (slot) return Promise.resolve(slot);
    if (this.#waiting.size >= MOST_WAITING) return Promise.reject(busy());
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        this.#waiting.delete(waiter);
      };
      const giveUp = (): void => {
        leave();
        reject(busy());
      };
      const waiter: Waiter = {
        owner,
        give(given) {
          leave();
          resolve(given);
        },
      };
      const timer = setTimeout(giveUp, this.#limits.waitMs);
      signal?.addEventListener('abort', giveUp);
      this.#waiting.add(waiter);
    });
  }

  /** One of the owner's idle slots, or else a new one, for which another's idle one may have to go. */
  #free(owner: string): Slot | undefined {
    const all = [...this.#slots];
    const own = all.filter((slot) => slot.owner === owner);
    const idle = own.findLast(({ timer }) => timer);
    if (idle) {
      clearTimeout(idle.timer);
      idle.timer = undefined;
      return idle;
    }
    if (own.length >= this.#limits.perOwner) return undefined;
    if (all.length >= this.#limits.total) {
      const oldest = all.find(({ timer }) => timer);
      if (!oldest) return undefined;
      void this.#drop(oldest);
    }
    const slot = { owner, opened: performance.now() };
    this.#slots.add(slot);
    return slot;
  }

  #release(slot: Slot): void {
    const isKept = this.#slots.delete(slot) && slot.database && performance.now() - slot.opened < this.#limits.lifeMs;
    if (isKept) {
      slot.timer = setTimeout(() => void this.#drop(slot), this.#limits.idleMs).unref();
      this.#slots.add(slot);
    } else void this.#drop(slot);
    for (const waiter of this.#waiting) {
      const given = this.#free(waiter.owner);
      if (!given) continue;
      waiter.give(given);
      break;
    }
  }

  async #drop(slot: Slot): Promise<void> {
    clearTimeout(slot.timer);
    this.#slots.delete(slot);
    await slot.database?.close();
  }
}
