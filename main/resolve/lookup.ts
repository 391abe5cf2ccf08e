import type { Catalog, ObjectName } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { type Configuration, configurationOf } from '../config/configuration.ts';
import { refersTo } from '../config/row-index.ts';
import type { Database } from '../db/database.ts';
import { describeRelation } from '../db/describe.ts';
import type { Dialect, Routine, Session } from '../db/driver.ts';

export interface FoundRelation {
  kind: 'relation';
  object: ObjectName;
  description: Description;
  /** A view's SELECT. */
  definition: string | null;
  /** The database itself can write to it. */
  native: boolean;
}

export interface FoundRoutine {
  kind: 'routine';
  object: ObjectName;
  routine: Routine;
}

export type Found = FoundRelation | FoundRoutine;

const MOST_REMEMBERED = 1000;

/** One request's view of a database and its configuration. It asks for nothing twice. */
export class Lookup {
  readonly database: Database;
  readonly session: Session;
  readonly dialect: Dialect;
  readonly config: Configuration;
  /** The files and origins that lists and formats had to do without. */
  readonly unapproved = new Set<string>();
  /** Whether what earlier requests found will do, as it does for a detail pane that follows its master. */
  readonly #quick: boolean;
  readonly #own = new Map<string, unknown>();

  private constructor(database: Database, session: Session, config: Configuration, quick: boolean) {
    this.database = database;
    this.session = session;
    this.dialect = database.dialect;
    this.config = config;
    this.#quick = quick;
  }

  static async of(database: Database, session: Session, quick = false): Promise<Lookup> {
    return new Lookup(database, session, await configurationOf(database, session), quick);
  }

  /** What is `lasting` is reused by every later request too. */
  async remember<T>(key: string, produce: () => Promise<T>, lasting = false): Promise<T> {
    const { memo } = this.config;
    if (this.#own.has(key)) return this.#own.get(key) as T;
    if ((lasting || this.#quick) && memo.has(key)) return memo.get(key) as T;
    const value = await produce();
    if (memo.size >= MOST_REMEMBERED) memo.clear();
    memo.set(key, value);
    this.#own.set(key, value);
    return value;
  }

  catalog(): Promise<Catalog> {
    return this.remember('catalog', () => this.database.driver.catalog(this.session), true);
  }

  relation(object: ObjectName): Promise<FoundRelation | null> {
    return this.remember(`relation ${JSON.stringify([object.schema, object.name])}`, async () => {
      const relation = await this.database.driver.relation(this.session, object);
      if (!relation) return null;
      const description = await describeRelation(this.database, this.session, relation);
      const native = Object.values(relation.supports).includes(true);
      return { kind: 'relation', object: relation.object, description, definition: relation.definition, native };
    });
  }

  routine(object: ObjectName): Promise<FoundRoutine | null> {
    return this.remember(`routine ${JSON.stringify([object.schema, object.name])}`, async () => {
      const routine = await this.database.driver.routine(this.session, object);
      return routine && { kind: 'routine', object: routine.object, routine };
    });
  }

  async exact(object: ObjectName, routineFirst = false): Promise<Found | null> {
    if (routineFirst) return (await this.routine(object)) ?? this.relation(object);
    return (await this.relation(object)) ?? this.routine(object);
  }

  /** An object as a configuration names it: in any case, and maybe without the schema, which is then `home` first. */
  async find(stated: ObjectName, home: string | null, routineFirst = false): Promise<Found | null> {
    const hasSchemas = home !== null || this.config.defaultSchema !== null;
    for (const schema of new Set(stated.schema !== null && hasSchemas ? [stated.schema] : [home, null])) {
      const found = await this.exact({ schema, name: stated.name }, routineFirst);
      if (found) return found;
    }
    const { objects, otherDatabases } = await this.catalog();
    const alike = objects.filter(
      (object) =>
        refersTo(stated, object) &&
        (stated.schema !== null || object.schema === home || !otherDatabases.includes(object.schema ?? '')),
    );
    const [only, ...others] = alike.some(({ schema }) => schema === home)
      ? alike.filter(({ schema }) => schema === home)
      : alike;
    return only && others.length === 0 ? this.exact({ schema: only.schema, name: only.name }, routineFirst) : null;
  }
}
