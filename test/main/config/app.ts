import { randomUUID } from 'node:crypto';
import { beforeEach, expect } from 'vitest';
import type { ChangeSet, RowChange } from '../../../common/changes.ts';
import type { Description } from '../../../common/description.ts';
import type { Context, Criteria, Query, Source } from '../../../common/query.ts';
import type { Value } from '../../../common/values/value.ts';
import type { EngineHost } from '../../../main/engine.ts';
import type { EngineName, TestDatabase } from '../../support/databases.ts';
import { useDatabase } from '../db/harness.ts';

const LAYOUTS = {
  handlers: `table_schema table_name column_name event_name handler_schema handler_name handler_type handler_code
    target_worksheet menu_order edit_parameters`,
  objects: 'table_schema table_name table_type table_code insert_object update_object delete_object',
  queries: 'table_schema table_name table_type table_code insert_procedure update_procedure delete_procedure',
  translations: 'table_schema table_name column_name language_name translated_name translated_desc',
  formats: 'table_schema table_name table_excel_format_xml app',
  workbooks: 'name template definition table_schema',
};

type Cells = Record<string, string | number | undefined>;
type Kind = keyof typeof LAYOUTS;

/** A handlers row. `on` is `object` or `object.column`. */
export function rule(on: string, event: string, more: Cells = {}): [Kind, Cells] {
  const [table_name, column_name] = on.split('.');
  const { name, code, type = code === undefined ? 'ATTRIBUTE' : 'CODE', target, order, confirm } = more;
  const handler = { handler_name: name, handler_type: type, handler_code: code };
  const menu = { target_worksheet: target, menu_order: order, edit_parameters: confirm };
  return ['handlers', { table_name, column_name, event_name: event, ...handler, ...menu }];
}

/** An objects row. */
export function entry(table_name: string, more: Cells = {}): [Kind, Cells] {
  const { code, type = code === undefined ? 'VIEW' : 'CODE', all, insert = all, update = all, remove = all } = more;
  const writers = { insert_object: insert, update_object: update, delete_object: remove };
  return ['objects', { table_name, table_type: type, table_code: code, ...writers }];
}

export function translation(on: string, language_name: string, label: string, comment?: string): [Kind, Cells] {
  const [table, column_name] = on.split('.');
  const texts = { translated_name: label, translated_desc: comment };
  return ['translations', { table_name: table || undefined, column_name, language_name, ...texts }];
}

/** Adds rows to the configuration tables, which it creates as needed. Each table numbers its rows from 1. */
export function configure(db: TestDatabase, rows: [Kind, Cells][]): Promise<void> {
  const tables = [...new Set(rows.map(([kind]) => kind))].map(
    (kind) =>
      `CREATE TABLE IF NOT EXISTS ${kind} (id ${db.autoId}, ${LAYOUTS[kind].replace(/\w+/g, '$& text,').slice(0, -1)})`,
  );
  const inserts = rows.map(([kind, cells]) => {
    const given = Object.entries(cells).filter(([, value]) => value !== undefined);
    const values = given.map(([, value]) => `'${String(value).replaceAll("'", "''")}'`);
    return `INSERT INTO ${kind} (${given.map(([name]) => name)}) VALUES (${values})`;
  });
  return db.run([...tables, ...inserts].join(';\n'));
}

export const SHOP = (db: TestDatabase) => `
  CREATE TABLE kinds (id int PRIMARY KEY, name varchar(20));
  CREATE TABLE t (id ${db.autoId}, name varchar(20), qty int CHECK (qty < 100), kind_id int,
    FOREIGN KEY (kind_id) REFERENCES kinds (id));
  CREATE TABLE log (n ${db.autoId}, line text);
  INSERT INTO kinds VALUES (1, 'tool'), (2, 'fruit');
  INSERT INTO t (name, qty, kind_id) VALUES ('saw', 1, 1), ('fig', 2, 2)`;

export const STOCK = ['1|saw|1|1', '2|fig|2|2'];

export const present = <T>(value: T | undefined) => value ?? expect.fail('It is missing.');
export const columnOf = ({ columns }: Description, name: string) =>
  present(columns.find((column) => column.name === name));
export const editable = ({ columns }: Description) =>
  columns.filter(({ canUpdate }) => canUpdate).map(({ name }) => name);

/** An engine on a database that starts each test with the tables of `SHOP`, and with no configuration. */
export function useApp(engine: EngineName, options?: Partial<EngineHost>) {
  const f = useDatabase(engine, options);
  const refresh = (language?: string) =>
    f.engine.api('catalog.read', { connection: f.connection, fresh: true, language });
  const object = (name: string) => ({ schema: f.db.schema, name });
  const query = (from: string | Source, parameters: Record<string, Value> = {}, context?: Context): Query => ({
    source: typeof from === 'string' ? { kind: 'object', ...object(from) } : from,
    parameters: Object.entries(parameters),
    context,
  });
  const asQuery = (from: string | Query) => (typeof from === 'string' ? query(from) : from);
  const set = (from: string | Query, changes: RowChange[], phase?: ChangeSet['phase']): ChangeSet => {
    const via = asQuery(from);
    return { object: object('name' in via.source ? via.source.name : ''), via, changes, phase };
  };
  beforeEach(async () => {
    // A MySQL session loses its default database when that is dropped.
    await f.engine.api('connections.close', { connection: f.connection });
    await f.db.run(SHOP(f.db));
  });
  return Object.assign(f, {
    refresh,
    object,
    query,
    set,
    async configure(...rows: [Kind, Cells][]) {
      await configure(f.db, rows);
      return refresh();
    },
    async sheet(from: string | Query, more: { criteria?: Partial<Criteria>; mayWrite?: boolean } = {}) {
      const task = randomUUID();
      const description = await f.engine.api('rows.open', {
        task,
        connection: f.connection,
        ...asQuery(from),
        criteria: more.criteria ? { sort: [], filters: [], search: '', ...more.criteria } : null,
        mayWrite: more.mayWrite ?? false,
      });
      const { rows } = await f.drain(task);
      const lines = rows.map((row) => row.map((cell) => cell ?? 'NULL').join('|'));
      return { ...description, setup: present(description.setup), rows, lines };
    },
    write: (from: string | Query, ...changes: RowChange[]) => f.saveSets([set(from, changes)]),
    logged: () => f.stored('SELECT line FROM log ORDER BY n'),
    /** A routine that writes. Arguments are bare names in its body, and columns need their table's name. */
    procedure: (name: string, inputs: string, body: string) =>
      f.db.run(
        engine === 'mysql'
          ? `CREATE PROCEDURE ${name} (${inputs}) BEGIN ${body}; END`
          : `CREATE PROCEDURE ${name} (${inputs}) LANGUAGE plpgsql AS $$ #variable_conflict use_variable
             BEGIN ${body}; END $$`,
      ),
    /** A routine that gives the rows of a SELECT, whose columns PostgreSQL wants declared. */
    reader: (name: string, inputs: string, outputs: string, select: string) =>
      f.db.run(
        engine === 'mysql'
          ? `CREATE PROCEDURE ${name} (${inputs}) BEGIN ${select}; END`
          : `CREATE FUNCTION ${name} (${inputs}) RETURNS TABLE (${outputs}) LANGUAGE plpgsql
             AS $$ BEGIN RETURN QUERY ${select}; END $$`,
      ),
  });
}
