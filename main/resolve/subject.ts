import { type ObjectName, type ObjectType, qualifiedName, sameObject } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import type { Source } from '../../common/query.ts';
import { titleOf } from '../../common/sources/outside.ts';
import { builtInRules } from '../config/built-in-rules.ts';
import { isStatement } from '../config/object-names.ts';
import { refersTo } from '../config/row-index.ts';
import type { HandlerRow, ObjectRow, Reference } from '../config/rows.ts';
import { Rules } from '../config/rules.ts';
import { noSuchObject } from '../db/describe.ts';
import { addressBody, configuredBody, type OutsideBody } from '../sources/template.ts';
import { type Callable, codeOf, completeCall } from './callable.ts';
import { type FieldList, parseFieldList } from './field-list.ts';
import type { FoundRelation, Lookup } from './lookup.ts';
import { blame } from './run.ts';

export interface RelationBody extends FoundRelation {
  fields: FieldList;
}

/** What gives the rows. */
export type Body = RelationBody | Callable | OutsideBody;

/** What a sheet shows, and the configuration that speaks of it. */
export interface Subject {
  object: ObjectName;
  type: ObjectType;
  body: Body;
  rules: Rules;
  /** Its rows in query lists and objects tables, in the order in which they count. */
  entries: ObjectRow[];
  /** The row that it is the result of. */
  handler?: HandlerRow;
  /** Names the row that holds its SQL, for when that fails. */
  culprit?: string;
  /** A NULL parameter finds no rows. */
  exact: boolean;
}

export function culpritOf({ handler, origin, eventText }: HandlerRow): string {
  return `${handler.name || eventText} (${origin})`;
}

/** Tells rows apart without their IDs, which change when a configuration is installed again. */
export function handlerIds(rows: HandlerRow[]): Map<string, HandlerRow> {
  const ids = new Map<string, HandlerRow>();
  const counts = new Map<string, number>();
  for (const row of rows) {
    const id = `${row.event}/${row.column ?? ''}/${row.handler.name}`;
    const count = (counts.get(id) ?? 0) + 1;
    counts.set(id, count);
    ids.set(count > 1 ? `${id}/${count}` : id, row);
  }
  return ids;
}

export function handlerOf(lookup: Lookup, owner: ObjectName, id: string): HandlerRow {
  const row = handlerIds(lookup.config.handlers.of(owner)).get(id);
  if (row) return row;
  throw new DbeditError(
    'not-found',
    `The configuration of ${owner.name} no longer has the handler “${id.split('/')[2] ?? id}”.`,
  );
}

/** The row that defines an object which exists only in the configuration. */
export function definitionOf(lookup: Lookup, object: ObjectName): ObjectRow | undefined {
  const rows = lookup.config.objects.of(object).filter(({ code }) => code.trim() !== '');
  const [first] = rows;
  return rows.find(({ list, code }) => list === null && code === first?.code) ?? first;
}

function definedBody(lookup: Lookup, { type, code }: Pick<Reference, 'type' | 'code'>): Body {
  if (type === 'HTTP' || type === 'TEXT') return configuredBody(type === 'HTTP' ? 'http' : 'text', code);
  return codeOf(code, lookup.dialect.syntax);
}

/** What a handler or a list names, and the name under which the configuration knows that. */
export async function resolveReference(
  lookup: Lookup,
  reference: Reference,
  home: string | null,
): Promise<{ object: ObjectName; body: Body }> {
  const { type, code, name } = reference;
  const object = { schema: reference.schema ?? home, name };
  const isOwnCode = ['CODE', 'HTTP', 'TEXT'].includes(type);
  if (isOwnCode && code.trim() !== '') return { object, body: definedBody(lookup, reference) };
  const found = name === '' ? null : await lookup.find(reference, home, type !== 'TABLE' && type !== 'VIEW');
  if (isStatement(code)) {
    const text = found?.kind === 'routine' ? completeCall(code, found.routine, lookup.dialect.syntax) : code;
    return { object: found?.object ?? object, body: codeOf(text, lookup.dialect.syntax) };
  }
  if (found?.kind === 'routine') return { object: found.object, body: found };
  if (found) return { object: found.object, body: { ...found, fields: parseFieldList(code, found.description) } };
  const defined = definitionOf(lookup, reference);
  if (!defined && name === '')
    throw new DbeditError(
      'invalid',
      'It names nothing to run. Give it a HANDLER_NAME, or a type such as CODE or VALUES.',
    );
  if (!defined) throw noSuchObject(reference);
  return { object: { ...object, schema: defined.object.schema ?? home }, body: definedBody(lookup, defined) };
}

/** A detail table that does not say how it hangs on its master does so by its foreign key. */
async function followForeignKey(lookup: Lookup, body: RelationBody, owner: ObjectName, row: HandlerRow): Promise<void> {
  const [key, another] = body.description.foreignKeys.filter(({ parent }) => refersTo(owner, parent));
  const master = key && !another ? await lookup.relation(key.parent) : null;
  if (!key || !master) return;
  const { where } = body.fields;
  const unstated = where.length === 0 && row.event === 'SelectionChange';
  for (const [index, name] of key.columns.entries()) {
    const [column, parameter] = [named(body.description.columns, name), key.parentColumns[index]];
    const field = where.find((stated) => stated.column === column);
    if (!column || !parameter) continue;
    if (unstated) where.push({ column, parameter });
    else if (field && !named(master.description.columns, name)) field.parameter = parameter;
  }
}

async function entriesOf(lookup: Lookup, object: ObjectName, body: Body, list?: ObjectName): Promise<ObjectRow[]> {
  const entries: ObjectRow[] = [];
  for (const row of lookup.config.objects.of(object)) {
    if (row.list && list && !sameObject(row.list, list)) continue;
    if (body.kind !== 'code' && body.kind !== 'outside' && ['CODE', 'HTTP', 'TEXT'].includes(row.type)) continue;
    // Names that differ in case only may still be two objects.
    const namesake = row.object.name === object.name ? null : await lookup.exact({ ...object, name: row.object.name });
    if (!namesake || sameObject(namesake.object, object)) entries.push(row);
  }
  return entries;
}

function typeOf(body: Body): ObjectType {
  if (body.kind === 'relation') return body.description.type as ObjectType;
  return body.kind === 'routine' ? body.routine.type : body.kind === 'code' ? 'code' : body.type;
}

export async function subjectOf(lookup: Lookup, source: Exclude<Source, { kind: 'sql' }>): Promise<Subject> {
  const { config } = lookup;
  const complete = async (
    object: ObjectName,
    body: Body,
    more: Pick<Subject, 'exact' | 'handler' | 'culprit'>,
  ): Promise<Subject> => {
    const own = config.handlers.of(object);
    const table = config.tableOf(object);
    return {
      object,
      type: typeOf(body),
      body,
      rules: new Rules(table ? [...own, ...builtInRules(table, own)] : own),
      entries: await entriesOf(lookup, object, body, source.kind === 'object' ? source.list : undefined),
      ...more,
    };
  };
  if (source.kind === 'handler') {
    const handler = handlerOf(lookup, source.owner, source.handler);
    const culprit = culpritOf(handler);
    const { object, body } = await resolveReference(lookup, handler.handler, source.owner.schema).catch(
      (error: unknown) => {
        throw blame(error, culprit);
      },
    );
    if (body.kind === 'relation') await followForeignKey(lookup, body, source.owner, handler);
    return complete(object, body, { exact: true, handler, culprit });
  }
  if (source.kind === 'address') {
    // The configuration has no say, even where it has an object of the same name.
    const body = addressBody(source.address);
    const object = { schema: null, name: titleOf(source.address) };
    return { object, type: body.type, body, rules: new Rules([]), entries: [], exact: false };
  }
  const wanted = { schema: source.schema, name: source.name };
  const exact = source.exact ?? false;
  const found = await lookup.exact(wanted);
  const defined = found ? undefined : definitionOf(lookup, wanted);
  let subject: Subject;
  if (found) {
    const body: Body = found.kind === 'routine' ? found : { ...found, fields: { columns: [], order: [], where: [] } };
    subject = await complete(found.object, body, { exact });
  } else if (defined) {
    const object = { schema: defined.object.schema ?? config.defaultSchema, name: defined.object.name };
    subject = await complete(object, definedBody(lookup, defined), {
      exact,
      culprit: `${object.name} (${defined.origin})`,
    });
  } else {
    throw noSuchObject(wanted);
  }
  const barred = subject.rules.table('DoNotSelect');
  if (barred)
    throw new DbeditError(
      'denied',
      `The configuration does not allow opening ${qualifiedName(subject.object)} (${barred.origin}).`,
    );
  return subject;
}
