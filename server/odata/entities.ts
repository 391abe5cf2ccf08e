/** One row: how it is found, named and written as JSON. */
import { createHash } from 'node:crypto';
import { isTemporal } from '../../common/catalog.ts';
import { checkInput } from '../../common/values/check.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import { sql } from '../../main/db/sql.ts';
import { selectStatement } from '../../main/query/select.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import { Finder } from '../../main/save/find.ts';
import { tableOf } from '../../main/save/rows.ts';
import type { Property } from './edm.ts';
import type { Reply } from './message.ts';
import { type EntitySet, propertyNamed } from './model.ts';
import type { Address, Format } from './options.ts';
import { parseArguments } from './parser.ts';
import { invalid, Refusal } from './refusal.ts';
import { asSentBack, jsonOf, literalOf, valueOfLiteral } from './values.ts';

/** In the order of the set's properties. */
export type Row = Value[];

export const TYPES = 'Rows';
/** The microseconds of one millisecond. */
const MOST_NEAR = 1000;

export function typeOf({ name }: { name: string }): string {
  return `${name}_row`;
}

/** A digest of all that the client can see, so that every instance gives the same. */
export function etagOf(row: Row): string {
  return `W/"${createHash('sha256').update(JSON.stringify(row)).digest('base64url').slice(0, 22)}"`;
}

/** Whether an `If-Match` or `If-None-Match` header names the row as it is. */
export function matches(header: string, row: Row): boolean {
  const own = etagOf(row).slice(2);
  return header.split(',').some((tag) => ['*', own].includes(tag.trim().replace(/^W\//, '')));
}

export function stale(set: EntitySet): Refusal {
  return new Refusal(412, `This row of ${set.name} is not as the request’s ETag expects. Read it again.`);
}

export function missing(set: EntitySet): Refusal {
  return new Refusal(404, `${set.name} has no row with this key.`);
}

export function keyIn(set: EntitySet, { brackets = '', aliases }: Address): Value[] {
  const key = set.rowNumber ? [set.rowNumber] : set.key;
  const given = parseArguments(brackets, 'The key', aliases);
  return key.map((property) => {
    const [, literal] = given.find(([name]) => name === property.name || (name === null && key.length === 1)) ?? [];
    if (literal && given.length === key.length) return valueOfLiteral(property, literal);
    throw invalid(`Write the key as ${set.name}(${key.map(({ name }) => `${name}=…`)}).`);
  });
}

export function keyOfRow({ key, properties }: EntitySet, row: Row): Value[] {
  return key.map((property) => row[properties.indexOf(property)] ?? null);
}

export function pathOf(set: EntitySet, values: Value[]): string {
  const key = set.rowNumber ? [set.rowNumber] : set.key;
  const parts = key.map((property, index) => {
    const literal = literalOf(property, values[index] ?? null);
    return key.length === 1 ? literal : `${encodeURIComponent(property.name)}=${literal}`;
  });
  return `${encodeURIComponent(set.name)}(${parts})`;
}

/** For each key, the row that has it. */
export async function findRows(lookup: Lookup, set: EntitySet, keys: Value[][]): Promise<(Row | undefined)[]> {
  const { dialect, session, database } = lookup;
  const { source } = set;
  const possible = keys.filter((key) =>
    set.key.every(({ column }, at) => key[at] != null && (column.type.holdsAnything || !checkInput(column, key[at]))),
  );
  const finder = new Finder(dialect, session, tableOf(dialect, source), source.columns);
  const found = await finder.byKeys(possible);
  // Where a column has no particular type, `0x00` may be a byte as well as text.
  for (const [index, key] of possible.entries()) {
    if (found[index]?.length) continue;
    const other = set.key.map(
      (own, at) => (own.scalar === 'text' ? asSentBack(own, key[at] ?? null) : key[at]) ?? null,
    );
    if (other.some((value, at) => value !== key[at])) found[index] = (await finder.byKeys([other]))[0] ?? [];
  }
  const isLoose = ({ column: { type } }: Property): boolean => isTemporal(type) && type.holdsAnything === true;
  // A date that is kept as text may be spelled in another way than ours.
  for (const [index, key] of set.key.some(isLoose) ? possible.entries() : []) {
    if (found[index]?.length) continue;
    const { expressions } = database.driver;
    const conditions = set.key.map((property, at) => {
      const { column, scalar } = property;
      const [reference, value] = [`t.${dialect.quote(column.name)}`, key[at] ?? ''];
      if (!isLoose(property)) return dialect.equals(column, reference, value);
      return sql`${expressions.column(column, reference, scalar)} = ${expressions.literal(value, scalar)}`;
    });
    // The database compares them to the millisecond only.
    const near = await session.query(selectStatement(dialect, source, null, { conditions, limit: MOST_NEAR }));
    found[index] = near.filter((row) =>
      set.key.every((property, at) => {
        const type = { ...property.column.type, holdsAnything: false };
        const own = asSentBack(property, keyOfRow(set, row)[at] ?? null);
        return !isLoose(property) || sameMeaning(type, own, key[at] ?? null);
      }),
    );
  }
  if (found.some((rows) => rows.length > 1)) throw new Refusal(409, `More than one row of ${set.name} has this key.`);
  const byKey = new Map(possible.map((key, index) => [key, found[index]?.[0]]));
  return keys.map((key) => byKey.get(key));
}

/** The properties that `$select` asks for; undefined for all. */
export function selectedOf(owner: string, properties: Property[], { options }: Address): Property[] | undefined {
  const names = options.get('select')?.split(',');
  const named = names
    ?.filter((name) => name.trim() !== '*')
    .map((name) => propertyNamed(owner, properties, name.trim()));
  return named?.length === names?.length ? named && [...new Set(named)] : undefined;
}

/** Writes rows with the `shown` of their properties. */
export function membersWriter(all: Property[], shown: Property[], ieee: boolean): (row: Row) => string[] {
  const members = shown.map((property) => ({
    property,
    lead: `${JSON.stringify(property.name)}:`,
    at: all.indexOf(property),
  }));
  return (row) => members.map(({ property, lead, at }) => lead + jsonOf(property, row[at] ?? null, ieee));
}

export interface EntityWriter {
  /** What follows `$metadata#`. */
  context: string;
  /** `position` counts from 1, for a set that has no key. */
  members(row: Row, position?: number): string[];
}

export function entityWriter(set: EntitySet, address: Address, { metadata, ieee }: Format): EntityWriter {
  const { rowNumber } = set;
  const all = rowNumber ? [...set.properties, rowNumber] : set.properties;
  const selected = selectedOf(set.name, all, address);
  const write = membersWriter(all, selected ?? all, ieee);
  const lacksKey = selected && !(rowNumber ? [rowNumber] : set.key).every((part) => selected.includes(part));
  return {
    context: set.name + (selected ? `(${selected.map(({ name }) => name)})` : ''),
    members(row, position) {
      const control: string[] = [];
      if (metadata === 'full') control.push(`"@odata.type":"#${TYPES}.${typeOf(set)}"`);
      if (metadata === 'full' || (metadata === 'minimal' && lacksKey))
        control.push(`"@odata.id":${JSON.stringify(pathOf(set, rowNumber ? [String(position)] : keyOfRow(set, row)))}`);
      if (metadata !== 'none' && !rowNumber) control.push(`"@odata.etag":${JSON.stringify(etagOf(row))}`);
      return [...control, ...write(rowNumber ? [...row, String(position)] : row)];
    },
  };
}

export function jsonReply(root: string, context: string, { metadata, ieee }: Format, members: string[]): Reply {
  const url = `${root}$metadata${context && `#${encodeURI(context)}`}`;
  const all = metadata === 'none' ? members : [`"@odata.context":${JSON.stringify(url)}`, ...members];
  const type = `application/json; odata.metadata=${metadata}${ieee ? '; IEEE754Compatible=true' : ''}; charset=utf-8`;
  return { status: 200, headers: { 'content-type': type }, body: `{${all}}` };
}

export function countMember(count: string, { ieee }: Format): string {
  return `"@odata.count":${ieee ? `"${count}"` : count}`;
}
