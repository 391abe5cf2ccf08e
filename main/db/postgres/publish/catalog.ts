import { arrayLiteral } from '../../literals.ts';
import type { Cells, NameFilter, PublishedColumn, PublishedRelation, PublishedRoutine } from '../../publisher.ts';
import { USER_SCHEMA } from '../catalog.ts';
import type { Ask, Types } from './types.ts';

const MODES = { i: 'in', o: 'out', b: 'inout', v: 'variadic', t: 'table' } as const;

interface RoutineRow extends Omit<PublishedRoutine, 'arguments' | 'result'> {
  result: number;
  arguments: { name: string | null; type: number; mode: keyof typeof MODES; fallback: string | null }[] | null;
}

interface RelationRow extends Omit<PublishedRelation, 'columns'> {
  columns: (Pick<PublishedColumn, 'name' | 'key' | 'writes'> & { type: number })[] | null;
}

/** What an extension installs is no part of the user's API, whatever its comment says. */
function passes(name: string, oid: string, catalog: string): string {
  const tests = ['n.nspname', name].map((column, index) => {
    const [similar, unlike, included, excluded] = [1, 2, 3, 4].map((at) => `$${index * 4 + at}`);
    return `coalesce(${column} SIMILAR TO ${similar}::text, true) AND coalesce(${column} NOT SIMILAR TO ${unlike}::text, true)
      AND coalesce(${column} = ANY (${included}::text[]), true) AND coalesce(${column} <> ALL (${excluded}::text[]), true)`;
  });
  return `${USER_SCHEMA} AND ${tests.join(' AND ')}
    AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = '${catalog}'::regclass AND objid = ${oid} AND deptype = 'e')`;
}

function valuesOf(filter: NameFilter): Cells {
  return [
    ...[filter.SchemaSimilarTo, filter.SchemaNotSimilarTo, filter.IncludeSchemas, filter.ExcludeSchemas],
    ...[filter.NameSimilarTo, filter.NameNotSimilarTo, filter.IncludeNames, filter.ExcludeNames],
  ].map((value) => (!value?.length ? null : Array.isArray(value) ? arrayLiteral(value) : value));
}

const ROUTINES = `SELECT json_build_object(
    'schema', n.nspname, 'name', p.proname, 'kind', CASE p.prokind WHEN 'p' THEN 'procedure' ELSE 'function' END,
    'language', l.lanname, 'strict', p.proisstrict, 'result', p.prorettype::int8, 'many', p.proretset,
    'volatility', CASE p.provolatile WHEN 'i' THEN 'immutable' WHEN 's' THEN 'stable' ELSE 'volatile' END,
    'comment', coalesce(obj_description(p.oid, 'pg_proc'), ''),
    'arguments', (
      SELECT json_agg(json_build_object(
        'name', nullif(p.proargnames[u.position], ''), 'type', u.type::int8,
        'mode', coalesce(p.proargmodes[u.position], 'i'), 'fallback', pg_get_function_arg_default(p.oid, u.position::int))
        ORDER BY u.position)
      FROM unnest(coalesce(p.proallargtypes, p.proargtypes::oid[])) WITH ORDINALITY u(type, position)))
  FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace JOIN pg_language l ON l.oid = p.prolang
  WHERE p.prokind IN ('f', 'p') AND ${passes('p.proname', 'p.oid', 'pg_proc')}
  ORDER BY n.nspname, p.proname, p.pronargs, p.oid`;

const RELATIONS = `SELECT json_build_object(
    'schema', n.nspname, 'name', c.relname, 'kind', CASE WHEN c.relkind IN ('v', 'm') THEN 'view' ELSE 'table' END,
    'comment', coalesce(obj_description(c.oid, 'pg_class'), ''),
    'insertable', pg_relation_is_updatable(c.oid, true) & 8 <> 0,
    'columns', (
      SELECT json_agg(json_build_object(
        'name', a.attname, 'type', a.atttypid::int8,
        'key', EXISTS (SELECT FROM pg_constraint WHERE conrelid = c.oid AND contype = 'p' AND a.attnum = ANY (conkey)),
        'writes', CASE WHEN a.attgenerated <> '' THEN 'no' WHEN a.attidentity = 'a' THEN 'numbered' ELSE 'yes' END)
        ORDER BY a.attnum)
      FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped))
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT c.relispartition AND ${passes('c.relname', 'c.oid', 'pg_class')}
  ORDER BY n.nspname, c.relname`;

export async function readRoutines(ask: Ask, types: Types, filter: NameFilter): Promise<PublishedRoutine[]> {
  const rows = await ask<RoutineRow>(ROUTINES, valuesOf(filter));
  await types.load(rows.flatMap((row) => [row.result, ...(row.arguments ?? []).map(({ type }) => type)]));
  return rows.map((row) => {
    let [inputs, outputs] = [0, 0];
    const declared = (row.arguments ?? []).map(({ name, type, mode, fallback }) => {
      const place = mode === 'o' || mode === 't' ? `column${++outputs}` : `$${++inputs}`;
      if (mode === 'b') outputs++;
      return { ...types.field(name ?? place, type), mode: MODES[mode], named: name !== null, fallback };
    });
    return { ...row, result: types.get(row.result), arguments: declared };
  });
}

export async function readRelations(ask: Ask, types: Types, filter: NameFilter): Promise<PublishedRelation[]> {
  const rows = await ask<RelationRow>(RELATIONS, valuesOf(filter));
  await types.load(rows.flatMap((row) => (row.columns ?? []).map(({ type }) => type)));
  return rows.map((row) => ({
    ...row,
    columns: (row.columns ?? []).map((column) => ({ ...column, ...types.field(column.name, column.type) })),
  }));
}
