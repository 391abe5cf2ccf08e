import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, toFailure } from '../../../common/errors.ts';
import { DEFAULT_REFRESH_MS, type Polling } from '../../../common/quotes/feeds.ts';
import type { Database } from '../../db/database.ts';
import type { Relation, Session } from '../../db/driver.ts';
import type { Feed, Link, LinkEvents, Sink, Topic } from '../feed.ts';
import { type Phase, phaseAt } from './schedule.ts';
import { type WatchedRow, WatchedTable } from './table.ts';

/** Cells that are added together are fetched together. */
const GATHER_MS = 15;
/** A table that takes longer to answer would leave old values looking current. */
const PATIENCE_MS = 20_000;

type Work = { table: WatchedTable; rows: WatchedRow[] };

/** Polls the watched rows, one round at a time. */
class DatabaseLink implements Link {
  readonly #database: Database;
  readonly #polling: Polling;
  readonly #events: LinkEvents;
  readonly #now: () => number;
  readonly #tables = new Map<string, WatchedTable>();
  readonly #closed = new AbortController();
  /** Rows that no round has looked at. */
  readonly #added = new Set<WatchedRow>();
  #timer: NodeJS.Timeout | undefined;
  #busy = false;
  #dueAt = 0;
  #queriedAt = Number.NEGATIVE_INFINITY;

  constructor(database: Database, polling: Polling, events: LinkEvents, now: () => number) {
    this.#database = database;
    this.#polling = polling;
    this.#events = events;
    this.#now = now;
  }

  watch(topic: Topic, sink: Sink): () => void {
    if (topic.kind !== 'row') {
      sink.refuse('A database has only rows. Read it with gartle.rtd.');
      return () => {};
    }
    const table =
      this.#tables.get(topic.table) ??
      new WatchedTable(topic.table, this.#database.driver, this.#polling.defaultSchema);
    this.#tables.set(topic.table, table);
    const row: WatchedRow = { keys: topic.keys, sink, loadedIn: null };
    table.rows.add(row);
    if (this.#added.add(row).size === 1) this.#schedule();
    return () => {
      this.#added.delete(row);
      if (table.rows.delete(row) && table.rows.size === 0) this.#tables.delete(topic.table);
    };
  }

  close(): Promise<void> {
    this.#closed.abort();
    clearTimeout(this.#timer);
    return this.#database.close();
  }

  #schedule(): void {
    if (this.#busy || this.#closed.signal.aborted) return;
    clearTimeout(this.#timer);
    const wait = this.#added.size > 0 ? GATHER_MS : Math.max(0, this.#dueAt - performance.now());
    this.#timer = setTimeout(() => this.#round(), wait);
  }

  async #round(): Promise<void> {
    this.#busy = true;
    const isPoll = this.#added.size === 0 || performance.now() >= this.#dueAt;
    const phase = phaseAt(this.#polling.hours, this.#now());
    this.#events.resting?.(phase.load === 'always' ? null : phase.reason);
    const work = [...this.#tables.values()]
      .map((table) => ({
        table,
        rows: due(
          [...table.rows].filter((row) => isPoll || this.#added.has(row)),
          phase,
        ),
      }))
      .filter(({ rows }) => rows.length > 0);
    this.#added.clear();
    const stalled = setTimeout(
      () => this.#events.lost('The database does not answer.'),
      PATIENCE_MS + work.length * (this.#polling.requestDelayMs ?? 0),
    );
    try {
      if (work.length > 0) await this.#database.use((session) => this.#load(session, work, phase), this.#closed.signal);
    } catch (error) {
      if (!this.#closed.signal.aborted) this.#events.lost(toFailure(error).message);
    }
    clearTimeout(stalled);
    if (isPoll) this.#dueAt = performance.now() + (this.#polling.refreshMs ?? DEFAULT_REFRESH_MS);
    this.#busy = false;
    this.#schedule();
  }

  async #load(session: Session, work: Work[], phase: Phase): Promise<void> {
    // `Quotes` and `public.quotes` are one table, and share its query.
    const byTable = new Map<string, Work & { relation: Relation }>();
    for (const { table, rows } of work) {
      await tolerating(session, rows, async () => {
        const relation = await table.describe(session);
        if (typeof relation === 'string') {
          for (const { sink } of rows) sink.refuse(relation);
          return;
        }
        const name = JSON.stringify(relation.object);
        const shared = byTable.get(name) ?? { table, relation, rows: [] };
        byTable.set(name, { ...shared, rows: shared.rows.concat(rows) });
      });
    }
    for (const { table, relation, rows } of byTable.values()) {
      const pause = this.#queriedAt + (this.#polling.requestDelayMs ?? 0) - performance.now();
      if (pause > 0) await sleep(pause, undefined, { signal: this.#closed.signal });
      await tolerating(session, rows, async () => {
        await table.load(session, relation, rows, phase.load === 'always' ? undefined : phase.reason);
        for (const row of rows) row.loadedIn = phase.load === 'once' ? phase.period : null;
      });
      this.#queriedAt = performance.now();
    }
  }
}

/** The rows that may be loaded now. Where none may, they are told why. */
function due(rows: WatchedRow[], phase: Phase): WatchedRow[] {
  if (phase.load === 'always') return rows;
  if (phase.load === 'once') return rows.filter(({ loadedIn }) => loadedIn !== phase.period);
  for (const { sink } of rows) sink.stale(phase.reason);
  return [];
}

/** One table's failure is that of its own cells, unless the connection went with it. */
async function tolerating(session: Session, rows: WatchedRow[], work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!session.alive || hasCode(error, 'disconnected', 'cancelled')) throw error;
    for (const { sink } of rows) sink.stale(toFailure(error).message);
  }
}

/** Each link opens a database of its own, so that polling holds up no sheet. `now` is the schedule's clock. */
export function databaseFeed(open: () => Promise<Database>, polling: Polling, now = Date.now): Feed {
  return { connect: async (events) => new DatabaseLink(await open(), polling, events, now) };
}
