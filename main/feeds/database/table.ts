import { type ColumnType, isNumeric } from '../../../common/catalog.ts';
import { hasCode, toFailure } from '../../../common/errors.ts';
import { truthOf } from '../../../common/values/meaning.ts';
import { parseTemporal } from '../../../common/values/temporal-text.ts';
import { type Value, valueText } from '../../../common/values/value.ts';
import type { Driver, Relation, Session } from '../../db/driver.ts';
import type { Fields, FieldValue, Sink } from '../feed.ts';
import { findTable } from './find-table.ts';
import { keyFor, spellingsOf } from './keys.ts';
import { lookUp, type Probe } from './lookup.ts';

export interface WatchedRow {
  keys: string[];
  sink: Sink;
  /** The period of the schedule in which it was last loaded. */
  loadedIn: string | null;
}

interface Search {
  /** Or why it cannot be looked for. */
  probes: Probe[] | string;
  /** A query with these keys has worked. */
  proven: boolean;
}

/** So that a new column or key is noticed. */
const DESCRIPTION_LASTS_MS = 60_000;

function fieldOf(type: ColumnType, value: Value): FieldValue {
  if (typeof value !== 'string') return value === null ? { value } : { value: valueText(value), kind: 'text' };
  if (isNumeric(type) || (type.holdsAnything && type.name === '')) return value;
  const { kind } = type;
  const truth = kind === 'boolean' ? truthOf(value) : null;
  if (truth !== null) return { value: truth ? '1' : '0', kind: 'boolean' };
  const parts = kind === 'date' || kind === 'time' || kind === 'datetime' ? parseTemporal(value) : null;
  return { value, kind: !parts ? 'text' : !parts.time ? 'date' : parts.date ? 'datetime' : 'time' };
}

/** The rows that cells watch under one spelling of a table's name. */
export class WatchedTable {
  readonly rows = new Set<WatchedRow>();
  readonly #name: string;
  readonly #driver: Driver;
  readonly #defaultSchema: string | undefined;
  #relation: Relation | null = null;
  #describedAt = 0;
  #searches = new WeakMap<WatchedRow, Search>();

  constructor(name: string, driver: Driver, defaultSchema: string | undefined) {
    this.#name = name;
    this.#driver = driver;
    this.#defaultSchema = defaultSchema;
  }

  /** The table itself, which other names may mean too, or why there is none. */
  async describe(session: Session): Promise<Relation | string> {
    if (this.#relation && Date.now() - this.#describedAt < DESCRIPTION_LASTS_MS) return this.#relation;
    const found = await findTable(this.#driver, session, this.#name, this.#defaultSchema);
    if (typeof found === 'string') return found;
    if (JSON.stringify(found) !== JSON.stringify(this.#relation)) this.#searches = new WeakMap();
    [this.#relation, this.#describedAt] = [found, Date.now()];
    return found;
  }

  /** Tells each row what the table holds now. */
  async load(session: Session, relation: Relation, rows: WatchedRow[], staleBecause?: string): Promise<void> {
    const sought = rows.filter((row) => {
      const { probes } = this.#searchFor(relation, row);
      if (typeof probes === 'string') row.sink.refuse(probes);
      return typeof probes !== 'string';
    });
    try {
      await this.#fetch(session, relation, sought, staleBecause);
    } catch (error) {
      this.#describedAt = 0;
      const suspects = sought.filter((row) => !this.#searchFor(relation, row).proven);
      if (!hasCode(error, 'sql', 'value') || suspects.length === 0) throw error;
      // If a key of NULL fails too, the table is at fault, and no cell's key.
      const [sample] = this.#searchFor(relation, suspects[0] as WatchedRow).probes as [Probe];
      await lookUp(this.#driver.dialect, session, relation, [{ key: sample.key, values: sample.key.map(() => null) }]);
      await this.#fetch(
        session,
        relation,
        sought.filter((row) => this.#searchFor(relation, row).proven),
        staleBecause,
      );
      await this.#isolate(session, relation, suspects, staleBecause);
    }
  }

  #searchFor(relation: Relation, row: WatchedRow): Search {
    let search = this.#searches.get(row);
    if (!search) {
      const key = keyFor(relation, row.keys.length);
      const spellings = typeof key === 'string' ? key : spellingsOf(key, row.keys);
      const probes =
        typeof key === 'string' || typeof spellings === 'string'
          ? String(spellings)
          : spellings.map((values) => ({ key, values }));
      search = { probes, proven: false };
      this.#searches.set(row, search);
    }
    return search;
  }

  async #fetch(session: Session, relation: Relation, rows: WatchedRow[], staleBecause?: string): Promise<void> {
    const probesOf = (row: WatchedRow): Probe[] => this.#searchFor(relation, row).probes as Probe[];
    const found = await lookUp(this.#driver.dialect, session, relation, rows.flatMap(probesOf));
    for (const row of rows) {
      this.#searchFor(relation, row).proven = true;
      const values = probesOf(row)
        .map((probe) => found.get(probe))
        .find(Boolean);
      if (!values) {
        const key = probesOf(row)[0]?.key.map(({ name }, index) => `${name} “${row.keys[index]}”`);
        row.sink.refuse(`${relation.object.name} has no row with ${key?.join(' and ')}.`);
        continue;
      }
      const fields: Fields = Object.fromEntries(
        relation.columns.map(({ name, type }, index) => [name, fieldOf(type, values[index] ?? null)]),
      );
      row.sink.fields(fields, true, staleBecause);
    }
  }

  /** Finds by halves the keys that the database itself rejects, and leaves them out from now on. */
  async #isolate(session: Session, relation: Relation, rows: WatchedRow[], staleBecause?: string): Promise<void> {
    try {
      await this.#fetch(session, relation, rows, staleBecause);
    } catch (error) {
      if (!hasCode(error, 'sql', 'value')) throw error;
      if (rows.length > 1) {
        await this.#isolate(session, relation, rows.slice(0, rows.length >> 1), staleBecause);
        return this.#isolate(session, relation, rows.slice(rows.length >> 1), staleBecause);
      }
      const reason = `The database rejects this key. ${toFailure(error).message}`;
      for (const row of rows) {
        this.#searchFor(relation, row).probes = reason;
        row.sink.refuse(reason);
      }
    }
  }
}
