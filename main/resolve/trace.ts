import { type Column, sameObject } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { hasCode } from '../../common/errors.ts';
import { named, sameName } from '../../common/names.ts';
import { fillTemplate } from '../../common/sql/parameters.ts';
import { equalitiesOf, selectHead, soleSelectOf } from '../../common/sql/select-parts.ts';
import { singleTableOf } from '../../common/sql/single-table.ts';
import type { Origin } from '../db/driver.ts';
import type { Lookup } from './lookup.ts';
import type { Body } from './subject.ts';

/** What an object's definition says about where its columns come from. */
export interface Trace {
  /** The relation of which each row is one row, when that is certain. */
  base: Description | null;
  /** For each of the definition's columns; empty when unknown. */
  origins: (Origin | null)[];
  /** The base's columns that a parameter fixes. */
  equalities: [column: string, parameter: string][];
}

export const NO_TRACE: Trace = { base: null, origins: [], equalities: [] };

/** Stands in for a parameter of SQL code, which the engines cannot all read. */
const MARK = 'dbedit_parameter_';

function definitionOf(
  body: Body,
  lookup: Lookup,
): { select: string; variables: string[]; schema: string | null } | null {
  if (body.kind === 'relation')
    return body.definition === null ? null : { select: body.definition, variables: [], schema: null };
  if (body.kind === 'code') {
    const [only, another] = body.statements;
    if (!only || another) return null;
    const select = fillTemplate(only.template, ({ name }) => ` ${MARK}${name} `);
    return { select, variables: body.inputs.map(({ name }) => MARK + name), schema: null };
  }
  if (body.kind === 'outside') return null;
  const { routine } = body;
  const sole = routine.body === null ? null : soleSelectOf(routine.body, lookup.dialect.syntax);
  const variables = [...routine.arguments.map(({ name }) => name), ...(sole?.variables ?? [])];
  return sole && { select: sole.select, variables, schema: routine.bodySchema };
}

/** `joins` also traces a definition over several tables, which only a configured table to save to needs. */
export async function traceBody(lookup: Lookup, body: Body, joins: boolean): Promise<Trace> {
  const { dialect, session } = lookup;
  const definition = definitionOf(body, lookup);
  if (!definition) return NO_TRACE;
  const { select, variables, schema } = definition;
  const from = singleTableOf(select, dialect.syntax)?.parts.at(-1);
  if (from === undefined && (!joins || body.kind === 'routine')) return NO_TRACE;
  const probe =
    from === undefined
      ? select.replace(new RegExp(`${MARK}\\S+`, 'g'), 'NULL')
      : selectHead(select, dialect.syntax, variables, schema && dialect.quote(schema));
  const origins = await lookup.remember(`origins ${probe}`, () =>
    session.origins(probe).catch((error: unknown) => {
      if (hasCode(error, 'cancelled', 'disconnected', 'locked')) throw error;
      return [];
    }),
  );
  const table = origins.find((origin) => origin !== null)?.table;
  const base = table && table.name.toLowerCase() === from?.toLowerCase() ? await lookup.relation(table) : null;
  const parameters = body.kind === 'routine' ? body.routine.arguments.map(({ name }) => name) : variables;
  const equalities = base
    ? equalitiesOf(select, dialect.syntax, (name) => parameters.some((own) => sameName(own, name)))
    : [];
  return {
    base: base?.description ?? null,
    // Through a view of a view, some engines name the table at the bottom, which says nothing about the one between.
    origins: from !== undefined && !base ? [] : origins,
    equalities: equalities.map(([column, parameter]) => [column, parameter.replace(MARK, '')]),
  };
}

/**
 * The column of `base` behind each name, given all of the definition's names in order.
 * Only where the configuration itself names the table (`stated`) may a column go by its name alone.
 */
export function mapColumns(trace: Trace, names: string[], base: Description, stated: boolean): Map<string, Column> {
  const origins = trace.origins.length === names.length ? trace.origins : [];
  const isBase = (origin: Origin | null | undefined): origin is Origin =>
    Boolean(origin && base.target && sameObject(origin.table, base.target));
  const readsBase = origins.some(isBase);
  const candidates = names.flatMap((name, index): [string, Column, number][] => {
    const origin = origins[index];
    // In a join, a table may appear twice, so there a column has to keep its name.
    const traced = isBase(origin) && (trace.base !== null || sameName(origin.column, name));
    const column = traced
      ? base.columns.find((own) => own.name === origin.column)
      : stated && !(origin && readsBase)
        ? named(base.columns, name)
        : undefined;
    return column ? [[name, column, Number(!traced) * 2 + Number(!sameName(name, column.name))]] : [];
  });
  const taken = new Set<Column>();
  const best = candidates.sort((a, b) => a[2] - b[2]).filter(([, column]) => !taken.has(column) && taken.add(column));
  return new Map(best.map(([name, column]) => [name, column]));
}
