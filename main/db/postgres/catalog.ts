import type { Catalog, Check, Column, ForeignKey, ObjectName, ObjectType, UniqueKey } from '../../../common/catalog.ts';
import { catalogRows } from '../catalog-rows.ts';
import type { Relation, Session, Survey, SurveyRequest } from '../driver.ts';
import { bind, type Sql, sql } from '../sql.ts';
import { columnType, type PgType } from './types.ts';

export const USER_SCHEMA = `n.nspname <> 'information_schema' AND n.nspname !~ '^pg_' AND has_schema_privilege(n.oid, 'USAGE')`;

export async function readCatalog(session: Session): Promise<Catalog> {
  const schemas = await catalogRows(session, [
    `SELECT n.nspname, n.nspname = current_schema() FROM pg_namespace n WHERE ${USER_SCHEMA} ORDER BY 1`,
  ]);
  const objects = await catalogRows(session, [
    `SELECT n.nspname, c.relname, CASE WHEN c.relkind IN ('v', 'm') THEN 'view' ELSE 'table' END, d.description
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     LEFT JOIN pg_description d ON d.objoid = c.oid AND d.classoid = 'pg_class'::regclass AND d.objsubid = 0
     WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND ${USER_SCHEMA} AND has_any_column_privilege(c.oid, 'SELECT')
     UNION ALL
     SELECT n.nspname, p.proname, CASE p.prokind WHEN 'p' THEN 'procedure' ELSE 'function' END,
            min(obj_description(p.oid, 'pg_proc'))
     FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
     WHERE p.prokind IN ('f', 'p') AND ${USER_SCHEMA} AND has_function_privilege(p.oid, 'EXECUTE')
       AND p.prorettype NOT IN ('trigger'::regtype, 'event_trigger'::regtype)
       AND NOT EXISTS (SELECT FROM pg_depend e WHERE e.classid = 'pg_proc'::regclass AND e.objid = p.oid AND e.deptype = 'e')
     GROUP BY 1, 2, 3
     ORDER BY 1, 2`,
  ]);
  return {
    defaultSchema: schemas.find(([, current]) => current === 't')?.[0] ?? null,
    schemas: schemas.map(([name = '']) => name),
    otherDatabases: [],
    objects: objects.map(([schema = '', name = '', type, comment]) => ({
      schema,
      name,
      type: type as ObjectType,
      label: name,
      comment: comment || null,
    })),
  };
}

export async function readSurvey(session: Session, { markers, routines }: SurveyRequest): Promise<Survey> {
  // In the WHERE clause, the privilege would be looked up for every table, which is most of the time.
  const rows = await catalogRows(
    session,
    sql`SELECT n.nspname, c.relname, CASE WHEN has_table_privilege(c.oid, 'SELECT') THEN (
          SELECT json_agg(a.attname)::text FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped)
          ELSE '[]' END
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND ${USER_SCHEMA}
          AND c.oid IN (SELECT attrelid FROM pg_attribute WHERE attnum > 0 AND lower(attname) IN ('${markers.join("', '")}'))
        UNION ALL
        SELECT DISTINCT n.nspname, p.proname, '' FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
        WHERE p.prokind IN ('f', 'p') AND p.proname ~* ${bind(routines)} AND ${USER_SCHEMA}
          AND p.prorettype <> 'trigger'::regtype`,
  );
  const found = rows.map(([schema = '', name = '', columns]) => ({ object: { schema, name }, columns }));
  return {
    defaultSchema: (await catalogRows(session, ['SELECT current_schema()']))[0]?.[0] || null,
    relations: found.flatMap(({ object, columns }) => (columns ? [{ object, columns: JSON.parse(columns) }] : [])),
    routines: found.flatMap(({ object, columns }) => (columns ? [] : [object])),
  };
}

/** A `PgType` as JSON, looking through any domains, which may add NOT NULL and a default. */
export function typeJson(oid: string, modifier: string): string {
  return `(
    WITH RECURSIVE chain AS (
      SELECT t.oid, t.typtype, t.typcategory, t.typbasetype, t.typtypmod, ${modifier} AS modifier,
             t.typnotnull AS required, t.typdefault AS fallback
      FROM pg_type t WHERE t.oid = ${oid}
      UNION ALL
      SELECT t.oid, t.typtype, t.typcategory, t.typbasetype, t.typtypmod, greatest(chain.modifier, chain.typtypmod),
             chain.required OR t.typnotnull, coalesce(chain.fallback, t.typdefault)
      FROM chain JOIN pg_type t ON t.oid = chain.typbasetype)
    SELECT json_build_object(
      'oid', chain.oid::bigint, 'modifier', modifier, 'name', format_type(${oid}, ${modifier}),
      'cast', format_type(chain.oid, -1), 'category', typcategory, 'required', required, 'fallback', fallback,
      'members', CASE WHEN typtype = 'e' THEN ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = chain.oid ORDER BY enumsortorder) END)
    FROM chain WHERE typtype <> 'd')`;
}

function columnNames(relation: string, numbers: string): string {
  return `ARRAY(SELECT a.attname FROM unnest(${numbers}) WITH ORDINALITY u(number, position)
    JOIN pg_attribute a ON a.attrelid = ${relation} AND a.attnum = u.number ORDER BY u.position)`;
}

export function inSchema({ schema }: ObjectName, visible: string): Sql {
  return schema === null ? [visible] : sql`n.nspname = ${bind(schema)}`;
}

interface RelationRow {
  schema: string;
  kind: string;
  comment: string | null;
  definition: string | null;
  /** A bit each for UPDATE (4), INSERT (8) and DELETE (16). */
  events: number;
  mayDelete: boolean;
  columns: ColumnRow[] | null;
  keys: UniqueKey[] | null;
  foreignKeys: ForeignKey[] | null;
  checks: Check[] | null;
}

interface ColumnRow {
  name: string;
  type: PgType & { required: boolean; fallback: string | null };
  required: boolean;
  expression: string | null;
  identity: '' | 'a' | 'd';
  computed: boolean;
  assignable: boolean;
  mayInsert: boolean;
  mayUpdate: boolean;
  comment: string | null;
}

const RELATION = `SELECT json_build_object(
  'schema', n.nspname, 'kind', c.relkind, 'comment', obj_description(c.oid, 'pg_class'),
  'definition', CASE WHEN c.relkind = 'v' THEN pg_get_viewdef(c.oid) END,
  'events', pg_relation_is_updatable(c.oid, true), 'mayDelete', has_table_privilege(c.oid, 'DELETE'),
  'columns', (
    SELECT json_agg(json_build_object(
      'name', a.attname, 'type', ${typeJson('a.atttypid', 'a.atttypmod')}, 'required', a.attnotnull,
      'expression', pg_get_expr(d.adbin, d.adrelid), 'identity', a.attidentity, 'computed', a.attgenerated <> '',
      'assignable', c.relkind <> 'v' OR c.relhastriggers OR pg_relation_is_updatable(c.oid, true) <> 28
        OR pg_column_is_updatable(c.oid, a.attnum, true),
      'mayInsert', has_column_privilege(c.oid, a.attnum, 'INSERT'),
      'mayUpdate', has_column_privilege(c.oid, a.attnum, 'UPDATE'),
      'comment', col_description(c.oid, a.attnum)) ORDER BY a.attnum)
    FROM pg_attribute a LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
    WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND has_column_privilege(c.oid, a.attnum, 'SELECT')),
  'keys', (
    SELECT json_agg(json_build_object(
      'name', x.relname, 'columns', ${columnNames('c.oid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')})
      ORDER BY i.indisprimary DESC, i.indnkeyatts, x.relname)
    FROM pg_index i JOIN pg_class x ON x.oid = i.indexrelid
    WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL),
  'foreignKeys', (
    SELECT json_agg(json_build_object(
      'name', k.conname, 'columns', ${columnNames('k.conrelid', 'k.conkey')},
      'parent', json_build_object('schema', pn.nspname, 'name', p.relname),
      'parentColumns', ${columnNames('k.confrelid', 'k.confkey')}) ORDER BY k.conname)
    FROM pg_constraint k JOIN pg_class p ON p.oid = k.confrelid JOIN pg_namespace pn ON pn.oid = p.relnamespace
    WHERE k.conrelid = c.oid AND k.contype = 'f' AND (k.conparentid = 0 OR NOT p.relispartition)),
  'checks', (
    SELECT json_agg(json_build_object(
      'name', k.conname, 'expression', pg_get_expr(k.conbin, k.conrelid, true), 'columns', ${columnNames('k.conrelid', 'k.conkey')}))
    FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype = 'c'))
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND has_any_column_privilege(c.oid, 'SELECT')`;

export async function readRelation(session: Session, object: ObjectName): Promise<Relation | null> {
  const where = inSchema(object, 'pg_table_is_visible(c.oid)');
  const [[json] = []] = await catalogRows(session, sql`${RELATION} AND c.relname = ${bind(object.name)} AND ${where}`);
  if (!json) return null;
  const row: RelationRow = JSON.parse(json);
  return {
    object: { schema: row.schema, name: object.name },
    type: row.kind === 'v' || row.kind === 'm' ? 'view' : 'table',
    comment: row.comment,
    definition: row.definition,
    supports: { update: (row.events & 4) !== 0, insert: (row.events & 8) !== 0, delete: (row.events & 16) !== 0 },
    mayDelete: row.mayDelete,
    columns: (row.columns ?? []).map(columnOf),
    uniqueKeys: row.keys ?? [],
    foreignKeys: row.foreignKeys ?? [],
    checks: row.checks ?? [],
    transactional: true,
  };
}

function columnOf(row: ColumnRow): Column {
  const assignable = row.assignable && !row.computed && row.identity !== 'a';
  const numbered = row.identity !== '' || row.expression?.startsWith('nextval(');
  return {
    name: row.name,
    label: row.name,
    type: columnType(row.type),
    nullable: !row.required && !row.type.required,
    default: row.computed ? null : (row.expression ?? row.type.fallback),
    generated: row.computed ? 'computed' : numbered ? 'identity' : null,
    canInsert: assignable && row.mayInsert,
    canUpdate: assignable && row.mayUpdate,
    comment: row.comment,
  };
}

export async function readChildren(session: Session, parent: ObjectName): Promise<ObjectName[]> {
  const rows = await catalogRows(
    session,
    sql`SELECT DISTINCT cn.nspname, c.relname FROM pg_constraint k
        JOIN pg_class c ON c.oid = k.conrelid JOIN pg_namespace cn ON cn.oid = c.relnamespace
        JOIN pg_class p ON p.oid = k.confrelid JOIN pg_namespace n ON n.oid = p.relnamespace
        WHERE k.contype = 'f' AND NOT c.relispartition AND p.relname = ${bind(parent.name)}
          AND ${inSchema(parent, 'pg_table_is_visible(p.oid)')} ORDER BY 2, 1`,
  );
  return rows.map(([schema = '', name = '']) => ({ schema, name }));
}
