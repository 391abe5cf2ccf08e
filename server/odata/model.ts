/** What a service publishes, and under which names. */
import { type CatalogObject, type Column, qualifiedName, resultColumn, sameObject } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { packRows } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';
import { selectStatement } from '../../main/query/select.ts';
import { configuredCatalog } from '../../main/resolve/catalog.ts';
import { describeQuery } from '../../main/resolve/describe.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import { type ConfiguredQuery, openQuery } from '../../main/resolve/open.ts';
import { typedBy } from '../../main/resolve/read.ts';
import { isUntyped, type Property, propertiesOf, propertyOf } from './edm.ts';
import { identified } from './names.ts';
import { invalid, quoted, Refusal } from './refusal.ts';
import { looking, type Visit } from './visit.ts';

export interface Published {
  name: string;
  object: CatalogObject;
}

export interface EntitySet extends Published {
  /** With the configuration's rules, as a save sees it. */
  description: Description;
  /** Has only the columns that are shown, in the order of `properties`. */
  source: Description;
  properties: Property[];
  key: Property[];
  /** Stands in for the key where there is none, since OData requires one. */
  rowNumber?: Property;
  /** Emptied, so that a sheet's starting filters hide no rows and fill no cells. */
  parameters: Field[];
}

const SAMPLE_ROWS = 100;

export function isRelation({ type }: CatalogObject): boolean {
  return type === 'table' || type === 'view';
}

export function queryOf({ object: { schema, name } }: Published, visit: Visit, parameters: Field[]): ConfiguredQuery {
  return { source: { kind: 'object', schema, name }, parameters, context: visit.context };
}

/** The configuration's own tables stay out: who can write to them can run any SQL. */
export function publishedIn(lookup: Lookup, { signInRoutine }: Visit): Promise<Map<string, Published>> {
  return lookup.remember('published', async () => {
    const { objects, defaultSchema, otherDatabases } = await configuredCatalog(lookup);
    const shown = objects.filter(
      (object) =>
        !object.hidden &&
        object.type !== 'http' &&
        object.type !== 'text' &&
        !otherDatabases.includes(object.schema ?? '') &&
        !lookup.config.tableOf(object) &&
        !(signInRoutine && sameObject(object, signInRoutine)),
    );
    // The engine opens an object by its name alone, and finds a table before a routine.
    const ranked = shown.toSorted((a, b) => Number(isRelation(b)) - Number(isRelation(a)));
    const seen = new Set<string>();
    const distinct = ranked.filter(({ schema, name }) => seen.size < seen.add(JSON.stringify([schema, name])).size);
    const isNear = ({ schema }: CatalogObject): boolean => schema === null || schema === defaultSchema;
    const names = identified(distinct, (one) => (isNear(one) ? one.name : `${one.schema}_${one.name}`), isNear);
    return new Map([...names].map(([name, object]) => [name, { name, object }]));
  });
}

/** The database's own spelling, such as `sales.orders`, finds it too. */
async function find(lookup: Lookup, visit: Visit, name: string): Promise<Published | undefined> {
  const all = await publishedIn(lookup, visit);
  const isMeant = ({ object }: Published): boolean =>
    qualifiedName(object) === name || (object.name === name && object.schema === lookup.config.defaultSchema);
  return all.get(name) ?? [...all.values()].find(isMeant);
}

/** An object may have been made since the catalog was read. */
export async function published(visit: Visit, name: string): Promise<Published> {
  const known = await looking(visit, (lookup) => find(lookup, visit, name));
  if (known) return known;
  visit.refresh();
  const found = await looking(visit, (lookup) => find(lookup, visit, name));
  if (found) return found;
  throw new Refusal(404, `The service has no ${quoted(name)}. Its root lists what it has.`);
}

/** Where the engine has no types for a view's expressions, their first values show which are numbers. */
async function sampled({ dialect, session }: Lookup, source: Description): Promise<Description> {
  const columns = source.columns.filter(({ type }) => isUntyped(type));
  if (columns.length === 0 || source.type !== 'view') return source;
  const rows = await session.query(selectStatement(dialect, source, null, { columns, limit: SAMPLE_ROWS }));
  const typed = typedBy(columns, packRows(rows, columns.length));
  const typeOf = new Map(typed.map(({ name, type }) => [name, type]));
  return { ...source, columns: source.columns.map((own) => ({ ...own, type: typeOf.get(own.name) ?? own.type })) };
}

/** A truth that is kept as a number may be any number, and in a key `true` would then name several rows. */
function withExactKey(source: Description, key: string[]): Description {
  const columns = source.columns.map((column): Column => {
    const { name, kind, alsoAccepts, holdsAnything, wire } = column.type;
    const isLoose = kind === 'boolean' && alsoAccepts !== undefined && key.includes(column.name);
    return isLoose ? { ...column, type: { name, kind: 'integer', holdsAnything, wire } } : column;
  });
  return { ...source, columns };
}

function keyOf({ key }: Description, source: Description, properties: Property[]): Property[] {
  const parts = key.flatMap((name) => properties.find(({ column }) => column.name === name) ?? []);
  const isPrimary = source.uniqueKeys.some(({ primary, columns }) => primary && columns.join() === key.join());
  const mayBeNull = source.type === 'table' && !isPrimary && parts.some(({ column }) => column.nullable);
  return parts.length === key.length && !mayBeNull ? parts : [];
}

export function entitySet(lookup: Lookup, visit: Visit, item: Published): Promise<EntitySet> {
  return lookup.remember(`entity set ${item.name}`, async () => {
    const open = (parameters: Field[]) => openQuery(lookup, queryOf(item, visit, parameters), { for: 'rows' });
    const first = await open([]);
    const parameters = first.bar.parameters.flatMap(({ name, value }): Field[] => (value ? [[name, null]] : []));
    const opened = parameters.length > 0 ? await open(parameters) : first;
    const { description, selected } = describeQuery(opened, []);
    const { body } = opened.subject;
    if (body.kind !== 'relation' || selected.length === 0)
      throw new Refusal(404, `${item.name} has no columns to show.`);
    const source = withExactKey(await sampled(lookup, { ...body.description, columns: selected }), description.key);
    const properties = propertiesOf(source.columns);
    const key = keyOf(description, source, properties);
    let counter = 'RowNumber';
    while (properties.some(({ name }) => name === counter)) counter += '_';
    const column = resultColumn(counter, { name: 'bigint', kind: 'integer' });
    return {
      ...item,
      description,
      source: { ...source, key: key.map((part) => part.column.name) },
      properties,
      key,
      rowNumber: key.length === 0 ? propertyOf(counter, column) : undefined,
      parameters,
    };
  });
}

export function propertyNamed(owner: string, properties: Property[], name: string): Property {
  const property = properties.find((own) => own.name === name) ?? properties.find((own) => own.column.name === name);
  if (property) return property;
  const alike = properties.find((own) => own.name.toLowerCase() === name.toLowerCase());
  throw invalid(
    `${owner} has no property ${quoted(name)}.${alike ? ` It has ${alike.name}.` : ''}`,
    name.slice(0, 128),
  );
}
