import type { Catalog, Column, ForeignKey, ObjectName, UniqueKey } from '../../../common/catalog.ts';
import { hasCode } from '../../../common/errors.ts';
import { catalogRows, columnsNamedIn, groupRows } from '../catalog-rows.ts';
import type { Relation, Session, Survey, SurveyRequest } from '../driver.ts';
import { bind, type Sql, sql } from '../sql.ts';
import { checksIn, defaultExpression, enumIn, resolvesConflicts, selectOf, triggerEvent } from './ddl.ts';
import { dialect, RESOLVES_CONFLICTS } from './dialect.ts';
import { columnType } from './types.ts';

export async function readCatalog(session: Session): Promise<Catalog> {
  const rows = await catalogRows(session, [
    `SELECT name, type FROM pragma_table_list
     WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY name COLLATE NOCASE`,
  ]);
  return {
    defaultSchema: null,
    schemas: [],
    otherDatabases: [],
    objects: rows.map(([name = '', type]) => ({
      schema: null,
      name,
      type: type === 'view' ? 'view' : 'table',
      label: name,
      comment: null,
    })),
  };
}

export async function readSurvey(session: Session, { markers }: SurveyRequest): Promise<Survey> {
  const mentions = markers.map((marker) => `m.sql LIKE '%${marker}%'`).join(' OR ');
  const candidates = `(m.type = 'view' OR (m.type = 'table' AND m.rootpage > 0 AND (${mentions})))`;
  const columnsWhere = (condition: Sql): Promise<string[][] | null> =>
    catalogRows(
      session,
      sql`SELECT m.name, c.name FROM sqlite_schema m, pragma_table_info(m.name) c WHERE ${condition}`,
    ).catch((error: unknown) => {
      if (hasCode(error, 'sql')) return null;
      throw error;
    });
  let rows = await columnsWhere([candidates]);
  if (!rows) {
    // One view over a table that is gone fails the whole query.
    rows = [];
    for (const [name = ''] of await catalogRows(session, [`SELECT name FROM sqlite_schema m WHERE ${candidates}`]))
      rows.push(...((await columnsWhere(sql`m.name = ${bind(name)}`)) ?? []));
  }
  const relations = [...groupRows(rows)].map(([name, columns]) => ({
    object: { schema: null, name },
    columns: columns.flat(),
  }));
  return { defaultSchema: null, relations, routines: [] };
}

export async function readRelation(session: Session, object: ObjectName): Promise<Relation | null> {
  if (object.schema !== null && object.schema !== 'main') return null;
  const [found] = await catalogRows(
    session,
    sql`SELECT name, type, sql, (SELECT strict FROM pragma_table_list(s.name)) FROM sqlite_schema s
        WHERE type IN ('table', 'view') AND name = ${bind(object.name)} COLLATE NOCASE`,
  );
  if (!found) return null;
  const [name = '', type, ddl = '', strict] = found;
  const isView = type === 'view';
  // `hidden` is 1 for a virtual table's arguments, and 2 or 3 for a generated column.
  const rows = await catalogRows(
    session,
    sql`SELECT name, type, "notnull", dflt_value, hidden, pk FROM pragma_table_xinfo(${bind(name)}) WHERE hidden <> 1`,
  );
  const primary = rows
    .filter((row) => row[5] !== '0')
    .sort((a, b) => Number(a[5]) - Number(b[5]))
    .map(([column = '']) => column);
  const { keys, indexed } = await readUniqueKeys(session, name);
  // A primary key with no index of its own is the rowid.
  const rowid = primary.length === 1 && !indexed ? primary[0] : undefined;
  const columns = rows.map(
    ([column = '', declared = '', required, fallback = '', hidden]): Column => ({
      name: column,
      label: column,
      type: columnType(declared, strict === '1'),
      nullable: required === '0' && column !== rowid,
      default: defaultExpression(fallback),
      generated: hidden !== '0' ? 'computed' : column === rowid ? 'identity' : null,
      canInsert: hidden === '0',
      canUpdate: hidden === '0',
      comment: null,
    }),
  );
  const checks = isView ? [] : checksIn(ddl);
  for (const { column, members } of checks.flatMap((check) => enumIn(check.expression) ?? [])) {
    const target = columns.find((candidate) => candidate.name.toLowerCase() === column.toLowerCase());
    if (target?.type.kind === 'text') target.type = { ...target.type, kind: 'enum', members };
  }
  return {
    object: { schema: null, name },
    type: isView ? 'view' : 'table',
    comment: null,
    definition: isView ? selectOf(ddl) : null,
    supports: isView ? await readTriggers(session, name, columns) : { insert: true, update: true, delete: true },
    mayDelete: true,
    columns,
    uniqueKeys: primary.length > 0 ? [{ name: 'PRIMARY KEY', columns: primary, primary: true }, ...keys] : keys,
    foreignKeys: await readForeignKeys(session, name),
    checks: checks.map((check) => ({ ...check, columns: columnsNamedIn(check.expression, columns, dialect.syntax) })),
    transactional: true,
    wire: !isView && resolvesConflicts(ddl) ? RESOLVES_CONFLICTS : undefined,
  };
}

async function readUniqueKeys(session: Session, table: string): Promise<{ keys: UniqueKey[]; indexed: boolean }> {
  const rows = await catalogRows(
    session,
    sql`SELECT l.name, i.name, l.origin FROM pragma_index_list(${bind(table)}) l, pragma_index_info(l.name) i
        WHERE l."unique" AND NOT l.partial ORDER BY l.name, i.seqno`,
  );
  const others = groupRows(rows.filter(([, , origin]) => origin !== 'pk'));
  const keys = [...others].map(([name, parts]) => ({ name, columns: parts.map(([column = '']) => column) }));
  return {
    keys: keys.filter((key) => !key.columns.includes('')),
    indexed: rows.some(([, , origin]) => origin === 'pk'),
  };
}

async function readForeignKeys(session: Session, table: string): Promise<ForeignKey[]> {
  // The names are as the CREATE statement spelled them, and the parent's columns may be left out.
  const rows = await catalogRows(
    session,
    sql`SELECT k.id, k."from",
          (SELECT name FROM pragma_table_xinfo(k."table") WHERE iif(k."to" IS NULL, pk = k.seq + 1, name = k."to" COLLATE NOCASE)),
          coalesce((SELECT name FROM sqlite_schema WHERE name = k."table" COLLATE NOCASE), k."table")
        FROM pragma_foreign_key_list(${bind(table)}) k ORDER BY k.id, k.seq`,
  );
  return [...groupRows(rows)].map(([id, parts]) => ({
    name: `${table}_fk${id}`,
    columns: parts.map(([column = '']) => column),
    parentColumns: parts.map(([, column = '']) => column),
    parent: { schema: null, name: parts[0]?.[2] ?? '' },
  }));
}

/** A view takes the changes that it has INSTEAD OF triggers for. Marks the columns that those leave out. */
async function readTriggers(session: Session, view: string, columns: Column[]): Promise<Relation['supports']> {
  const rows = await catalogRows(
    session,
    sql`SELECT sql FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ${bind(view)} COLLATE NOCASE`,
  );
  const triggers = rows.map(([text = '']) => triggerEvent(text));
  const updates = triggers.filter(({ event }) => event === 'update');
  for (const column of columns) {
    column.canUpdate = updates.some((trigger) => trigger.columns?.includes(column.name.toLowerCase()) ?? true);
  }
  const has = (wanted: string): boolean => triggers.some(({ event }) => event === wanted);
  return { insert: has('insert'), update: has('update'), delete: has('delete') };
}

export async function readChildren(session: Session, parent: ObjectName): Promise<ObjectName[]> {
  const rows = await catalogRows(
    session,
    sql`SELECT DISTINCT m.name FROM sqlite_schema m, pragma_foreign_key_list(m.name) k
        WHERE m.type = 'table' AND m.rootpage > 0 AND k."table" = ${bind(parent.name)} COLLATE NOCASE ORDER BY 1`,
  );
  return rows.map(([name = '']) => ({ schema: null, name }));
}
