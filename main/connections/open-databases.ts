import type { Database } from '../db/database.ts';
import type { Connection } from '../services/kinds.ts';
import { databaseOf, type Operations, operationsOf } from '../services/operations.ts';

interface Entry {
  opening: Promise<Connection>;
  /** Work that closing has to wait for. */
  held: Set<Promise<unknown>>;
}

/** The databases and services that are open, or opening, by connection id. */
export class OpenDatabases {
  readonly #connect: (id: string) => Promise<Connection>;
  readonly #entries = new Map<string, Entry>();
  readonly #closing = new Set<Promise<unknown>>();

  constructor(connect: (id: string) => Promise<Connection>) {
    this.#connect = connect;
  }

  /** Refuses a connection that is no SQL database. */
  get(id: string): Promise<Database> {
    return this.either(id).then(databaseOf);
  }

  either(id: string): Promise<Connection> {
    return this.#entry(id).opening;
  }

  operations(id: string): Promise<Operations> {
    return this.either(id).then(operationsOf);
  }

  /** For a save: cut off during COMMIT, with no way to reconnect, it could not tell what became of it. */
  holding<T>(id: string, work: (database: Database) => Promise<T>): Promise<T> {
    return this.holdingEither(id, (connection) => work(databaseOf(connection)));
  }

  holdingEither<T>(id: string, work: (connection: Connection) => Promise<T>): Promise<T> {
    const { opening, held } = this.#entry(id);
    const running = opening.then(work).finally(() => held.delete(running));
    held.add(running);
    return running;
  }

  /** Later work connects afresh. The old database closes as soon as no save holds it, which nobody waits for. */
  close(id: string): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    this.#entries.delete(id);
    const closing: Promise<unknown> = Promise.allSettled(entry.held)
      .then(async () => (await entry.opening).close())
      .catch(() => {})
      .finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }

  async closeAll(): Promise<void> {
    for (const id of this.#entries.keys()) this.close(id);
    await Promise.all(this.#closing);
  }

  #entry(id: string): Entry {
    const known = this.#entries.get(id);
    if (known) return known;
    const entry: Entry = { opening: this.#connect(id), held: new Set() };
    this.#entries.set(id, entry);
    entry.opening.catch(() => this.#entries.get(id) === entry && this.#entries.delete(id));
    return entry;
  }
}
