import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { ChangeSet, RowChange, SaveResult } from '../../../common/changes.ts';
import { type Chunk, rowsOf } from '../../../common/chunk.ts';
import type { Criteria, Source } from '../../../common/query.ts';
import type { Input, Value } from '../../../common/values/value.ts';
import type { EngineHost } from '../../../main/engine.ts';
import { createDatabase, type EngineName, type TestDatabase } from '../../support/databases.ts';
import { startEngine, type TestEngine } from '../../support/engine.ts';

export const insert = (set: Record<string, Input>): RowChange => ({ op: 'insert', row: [], set: Object.entries(set) });
export const remove = (row: Record<string, Value>): RowChange => ({ op: 'delete', row: Object.entries(row), set: [] });
export const update = (row: Record<string, Value>, set: Record<string, Input>): RowChange => ({
  op: 'update',
  row: Object.entries(row),
  set: Object.entries(set),
});

/** `'1'` to `'count'`. */
export const numbers = (count: number) => Array.from({ length: count }, (_, index) => String(index + 1));

export function saved(result: SaveResult) {
  if (result.status !== 'saved') expect.fail(`Not saved: ${JSON.stringify(result)}`);
  return result;
}

export function refusal(result: SaveResult) {
  if (result.status !== 'refused') expect.fail(`Not refused: ${JSON.stringify(result)}`);
  return result.problems[0];
}

/** The engine's calls on one connection. */
export class Client {
  engine!: TestEngine;
  connection!: string;

  static async open(engine: TestEngine, ...address: Parameters<TestEngine['connect']>) {
    return Object.assign(new Client(), { engine, connection: await engine.connect(...address) });
  }

  catalog() {
    return this.engine.api('catalog.read', { connection: this.connection });
  }

  describe(name: string, schema: string | null = null) {
    return this.engine.api('catalog.describe', { connection: this.connection, object: { schema, name } });
  }

  open(task: string, from: string | { sql: string }, criteria: Partial<Criteria> | null = null, mayWrite = true) {
    const source: Source =
      typeof from === 'string' ? { kind: 'object', schema: null, name: from } : { kind: 'sql', ...from };
    return this.engine.api('rows.open', {
      task,
      connection: this.connection,
      source,
      criteria: criteria && { sort: [], filters: [], search: '', ...criteria },
      mayWrite,
    });
  }

  async drain(task: string) {
    const chunks: Chunk[] = [];
    for (;;) {
      const step = await this.engine.api('rows.next', { task });
      if (!step.chunk) return { chunks, rows: chunks.flatMap(rowsOf), partial: step.partial, changed: step.changed };
      chunks.push(step.chunk);
    }
  }

  async load(from: string | { sql: string }, criteria: Partial<Criteria> | null = null, mayWrite = true) {
    const task = randomUUID();
    const description = await this.open(task, from, criteria, mayWrite);
    const loaded = await this.drain(task);
    const records = loaded.rows.map((row) =>
      Object.fromEntries(description.columns.map(({ name }, index) => [name, row[index] ?? null])),
    );
    return { description, records, ...loaded };
  }

  /** Saves to several objects at once, given by name. */
  saveAll(changes: Record<string, RowChange[]>, options: { anyTwin?: boolean; task?: string } = {}) {
    const sets = Object.entries(changes).map(([name, list]) => changeSet(name, list, options.anyTwin));
    return this.saveSets(sets, options.task);
  }

  saveSets(sets: ChangeSet[], task: string = randomUUID()) {
    return this.engine.api('save.run', { task, connection: this.connection, sets });
  }

  save(name: string, ...changes: RowChange[]) {
    return this.saveSets([changeSet(name, changes)]);
  }

  preview(name: string, ...changes: RowChange[]) {
    const sets = [changeSet(name, changes)];
    return this.engine.api('save.preview', { task: randomUUID(), connection: this.connection, sets });
  }
}

export function changeSet(name: string, changes: RowChange[], anyTwin?: boolean): ChangeSet {
  return { object: { schema: null, name }, changes, anyTwin };
}

class Fixture extends Client {
  db!: TestDatabase;

  /** What the separate connection sees: one string for each row, its cells joined by `|`. */
  async stored(query = 'SELECT * FROM t ORDER BY 1') {
    return (await this.db.rows(query)).map((row) => row.map((cell) => cell ?? 'NULL').join('|'));
  }

  /** Fills a table with `count` rows, whose values are expressions of `n`, counted from 1. */
  fill(table: string, count: number, values: string) {
    const digits = `(${numbers(10)
      .map((digit) => `SELECT ${digit} - 1 AS d`)
      .join(' UNION ALL ')})`;
    const places = Array.from(String(count - 1), (_, place) => place);
    const sum = places.map((place) => `${10 ** place} * p${place}.d`).join(' + ');
    const from = places.map((place) => `${digits} p${place}`).join(', ');
    return this.db.run(
      `INSERT INTO ${table} SELECT ${values} FROM (SELECT 1 + ${sum} AS n FROM ${from}) s WHERE n <= ${count} ORDER BY n`,
    );
  }
}

async function empty(db: TestDatabase) {
  if (db.engine === 'postgres') return db.run('ROLLBACK; DROP SCHEMA public CASCADE; CREATE SCHEMA public');
  if (db.engine === 'mysql') {
    return db.run(
      `ROLLBACK; DROP DATABASE ${db.name}; CREATE DATABASE ${db.name} CHARACTER SET utf8mb4; USE ${db.name}`,
    );
  }
  const objects = await db.rows(
    `SELECT type, replace(name, '"', '""') FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite%'`,
  );
  const drops = objects.map(([type, name]) => `DROP ${type} IF EXISTS "${name}";`).join('');
  await db.run(`PRAGMA foreign_keys = OFF; BEGIN; ${drops} COMMIT; PRAGMA foreign_keys = ON`);
}

/** An engine connected to a database that is empty at the start of each test. */
export function useDatabase(engine: EngineName, options?: Partial<EngineHost>) {
  const fixture = new Fixture();
  beforeAll(async () => {
    fixture.db = await createDatabase(engine);
    fixture.engine = startEngine(options);
    fixture.connection = await fixture.engine.connect(fixture.db);
  });
  afterEach(() => empty(fixture.db));
  afterAll(async () => {
    await fixture.engine.close();
    await fixture.db.drop();
  });
  return fixture;
}
