import {
  type Catalog,
  type Check,
  type Column,
  type ColumnType,
  isNumeric,
  isTemporal,
  type ObjectName,
  type ObjectType,
} from '../../../common/catalog.ts';
import { hasCode } from '../../../common/errors.ts';
import { catalogRows, columnsNamedIn, groupRows } from '../catalog-rows.ts';
import { type Relation, type Session, tableName } from '../driver.ts';
import { bind, quoteWith, type Sql, sql } from '../sql.ts';
import { dialect } from './dialect.ts';
import { columnType } from './types.ts';

export function userSchema(column: string): string {
  return `(${column} NOT IN ('information_schema', 'performance_schema', 'mysql', 'sys') OR ${column} = DATABASE())`;
}

export async function readCatalog(session: Session): Promise<Catalog> {
  const current = await currentDatabase(session);
  const schemaRows = await catalogRows(session, [
    `SELECT SCHEMA_NAME FROM information_schema.SCHEMATA WHERE ${userSchema('SCHEMA_NAME')} ORDER BY 1`,
  ]);
  const tables = await catalogRows(session, [
    `SELECT TABLE_SCHEMA, TABLE_NAME, IF(TABLE_TYPE LIKE '%VIEW', 'view', 'table'), IF(TABLE_TYPE = 'VIEW', '', TABLE_COMMENT)
     FROM information_schema.TABLES WHERE ${userSchema('TABLE_SCHEMA')} AND TABLE_TYPE <> 'SEQUENCE' ORDER BY 1, 2`,
  ]);
  const routines = await catalogRows(session, [
    `SELECT ROUTINE_SCHEMA, ROUTINE_NAME, LOWER(ROUTINE_TYPE), ROUTINE_COMMENT FROM information_schema.ROUTINES
     WHERE ${userSchema('ROUTINE_SCHEMA')} AND ROUTINE_TYPE IN ('FUNCTION', 'PROCEDURE') ORDER BY 1, 2`,
  ]);
  const schemas = schemaRows.map(([name = '']) => name);
  return {
    defaultSchema: current,
    schemas,
    otherDatabases: current === null ? [] : schemas.filter((name) => name !== current),
    objects: [...tables, ...routines].map(([schema = '', name = '', type, comment]) => ({
      schema,
      name,
      type: type as ObjectType,
      label: name,
      comment: comment || null,
    })),
  };
}

export async function currentDatabase(session: Session): Promise<string | null> {
  return (await catalogRows(session, ['SELECT DATABASE()']))[0]?.[0] || null;
}

export async function readRelation(session: Session, wanted: ObjectName): Promise<Relation | null> {
  const object = { schema: wanted.schema ?? (await currentDatabase(session)), name: wanted.name };
  // With both names as constants, the server opens this table alone.
  const where = sql`TABLE_SCHEMA = ${bind(object.schema)} AND TABLE_NAME = ${bind(object.name)}`;
  const [table] = await catalogRows(
    session,
    sql`SELECT TABLE_TYPE, TABLE_COMMENT, (SELECT TRANSACTIONS FROM information_schema.ENGINES e WHERE e.ENGINE = t.ENGINE),
          VERSION(), TABLE_NAME
        FROM information_schema.TABLES t WHERE ${where}`,
  );
  if (!table) return null;
  object.name = table[4] ?? object.name;
  const isView = table[0]?.endsWith('VIEW') ?? false;
  const version = table[3] ?? '';
  const isMariaDb = version.includes('MariaDB');
  const longTimestamps = isMariaDb && version.localeCompare('11.5', 'en', { numeric: true }) > 0;
  const [view] = isView
    ? await catalogRows(session, sql`SELECT IS_UPDATABLE, VIEW_DEFINITION FROM information_schema.VIEWS WHERE ${where}`)
    : [];
  const writable = !isView || view?.[0] === 'YES';
  const columns = await readColumns(session, where, isMariaDb, longTimestamps);
  const rollsBack = writable && view?.[1] ? await traceView(session, view[1], columns) : table[2] !== 'NO';
  const checks = isView ? [] : await readChecks(session, object, columns, isMariaDb);
  for (const column of columns) {
    // MariaDB's JSON is text with this check on it.
    const isJson = checks.some((check) => check.expression === `json_valid(${dialect.quote(column.name)})`);
    if (isJson && column.type.kind === 'text') column.type = { ...column.type, name: 'json', kind: 'json' };
  }
  return {
    object,
    type: isView ? 'view' : 'table',
    comment: (!isView && table[1]) || null,
    definition: view?.[1] || null,
    supports: { insert: writable, update: writable, delete: writable },
    mayDelete: writable && (await mayDelete(session, object)),
    columns,
    checks,
    ...(await readKeys(session, where)),
    transactional: rollsBack,
  };
}

/** Marks a view's expressions as read-only, and tells whether every table behind its columns can roll back. */
async function traceView(session: Session, definition: string, columns: Column[]): Promise<boolean> {
  const origins = await session.origins(definition).catch((error: unknown) => {
    if (hasCode(error, 'sql', 'denied')) return [];
    throw error;
  });
  for (const [index, column] of origins.length === columns.length ? columns.entries() : []) {
    if (!origins[index]) column.canInsert = column.canUpdate = false;
  }
  const tables = new Map(
    origins.flatMap((origin) => (origin ? [[tableName(dialect, origin.table), origin.table]] : [])),
  );
  for (const table of tables.values()) {
    if ((await readRelation(session, table))?.transactional === false) return false;
  }
  return true;
}

async function readColumns(
  session: Session,
  where: Sql,
  isMariaDb: boolean,
  longTimestamps: boolean,
): Promise<Column[]> {
  const rows = await catalogRows(
    session,
    sql`SELECT COLUMN_NAME, COLUMN_TYPE, CHARACTER_SET_NAME, IS_NULLABLE, COLUMN_DEFAULT IS NULL, COLUMN_DEFAULT,
          EXTRA, PRIVILEGES, COLUMN_COMMENT
        FROM information_schema.COLUMNS WHERE ${where} AND PRIVILEGES LIKE '%select%' ORDER BY ORDINAL_POSITION`,
  );
  return rows.map(
    ([name = '', type = '', charset = '', nullable, noDefault, fallback = '', extra = '', rights = '', comment]) => {
      const computed = /(?:VIRTUAL|STORED|PERSISTENT) GENERATED|ROW (?:START|END)/i.test(extra);
      const parsed = columnType(type, charset, longTimestamps);
      const stated = isMariaDb ? fallback : defaultAsSql(fallback, parsed, extra);
      return {
        name,
        label: name,
        type: parsed,
        nullable: nullable === 'YES',
        default: noDefault === '1' || stated === 'NULL' ? null : stated || "''",
        generated: computed ? 'computed' : /auto_increment/i.test(extra) ? 'identity' : null,
        canInsert: !computed && rights.includes('insert'),
        canUpdate: !computed && rights.includes('update'),
        comment: comment || null,
      };
    },
  );
}

/** MariaDB gives a default as SQL. MySQL gives a constant bare, and an expression with its quotes escaped. */
function defaultAsSql(text: string, type: ColumnType, extra: string): string {
  if (extra.includes('DEFAULT_GENERATED')) return text.replace(/\\(['\\])/g, '$1');
  const isBare =
    isNumeric(type) ||
    type.kind === 'boolean' ||
    type.kind === 'bytes' ||
    (isTemporal(type) && /^current_/i.test(text));
  return isBare ? text : quoteWith("'", text);
}

async function readKeys(session: Session, where: Sql): Promise<Pick<Relation, 'uniqueKeys' | 'foreignKeys'>> {
  const unique = await catalogRows(
    session,
    sql`SELECT INDEX_NAME, COLUMN_NAME FROM information_schema.STATISTICS WHERE ${where} AND NON_UNIQUE = 0
        ORDER BY INDEX_NAME <> 'PRIMARY', INDEX_NAME, SEQ_IN_INDEX`,
  );
  const foreign = await catalogRows(
    session,
    sql`SELECT CONSTRAINT_NAME, COLUMN_NAME, REFERENCED_COLUMN_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME
        FROM information_schema.KEY_COLUMN_USAGE WHERE ${where} AND REFERENCED_TABLE_NAME IS NOT NULL
        ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION`,
  );
  return {
    uniqueKeys: [...groupRows(unique)].map(([name, parts]) => ({
      name,
      columns: parts.map(([column = '']) => column),
    })),
    foreignKeys: [...groupRows(foreign)].map(([name, parts]) => ({
      name,
      columns: parts.map(([column = '']) => column),
      parentColumns: parts.map(([, column = '']) => column),
      parent: { schema: parts[0]?.[2] ?? null, name: parts[0]?.[3] ?? '' },
    })),
  };
}

async function readChecks(
  session: Session,
  object: ObjectName,
  columns: Column[],
  isMariaDb: boolean,
): Promise<Check[]> {
  const join = isMariaDb ? '' : 'JOIN information_schema.TABLE_CONSTRAINTS USING (CONSTRAINT_SCHEMA, CONSTRAINT_NAME)';
  const rows = await catalogRows(
    session,
    sql`SELECT CONSTRAINT_NAME, CHECK_CLAUSE FROM information_schema.CHECK_CONSTRAINTS ${join}
        WHERE CONSTRAINT_SCHEMA = ${bind(object.schema)} AND TABLE_NAME = ${bind(object.name)}`,
  ).catch((error: unknown) => {
    // Servers from before check constraints have no such table.
    if (hasCode(error, 'sql', 'denied')) return [];
    throw error;
  });
  return rows.map(([name = '', expression = '']) => ({
    name,
    // MySQL puts brackets around the whole.
    expression: isMariaDb ? expression : expression.replace(/^\((.*)\)$/s, '$1').replaceAll("\\'", "'"),
    columns: columnsNamedIn(expression, columns, dialect.syntax),
  }));
}

/** The privilege tables miss roles and wildcards, so the server is asked to prepare a DELETE that never runs. */
async function mayDelete(session: Session, object: ObjectName): Promise<boolean> {
  try {
    // By way of a variable, since MySQL prepares no text that is written in hex.
    await session.query(sql`SET @dbedit_probe = ${bind(`DELETE FROM ${tableName(dialect, object)} WHERE 0`)}`);
    await session.query(['PREPARE dbedit_probe FROM @dbedit_probe']);
    return true;
  } catch (error) {
    if (hasCode(error, 'denied', 'sql')) return false;
    throw error;
  }
}

/** Within the parent's own database only, since the server opens every table that it searches. */
export async function readChildren(session: Session, { schema, name }: ObjectName): Promise<ObjectName[]> {
  const rows = await catalogRows(
    session,
    sql`SELECT DISTINCT TABLE_NAME FROM information_schema.KEY_COLUMN_USAGE
        WHERE TABLE_SCHEMA = ${bind(schema)} AND REFERENCED_TABLE_SCHEMA = ${bind(schema)} AND REFERENCED_TABLE_NAME = ${bind(name)}
        ORDER BY 1`,
  );
  return rows.map(([child = '']) => ({ schema, name: child }));
}
