import type { Profile, Secrets } from '../../common/connection.ts';
import { cancelled, DbeditError } from '../../common/errors.ts';
import type { Approvals } from '../handlers/approvals.ts';
import type { Web } from '../web/web.ts';
import type { Dialect, Driver, Endpoint, Session, WorkerLauncher } from './driver.ts';
import { engineOf } from './engines.ts';
import type { KnownHosts } from './network/known-hosts.ts';
import { openRoute, type Route } from './network/route.ts';
import { SqlLog } from './sql-log.ts';

export interface DatabaseHost {
  launchWorker: WorkerLauncher;
  knownHosts: KnownHosts;
  /** For the files and web sources that a configuration names. Without it, none can be read. */
  outside?: { web: Web; approvals: Approvals };
}

const IDLE_SESSIONS = 2;
const PING_TIMEOUT_MS = 3000;

/** A database and the sessions open on it. A session that died is replaced at its next use, which is reconnection. */
export class Database {
  readonly profile: Profile;
  readonly driver: Driver;
  readonly dialect: Dialect;
  readonly log: SqlLog;
  readonly outside: DatabaseHost['outside'];
  readonly #endpoint: Endpoint;
  readonly #route: Route;
  readonly #idle: Session[] = [];
  readonly #busy = new Set<Session>();
  readonly #waiting = new Set<() => void>();
  #closed = false;

  private constructor(driver: Driver, endpoint: Endpoint, route: Route, { outside }: DatabaseHost) {
    this.outside = outside;
    this.profile = endpoint.profile;
    this.driver = driver;
    this.dialect = driver.dialect;
    this.log = new SqlLog(driver.dialect);
    this.#endpoint = endpoint;
    this.#route = route;
  }

  static async open(profile: Profile, secrets: Secrets, host: DatabaseHost): Promise<Database> {
    const { info, load } = engineOf(profile.engine);
    const route = openRoute(profile, info.defaultPort ?? 0, secrets, host.knownHosts);
    const endpoint = { profile, secrets, dial: route.dial, launchWorker: host.launchWorker };
    const database = new Database(await load(), endpoint, route, host);
    try {
      database.#idle.push(await database.driver.connect(endpoint));
    } catch (error) {
      route.close();
      throw error;
    }
    return database;
  }

  /** Lends a session for the work. Aborting the signal stops the work on the server and rejects as cancelled. */
  async use<T>(work: (session: Session) => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (signal?.aborted) throw cancelled();
    const session = await this.#acquire(signal);
    if (this.#closed) {
      session.close();
      throw connectionClosed();
    }
    let aborting: Promise<void> | undefined;
    const abort = (): void => {
      aborting = session.abort();
    };
    signal?.addEventListener('abort', abort);
    this.#busy.add(session);
    try {
      return await work(this.log.watch(session));
    } catch (error) {
      throw aborting ? cancelled() : error;
    } finally {
      signal?.removeEventListener('abort', abort);
      await aborting;
      this.#busy.delete(session);
      this.#release(session);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const session of this.#idle.splice(0)) session.close();
    await Promise.all([...this.#busy].map((session) => session.abort()));
    this.#route.close();
  }

  #release(session: Session): void {
    if (session.alive && !this.#closed && this.#idle.length < IDLE_SESSIONS) this.#idle.push(session);
    else session.close();
    const [first] = this.#waiting;
    first?.();
  }

  /** Connecting can take long, and cancelling must not wait for it. */
  #acquire(signal?: AbortSignal): Promise<Session> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(cancelled());
      signal?.addEventListener('abort', giveUp);
      this.#working()
        .then((session) => (signal?.aborted ? this.#release(session) : resolve(session)), reject)
        .finally(() => signal?.removeEventListener('abort', giveUp));
    });
  }

  #nextRelease(patienceMs: number): Promise<void> {
    return new Promise((resolve) => {
      const stop = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(stop);
        resolve();
      };
      const timer = setTimeout(stop, patienceMs);
      this.#waiting.add(stop);
    });
  }

  async #working(): Promise<Session> {
    const end = performance.now() + (this.driver.patienceMs ?? 0);
    while (this.#idle.length === 0 && performance.now() < end)
      await this.#nextRelease(Math.max(0, end - performance.now()));
    for (let session = this.#idle.pop(); session; session = this.#idle.pop()) {
      if (await answers(session)) return session;
      session.close();
    }
    if (this.#closed) throw connectionClosed();
    return this.driver.connect(this.#endpoint);
  }
}

function connectionClosed(): DbeditError {
  return new DbeditError('disconnected', 'The connection is closed. Connect again.');
}

/** Asked before each loan, so that work never starts on a connection that a restart or a sleep has cut. */
function answers(session: Session): Promise<boolean> {
  if (!session.alive) return Promise.resolve(false);
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PING_TIMEOUT_MS, false);
    session
      .query(['SELECT 1'])
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(timer));
  });
}
