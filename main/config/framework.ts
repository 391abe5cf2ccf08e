/** Installs and removes the configuration tables. All that differs by engine is in `resources/framework/`. */
import { join } from 'node:path';
import { type ObjectName, qualifiedName } from '../../common/catalog.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import { isCode, type SqlSyntax, scanSql } from '../../common/sql/scanner.ts';
import { type Statement, splitStatements } from '../../common/sql/statements.ts';
import { catalogRows } from '../db/catalog-rows.ts';
import type { Database } from '../db/database.ts';
import { type Session, tableName } from '../db/driver.ts';
import { readText } from '../storage/files.ts';

/** One object that the script creates. */
interface Part {
  type: 'schema' | 'table' | 'view';
  object: ObjectName;
  /** In lower case. */
  columns: string[];
  /** Its CREATE, and the statements up to the next one. */
  statements: string[];
}

/** `foreign` has the name but not the columns. `unreadable` does not show its columns, as a broken view does not. */
type State = 'missing' | 'installed' | 'foreign' | 'unreadable';

type Found = Part & { state: State };

const CREATE = /^CREATE\b[\w\s]*?\b(SCHEMA|DATABASE|TABLE|VIEW) (?:(\w+)\.)?(\w+)/;
/** Early versions of the framework have no `formats.APP`. */
const OPTIONAL_COLUMN = 'app';

/** Creates the tables and the view that are missing. */
export function installFramework(database: Database, resources: string): Promise<{ created: string[] }> {
  const parts = readParts(database, resources);
  return alter(database, parts, 'installed', async (session, found) => {
    const foreign = inState(found, 'foreign');
    if (foreign.length > 0) {
      const exist = foreign.length === 1 ? 'exists' : 'exist';
      const message = `${namesOf(foreign).join(', ')} already ${exist} with other columns than the framework needs. Rename what is in the way, and install again. Nothing was created.`;
      throw new DbeditError('invalid', message);
    }
    const missing = inState(found, 'missing');
    if (missing.length === 0) return { created: [] };
    // Even CREATE SCHEMA IF NOT EXISTS needs a right that the owner of the schema may lack.
    const { schemas } = await database.driver.catalog(session);
    const places = parts.filter(({ type, object }) => type === 'schema' && !schemas.includes(object.name));
    for (const sql of [...places, ...missing].flatMap(({ statements }) => statements)) await session.write([sql]);
    return { created: namesOf(missing) };
  });
}

/** The framework's tables that exist, and how many rows each holds. */
export function frameworkContents(database: Database, resources: string): Promise<{ name: string; rows: number }[]> {
  const tables = readParts(database, resources).filter(({ type }) => type === 'table');
  return database.use(async (session) => {
    const contents: { name: string; rows: number }[] = [];
    for (const { object } of inState(await inspect(database, session, tables), 'installed')) {
      const [row] = await catalogRows(session, [`SELECT count(*) FROM ${tableName(database.dialect, object)}`]);
      contents.push({ name: qualifiedName(object), rows: Number(row?.[0]) });
    }
    return contents;
  });
}

/** Drops the framework's own objects, and then their schema if nothing else is in it. */
export function removeFramework(database: Database, resources: string): Promise<{ removed: string[] }> {
  const [dependants, keepsSchema, dropSchema] = readScript(database, resources, '-remove');
  return alter(database, readParts(database, resources), 'removed', async (session, found) => {
    const installed = inState(found, 'installed');
    if (installed.length === 0) return { removed: [] };
    if (dependants) refuseDependants(await catalogRows(session, [dependants.sql]), installed);
    for (const { type, object } of [...installed].reverse()) {
      await session.write([`DROP ${type.toUpperCase()} ${tableName(database.dialect, object)}`]);
    }
    if (keepsSchema && dropSchema && (await session.query([keepsSchema.sql])).length === 0) {
      await session.write([dropSchema.sql]);
    }
    return { removed: namesOf(installed) };
  });
}

/** Asked first, since some engines would break a view, delete child rows, or stop with half the tables gone. */
function refuseDependants(links: string[][], installed: Part[]): void {
  const going = new Set(namesOf(installed).map((name) => name.toLowerCase()));
  const uses = links.flatMap(([schema, name = '', usedName = '']) => {
    const dependant = qualifiedName({ schema: schema || null, name });
    const used = installed.find(({ object }) => object.name === usedName.toLowerCase());
    return used && !going.has(dependant.toLowerCase()) ? `${dependant} depends on ${qualifiedName(used.object)}` : [];
  });
  if (uses.length === 0) return;
  const message = `The framework is in use: ${[...new Set(uses)].join('; ')}. Drop or change what depends on it first. Nothing was removed.`;
  throw new DbeditError('invalid', message);
}

/** Runs the work in a transaction. Where that cannot undo a CREATE or DROP, a failure names what was done. */
async function alter<T>(
  database: Database,
  parts: Part[],
  verb: 'installed' | 'removed',
  work: (session: Session, found: Found[]) => Promise<T>,
): Promise<T> {
  if (database.profile.readOnly) {
    throw new DbeditError('denied', `The framework cannot be ${verb}: this connection is set to read-only.`);
  }
  return database.use(async (session) => {
    const before = await inspect(database, session, parts);
    try {
      for (const sql of database.dialect.begin) await session.query([sql]);
      const result = await work(session, before);
      await session.query(['COMMIT']);
      return result;
    } catch (error) {
      if (session.alive && (await session.inTransaction().catch(() => true))) await session.query(['ROLLBACK']);
      if (!(error instanceof DbeditError) || !hasCode(error, 'denied', 'sql', 'foreign-key', 'locked')) throw error;
      const after = await inspect(database, session, parts);
      const done = namesOf(
        after.filter(({ state }, index) => (state === 'missing') !== (before[index]?.state === 'missing')),
      );
      throw refusal(error, verb, done);
    }
  });
}

function refusal({ failure }: DbeditError, verb: string, done: string[]): DbeditError {
  const cause = (failure.code === 'sql' && failure.detail) || failure.message;
  const sentences = [
    `The framework could not be ${verb}`,
    ...cause.split('\n').filter((line) => !line.includes('CASCADE')),
    done.length === 0 ? 'Nothing was changed' : `Already ${verb}: ${done.join(', ')}`,
    ...(failure.code === 'denied' ? ['Connect as a user who may create and drop tables and views there'] : []),
  ];
  return new DbeditError(failure.code, sentences.map((sentence) => sentence.replace(/\.?$/, '.')).join(' '));
}

/** The state of each table and view. */
async function inspect(database: Database, session: Session, parts: Part[]): Promise<Found[]> {
  const found: Found[] = [];
  for (const part of parts) {
    if (part.type !== 'schema') found.push({ ...part, state: await stateOf(database, session, part) });
  }
  return found;
}

async function stateOf(database: Database, session: Session, part: Part): Promise<State> {
  try {
    const relation = await database.driver.relation(session, part.object);
    if (!relation) return 'missing';
    if (relation.type !== part.type) return 'foreign';
    const names = relation.columns.map(({ name }) => name.toLowerCase());
    if (names.length === 0) return 'unreadable';
    const complete = part.columns.every((name) => names.includes(name) || name === OPTIONAL_COLUMN);
    return complete && names.every((name) => part.columns.includes(name)) ? 'installed' : 'foreign';
  } catch (error) {
    if (part.type === 'view' && hasCode(error, 'sql')) return 'unreadable';
    throw error;
  }
}

function inState(found: Found[], wanted: State): Part[] {
  return found.filter(({ state }) => state === wanted);
}

function namesOf(parts: Part[]): string[] {
  return parts.map(({ object }) => qualifiedName(object));
}

function readScript({ profile, dialect }: Database, resources: string, suffix = ''): Statement[] {
  return splitStatements(readText(join(resources, 'framework', `${profile.engine}${suffix}.sql`)), dialect.syntax);
}

function readParts(database: Database, resources: string): Part[] {
  const parts: Part[] = [];
  for (const { sql } of readScript(database, resources)) {
    const [, keyword, schema = null, name] = CREATE.exec(sql) ?? [];
    if (name) {
      const type = keyword === 'TABLE' ? 'table' : keyword === 'VIEW' ? 'view' : 'schema';
      parts.push({ type, object: { schema, name }, columns: columnsIn(sql, database.dialect.syntax), statements: [] });
    }
    parts.at(-1)?.statements.push(sql);
  }
  return parts;
}

/** The first word of each entry in the statement's first parentheses, where the scripts list only columns. */
function columnsIn(sql: string, syntax: SqlSyntax): string[] {
  const columns: string[] = [];
  let depth = 0;
  let previous = '';
  for (const { text } of [...scanSql(sql, syntax)].filter(isCode)) {
    if (depth === 1 && (previous === '(' || previous === ',')) columns.push(text.toLowerCase());
    if (text === '(') depth++;
    if (text === ')' && --depth === 0) break;
    previous = text;
  }
  return columns;
}
