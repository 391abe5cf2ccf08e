import type { ObjectName } from '../../../common/catalog.ts';
import { rowsOf } from '../../../common/chunk.ts';
import type { Value } from '../../../common/values/value.ts';
import { catalogRows } from '../catalog-rows.ts';
import type { Routine, RoutineArgument, RowSink, Session } from '../driver.ts';
import { bind, type Sql, sql } from '../sql.ts';
import { inSchema, typeJson, USER_SCHEMA } from './catalog.ts';
import { dialect } from './dialect.ts';
import { columnType, type PgType } from './types.ts';

const MODES = { i: 'in', o: 'out', b: 'inout', v: 'variadic' } as const;

interface ArgumentRow {
  name: string;
  type: PgType;
  mode: keyof typeof MODES;
  fallback: string | null;
}

export async function readRoutine(session: Session, object: ObjectName): Promise<Routine | null> {
  // A function's outputs are its result, while a procedure's take a place in the call.
  const [row] = await catalogRows(
    session,
    sql`SELECT p.prokind, obj_description(p.oid, 'pg_proc'), (
          SELECT json_agg(json_build_object(
            'name', coalesce(nullif(p.proargnames[u.position], ''), '$' || u.position), 'type', ${typeJson('u.type', '-1')},
            'mode', coalesce(p.proargmodes[u.position], 'i'), 'fallback', pg_get_function_arg_default(p.oid, u.position::int))
            ORDER BY u.position)
          FROM unnest(coalesce(p.proallargtypes, p.proargtypes::oid[])) WITH ORDINALITY u(type, position)
          WHERE coalesce(p.proargmodes[u.position], 'i') IN ('i', 'b', 'v') OR p.prokind = 'p'),
          n.nspname,
          CASE WHEN l.lanname NOT IN ('sql', 'plpgsql') OR p.proconfig::text ~ 'search_path' THEN NULL
               WHEN p.prosrc = '' THEN substring(pg_get_functiondef(p.oid) FROM 'BEGIN ATOMIC.*') ELSE p.prosrc END,
          p.prokind = 'f' AND NOT p.proretset, p.provolatile <> 'v'
        FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace JOIN pg_language l ON l.oid = p.prolang
        WHERE p.prokind IN ('f', 'p') AND p.proname = ${bind(object.name)}
          AND ${inSchema(object, `pg_function_is_visible(p.oid) AND ${USER_SCHEMA}`)}
        ORDER BY p.pronargs LIMIT 1`,
  );
  if (!row) return null;
  const [kind, comment, json, schema = '', body, single, reads] = row;
  const rows: ArgumentRow[] = JSON.parse(json || '[]');
  return {
    object: { schema, name: object.name },
    type: kind === 'p' ? 'procedure' : 'function',
    comment: comment || null,
    arguments: rows.map(
      ({ name, type, mode, fallback }): RoutineArgument => ({
        name,
        type: columnType(type),
        mode: type.name === 'refcursor' ? 'cursor' : MODES[mode],
        optional: fallback !== null,
        fallback: fallback === null ? undefined : constantOf(fallback),
      }),
    ),
    body: body || null,
    bodySchema: null,
    single: single === 't',
    reads: reads === 't',
  };
}

function constantOf(expression: string): Value | undefined {
  const [, quoted, bare] =
    /^(?:'((?:[^']|'')*)'|(NULL|true|false|\d+(?:\.\d+)?))(?:::[\w ."]+)?$/.exec(expression) ?? [];
  if (bare === 'NULL') return null;
  return quoted?.replaceAll("''", "'") ?? (bare === 'true' || bare === 'false' ? bare.charAt(0) : bare);
}

/** A routine gives its rows itself, or the name of a cursor over them, or nothing at all. */
export async function streamResults(session: Session, statement: Sql, sink: RowSink): Promise<number> {
  let passes = true;
  let cursorAt = -1;
  let cursor: Value = null;
  const changed = await session.stream(statement, {
    columns(columns) {
      cursorAt = columns.findIndex(({ type }) => type.name === 'refcursor');
      passes = cursorAt < 0 && columns.some(({ type }) => type.name !== 'void');
      if (passes) sink.columns(columns);
    },
    chunk(chunk) {
      if (passes) return sink.chunk(chunk);
      cursor ??= rowsOf(chunk)[0]?.[cursorAt] ?? null;
      return undefined;
    },
  });
  if (typeof cursor !== 'string') return changed;
  await session.stream([`FETCH ALL FROM ${dialect.quote(cursor)}`], sink);
  await session.query([`CLOSE ${dialect.quote(cursor)}`]);
  return changed;
}
