/** Reads an entity set: a page of it, its count, or one row. */
import { isValue } from '../../common/changes.ts';
import { rowsOf } from '../../common/chunk.ts';
import { checkInput } from '../../common/values/check.ts';
import type { Value } from '../../common/values/value.ts';
import { type Dialect, tableName } from '../../main/db/driver.ts';
import { joinSql, type Sql, sql } from '../../main/db/sql.ts';
import { selectStatement } from '../../main/query/select.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import { isUntyped, type Property } from './edm.ts';
import {
  countMember,
  entityWriter,
  etagOf,
  findRows,
  jsonReply,
  keyIn,
  keyOfRow,
  matches,
  missing,
  type Row,
  stale,
} from './entities.ts';
import { Translator } from './filter.ts';
import { preference, type Reply, type Request } from './message.ts';
import { type EntitySet, propertyNamed } from './model.ts';
import { type Address, allowOnly, countOption, formatOf, wantsCount } from './options.ts';
import { type Ordering, parseFilter, parseOrder } from './parser.ts';
import { invalid, unsupported } from './refusal.ts';
import type { Visit } from './visit.ts';

/** A page of large rows ends early. */
const PAGE_CHARACTERS = 16_000_000;
const LONGEST_TOKEN = 2000;

interface Reading {
  visit: Visit;
  lookup: Lookup;
  set: EntitySet;
  request: Request;
  address: Address;
}

/** Where the next page starts: how many rows have been sent and, where that is quicker, the key of the last. */
interface Bookmark {
  sent: number;
  after?: Value[];
}

function translator({ lookup, set }: Reading, place: string): Translator {
  const property = (name: string): Property => {
    if (name === set.rowNumber?.name) throw invalid(`${name} only counts the rows of an answer. Use $skip and $top.`);
    return propertyNamed(set.name, set.properties, name);
  };
  return new Translator(lookup.database.driver, property, place);
}

function conditionsOf(reading: Reading): Sql[] {
  const { options, aliases } = reading.address;
  const filter = options.get('filter');
  return filter === undefined ? [] : [translator(reading, '$filter').condition(parseFilter(filter, aliases))];
}

/** The key, or else every column, settles the order, so that pages neither repeat a row nor skip one. */
function orderOf(reading: Reading): Sql[] {
  const { set, lookup, address } = reading;
  const stated = address.options.get('orderby');
  const rest = set.rowNumber ? set.properties : [];
  const orderings = [
    ...(stated === undefined ? [] : parseOrder(stated, address.aliases)),
    ...rest.map(({ name }): Ordering => ({ node: { kind: 'property', name }, descending: false })),
  ];
  const { dialect } = lookup;
  const byKey = set.key.map(({ column }) => [dialect.orderBy(column, `t.${dialect.quote(column.name)}`, false)]);
  return [...translator(reading, '$orderby').order(orderings), ...byKey];
}

function selectOf(reading: Reading, conditions: Sql[], limit: number, offset: number): Sql {
  const select = selectStatement(reading.lookup.dialect, { ...reading.set.source, key: [] }, null, { conditions });
  return sql`${select} ORDER BY ${joinSql(orderOf(reading), ', ')} LIMIT ${String(limit)} OFFSET ${String(offset)}`;
}

async function countOf({ lookup: { dialect, session }, set }: Reading, conditions: Sql[]): Promise<string> {
  const where = conditions[0] ? sql` WHERE ${conditions[0]}` : '';
  const rows = await session.query(sql`SELECT COUNT(*) FROM ${tableName(dialect, set.object)} AS t${where}`);
  return String(rows[0]?.[0]);
}

/** Whether `>` on the key follows the order of the rows, as long as no key is NULL. */
function canSeek({ set, address }: Reading): boolean {
  const isOrdered = ({ column: { type } }: Property): boolean =>
    !isUntyped(type) && !['enum', 'json', 'other', 'float'].includes(type.kind);
  return set.key.length > 0 && set.key.every(isOrdered) && !address.options.has('orderby');
}

/** SQLite lets most primary keys hold NULL, and does not say which columns of a view may. */
async function hasNullKey({ lookup: { dialect, session }, set }: Reading): Promise<boolean> {
  const tests = set.key.flatMap(({ column }) => (column.nullable ? `t.${dialect.quote(column.name)} IS NULL` : []));
  if (tests.length === 0) return false;
  const rows = await session.query([
    `SELECT 1 FROM ${tableName(dialect, set.object)} AS t WHERE ${tests.join(' OR ')} LIMIT 1`,
  ]);
  return rows.length > 0;
}

function following(dialect: Dialect, [first, ...others]: Property[], [value = null, ...values]: Value[]): Sql {
  if (!first) return ['1 = 0'];
  const [name, operand] = [`t.${dialect.quote(first.column.name)}`, dialect.operand(first.column, value)];
  if (others.length === 0) return sql`${name} > ${operand}`;
  return sql`${name} >= ${operand} AND (${name} > ${operand} OR ${following(dialect, others, values)})`;
}

function bookmarkIn(reading: Reading): Bookmark {
  const token = reading.address.options.get('skiptoken');
  if (token === undefined) return { sent: 0 };
  try {
    const [sent, ...after] = JSON.parse(Buffer.from(token, 'base64url').toString());
    const isKey = after.length === reading.set.key.length && after.every(isValue) && canSeek(reading);
    if (Number.isSafeInteger(sent) && sent >= 0 && (after.length === 0 || isKey))
      return { sent, after: after.length > 0 ? after : undefined };
  } catch {
    // Refused below, like any other token that is not ours.
  }
  throw invalid('$skiptoken is not one that this service gave for this query. Start from the first page.');
}

async function nextLink(reading: Reading, sent: number, last: Row): Promise<string> {
  const { visit, set, request } = reading;
  const tokenOf = (after: Value[]): string => Buffer.from(JSON.stringify([sent, ...after])).toString('base64url');
  const seeking = canSeek(reading) && !(await hasNullKey(reading)) ? tokenOf(keyOfRow(set, last)) : '';
  const token = seeking && seeking.length <= LONGEST_TOKEN ? seeking : tokenOf([]);
  const [path, query = ''] = request.url.split(/\?(.*)/s, 2);
  const kept = query.split('&').filter((pair) => pair !== '' && !/^(?:\$|%24)?skiptoken=/i.test(pair));
  return `${visit.root}${path}?${[...kept, `$skiptoken=${token}`].join('&')}`.replaceAll(' ', '%20');
}

async function readPage(reading: Reading): Promise<Reply> {
  const { visit, lookup, set, request, address } = reading;
  const format = formatOf(request, address);
  const writer = entityWriter(set, address, format);
  const { sent, after } = bookmarkIn(reading);
  const start = (countOption(address, 'skip') ?? 0) + sent;
  const left = Math.max(0, (countOption(address, 'top') ?? Number.POSITIVE_INFINITY) - sent);
  const preferred = /^[1-9]\d{0,8}$/.exec(preference(request, 'maxpagesize') ?? '')?.[0];
  const pageSize = Math.min(visit.pageSize, Number(preferred ?? visit.pageSize));
  const filter = conditionsOf(reading);
  const conditions = after ? [...filter, following(lookup.dialect, set.key, after)] : filter;
  // One more row than the page holds shows whether there is a next.
  const select = selectOf(reading, conditions, Math.min(left, pageSize + 1), after ? 0 : start);
  const members = wantsCount(address) ? [countMember(await countOf(reading, filter), format)] : [];
  const page = { entities: [] as string[], characters: 0, last: [] as Row, goesOn: false };
  await lookup.session.stream(select, {
    columns: () => {},
    chunk(chunk) {
      for (const row of page.goesOn ? [] : rowsOf(chunk)) {
        page.goesOn = page.entities.length === pageSize || page.characters > PAGE_CHARACTERS;
        if (page.goesOn) break;
        const entity = `{${writer.members(row, start + page.entities.length + 1)}}`;
        page.entities.push(entity);
        page.characters += entity.length;
        page.last = row;
      }
      return undefined;
    },
  });
  members.push(`"value":[${page.entities}]`);
  if (page.goesOn) {
    const link = await nextLink(reading, sent + page.entities.length, page.last);
    members.push(`"@odata.nextLink":${JSON.stringify(link)}`);
  }
  const reply = jsonReply(visit.root, writer.context, format, members);
  if (preferred) reply.headers['preference-applied'] = `odata.maxpagesize=${pageSize}`;
  return reply;
}

async function rowAt(reading: Reading, key: Value[]): Promise<Row | undefined> {
  const { lookup, set } = reading;
  if (!set.rowNumber) return (await findRows(lookup, set, [key]))[0];
  const [position = null] = key;
  if (checkInput({ ...set.rowNumber.column, type: { name: '', kind: 'integer', min: '1', max: '1e15' } }, position))
    return undefined;
  return position === null
    ? undefined
    : (await lookup.session.query(selectOf(reading, [], 1, Number(position) - 1)))[0];
}

async function readEntity(reading: Reading): Promise<Reply> {
  const { visit, set, request, address } = reading;
  allowOnly(address, 'one row', 'select');
  const format = formatOf(request, address);
  const writer = entityWriter(set, address, format);
  const key = keyIn(set, address);
  const row = await rowAt(reading, key);
  if (!row) throw missing(set);
  if (!matches(request.headers.get('if-match') ?? '*', row)) throw stale(set);
  const etag = etagOf(row);
  if (matches(request.headers.get('if-none-match') ?? '', row)) return { status: 304, headers: { etag }, body: '' };
  const reply = jsonReply(visit.root, `${writer.context}/$entity`, format, writer.members(row, Number(key[0])));
  return { ...reply, headers: { ...reply.headers, etag } };
}

export async function readSet(reading: Reading): Promise<Reply> {
  const { address } = reading;
  const isWhole = !address.brackets;
  if (address.rest.length === 0) return isWhole ? readPage(reading) : readEntity(reading);
  if (!isWhole || address.rest.join('/') !== '$count')
    throw unsupported('this path', `Find a row as ${reading.set.name}(KEY), and its properties with $select.`);
  allowOnly(address, '/$count', 'filter');
  if (address.options.has('format')) throw invalid('$format does not apply to /$count, which is plain text.');
  const body = await countOf(reading, conditionsOf(reading));
  return { status: 200, headers: { 'content-type': 'text/plain; charset=utf-8' }, body };
}
