import type { Description } from '../../common/description.ts';
import type { Query, Source } from '../../common/query.ts';
import type { Handler } from '../../common/setup.ts';
import { addressSaving, UNCONFIGURED } from '../sources/saving.ts';
import { ColumnLists } from './column-lists.ts';
import { linkSides, type Pairing, pairingOf } from './link-table.ts';
import type { Lookup } from './lookup.ts';
import { menuOf } from './menu.ts';
import { rowMistakes, type Unasked, unaskedHandlers } from './mistakes.ts';
import { type Bar, resolveBar } from './parameters.ts';
import { type Looks, loadLooks } from './presentation.ts';
import { type Subject, subjectOf } from './subject.ts';
import { NO_TRACE, type Trace, traceBody } from './trace.ts';
import {
  type ChangeHandler,
  changeHandlers,
  configuredWriters,
  OPERATIONS,
  tableWriters,
  type Writers,
} from './writers.ts';

export type ConfiguredQuery = Query & { source: Exclude<Source, { kind: 'sql' }> };

export function isConfigured(query: Query): query is ConfiguredQuery {
  return query.source.kind !== 'sql';
}

/** All that has to be asked of the database before a query runs, since its session is busy from then on. */
export interface Opened {
  lookup: Lookup;
  query: ConfiguredQuery;
  purpose: Purpose['for'];
  subject: Subject;
  /** The object itself, where the database can write to it. */
  own: Description | null;
  trace: Trace;
  bar: Bar;
  pairing: Pairing | null;
  writers: Writers;
  handlers: ChangeHandler[];
  broken: (string | null)[];
  lists: ColumnLists;
  looks: Looks;
  menu: Handler[];
  unasked: Unasked[];
  warnings: string[];
}

/** `save` leaves out all that only a person needs, and checks the `edited` columns against fresh lists. */
export type Purpose = { for: 'sheet' } | { for: 'rows' } | { for: 'save'; edited: string[] };

function fallbackWriters({ body, type }: Subject, own: Description | null, { base }: Trace): Writers {
  if (own) return tableWriters(own, 'self', 'the database');
  if (base) return tableWriters(base, 'detected', 'detected from its definition');
  if (body.kind === 'outside') return { origin: 'its source', reason: UNCONFIGURED };
  const reason =
    body.kind === 'relation'
      ? (body.description.readOnlyReason ?? '')
      : `Its rows do not come from one table for certain, and the configuration does not say how to save this ${type === 'code' ? 'query' : type}.`;
  return { origin: 'the database', reason };
}

export async function openQuery(lookup: Lookup, query: ConfiguredQuery, purpose: Purpose): Promise<Opened> {
  const subject = await subjectOf(lookup, query.source);
  const { body, rules } = subject;
  const warnings = rowMistakes(rules);
  const mayEdit = !lookup.database.profile.readOnly;
  const { source } = query;
  const stated: Writers | null = !mayEdit
    ? { origin: 'the connection', reason: 'This connection is set to read-only.' }
    : source.kind === 'address'
      ? { origin: 'the sheet', ...addressSaving(source) }
      : await configuredWriters(lookup, subject, warnings);
  const hasHandlers = mayEdit && source.kind !== 'address' && !stated?.web;
  const idle = [
    ...(stated?.web ? rules.all('Change') : []),
    ...(body.kind === 'outside' ? rules.all('JsonForm', 'RegEx') : []),
  ];
  for (const { origin, event } of idle) warnings.push(`${origin}: ${event} does not apply to a source of this kind.`);
  const { handlers, broken } = hasHandlers
    ? await changeHandlers(lookup, subject, warnings)
    : { handlers: [], broken: [] };
  const tables = [
    ...[...OPERATIONS, 'merge' as const].map((op) => stated?.[op]),
    ...handlers.map(({ writer }) => writer),
  ].filter((writer) => writer?.kind === 'table');
  const own = body.kind === 'relation' && body.native ? body.description : null;
  const savesElsewhere = tables.some(({ how }) => how === 'stated');
  const trace = own && !savesElsewhere ? NO_TRACE : await traceBody(lookup, body, savesElsewhere);
  const lists = new ColumnLists(lookup, subject, own ?? tables[0]?.base ?? trace.base, warnings);
  const sides = linkSides(subject);
  // A detail pane's parameters are its master's, and nobody picks them. Those of a drill-down are in sight.
  const followsMaster = subject.handler ? subject.handler.event === 'SelectionChange' : subject.exact;
  const bar = await resolveBar(lookup, subject, trace, query, {
    fields: sides.map(({ column }) => column.name),
    listOf:
      purpose.for === 'save'
        ? undefined
        : async (column, scope) => (followsMaster ? undefined : lists.of(column, scope)),
    warnings,
  });
  if (purpose.for !== 'rows') await lists.load(bar.scope, purpose.for === 'save' ? purpose.edited : undefined);
  const isSheet = purpose.for === 'sheet';
  return {
    lookup,
    query,
    purpose: purpose.for,
    subject,
    own,
    trace,
    bar,
    pairing: pairingOf(sides, bar.scope),
    writers: stated ?? fallbackWriters(subject, own, trace),
    handlers,
    broken,
    lists,
    looks: isSheet ? await loadLooks(lookup, subject, bar.scope, warnings) : { dynamic: [], xml: undefined },
    menu: isSheet ? await menuOf(lookup, subject, query.context?.language, warnings) : [],
    unasked: isSheet ? await unaskedHandlers(lookup, subject) : [],
    warnings,
  };
}
