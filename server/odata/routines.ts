/** Routines and configured SQL, as functions and actions. */

import { type Column, resultColumn } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { rowsOf } from '../../common/chunk.ts';
import { formatCount } from '../../common/counts.ts';
import { hasCode } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import { isCode, type SqlSyntax, scanSql } from '../../common/sql/scanner.ts';
import { checkInput } from '../../common/values/check.ts';
import { DISCARD, gather } from '../../main/db/results.ts';
import { sql } from '../../main/db/sql.ts';
import { type Callable, commandsOf } from '../../main/resolve/callable.ts';
import { describeQuery, type Resolved } from '../../main/resolve/describe.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import { type Opened, openQuery } from '../../main/resolve/open.ts';
import { readQuery } from '../../main/resolve/read.ts';
import { runCommands } from '../../main/resolve/run.ts';
import { fixedValue } from '../../main/resolve/scope.ts';
import { membersIn } from './body.ts';
import { isUntyped, type Property, propertiesOf } from './edm.ts';
import { countMember, jsonReply, membersWriter, type Row, selectedOf, TYPES, typeOf } from './entities.ts';
import type { Reply, Request } from './message.ts';
import { type Published, queryOf } from './model.ts';
import { type Address, allowOnly, countOption, formatOf, wantsCount } from './options.ts';
import { parseArguments } from './parser.ts';
import { invalid, notAllowed, quoted, Refusal, unsupported } from './refusal.ts';
import { jsonOf, valueOfJson, valueOfLiteral } from './values.ts';
import type { Visit } from './visit.ts';

export interface Operation extends Published {
  kind: 'function' | 'action';
  /** Without those that the server fills. One that has a default has it as its column's. */
  parameters: Property[];
  /** Empty where only running it would tell. */
  properties: Property[];
  /** Its result is one value. */
  single: boolean;
}

const MOST_ROWS = 100_000;
const MOST_CHARACTERS = 64_000_000;
const WRITING =
  /^(?:insert|update|delete|merge|replace|truncate|call|perform|execute|create|drop|alter|grant|revoke|commit)$/i;

function writes(text: string, syntax: SqlSyntax): boolean {
  const tokens = [...scanSql(text, syntax)].filter(isCode);
  // With a bracket it is a function on text.
  return tokens.some((token, at) => token.kind === 'word' && WRITING.test(token.text) && tokens[at + 1]?.text !== '(');
}

/** As far as its SQL shows or, where that cannot be read, its declaration or its name. */
function onlyReads({ lookup, subject }: Opened, body: Callable): boolean {
  const text = body.kind === 'code' ? body.text : body.routine.body;
  const isDeclared = body.kind === 'routine' && body.routine.reads;
  if (text === null) return isDeclared || /_select$/i.test(subject.object.name);
  return !writes(text, lookup.dialect.syntax);
}

/** Its failure is no fault here: the routine may only refuse NULL for its arguments. */
function noColumns(error: unknown): Column[] {
  if (hasCode(error, 'cancelled', 'disconnected', 'locked', 'internal')) throw error;
  return [];
}

/** A function tells its columns without running, unless its rows come by a cursor or are reshaped. */
async function declaredColumns(opened: Opened, body: Callable): Promise<Column[]> {
  const { lookup, bar, subject } = opened;
  const isReshaped = subject.rules.all('JsonForm', 'RegEx').length > 0;
  if (body.kind !== 'routine' || body.routine.type !== 'function' || isReshaped) return [];
  const probes = commandsOf(lookup.dialect, body, bar.scope).map((own) => ({ ...own, sql: sql`${own.sql} LIMIT 0` }));
  const { columns } = await gather((sink) => runCommands(lookup, probes, 'rollback', sink), 0);
  return describeQuery(opened, columns).selected;
}

async function triedColumns(opened: Opened): Promise<Column[]> {
  let columns: Column[] = [];
  const describe = ({ selected }: Resolved): void => {
    columns = selected;
  };
  await readQuery(opened, { cause: 'ask' }, { describe, chunk: DISCARD.chunk });
  return columns;
}

export function operationOf(lookup: Lookup, visit: Visit, item: Published): Promise<Operation> {
  return lookup.remember(`operation ${item.name}`, async () => {
    const opened = await openQuery(lookup, queryOf(item, visit, []), { for: 'rows' });
    const { body } = opened.subject;
    if (body.kind !== 'routine' && body.kind !== 'code') throw new Refusal(404, `${item.name} is no routine.`);
    const declared = body.kind === 'routine' ? body.routine.arguments : [];
    const inputs = opened.bar.parameters
      .filter(({ name }) => fixedValue(visit.context, name) === undefined)
      .map(({ name, label, type, value }): Column => {
        const hasDefault = value !== undefined || named(declared, name)?.optional;
        return { ...resultColumn(name, type), label, default: hasDefault ? '' : null };
      });
    const reads = onlyReads(opened, body);
    const known = await declaredColumns(opened, body).catch(noColumns);
    const properties = propertiesOf(known.length === 0 && reads ? await triedColumns(opened).catch(noColumns) : known);
    // One that shows no columns is taken for an action, unless it is plainly a query.
    const isFunction = reads && (properties.length > 0 || body.kind === 'code' || /_select$/i.test(item.object.name));
    return {
      ...item,
      kind: isFunction ? 'function' : 'action',
      parameters: propertiesOf(inputs),
      properties,
      single: body.kind === 'routine' && body.routine.single && known.length === 1,
    };
  });
}

function argumentsIn({ name: owner, parameters }: Operation, request: Request, address: Address): Field[] {
  const parameter = (name: string | null): Property => {
    const found = parameters.find((own) => own.name === name);
    if (found) return found;
    const known =
      parameters.length > 0 ? `It takes ${parameters.map((own) => own.name).join(', ')}.` : 'It takes none.';
    throw invalid(
      `${name === null ? `Name each parameter of ${owner}` : `${owner} has no parameter ${quoted(name)}`}. ${known}`,
    );
  };
  const inUrl = parseArguments(address.brackets ?? '', `The call of ${owner}`, address.aliases);
  const implied =
    address.brackets === undefined ? [...address.aliases.keys()].map((alias) => `${alias.slice(1)}=${alias}`) : [];
  const given = [
    ...[...inUrl, ...parseArguments(implied.join(), 'The query', address.aliases)].map(
      ([name, literal]) => [parameter(name), valueOfLiteral(parameter(name), literal)] as const,
    ),
    ...(request.method === 'POST' && request.body.trim() !== '' ? membersIn(request) : []).map(
      ([name, json]) => [parameter(name), valueOfJson(parameter(name), json)] as const,
    ),
  ];
  return given.map(([property, value], index): Field => {
    const { name, column } = property;
    const fault = given.findIndex(([own]) => own === property) < index ? 'is given twice' : checkInput(column, value);
    if (fault) throw invalid(`The parameter ${name} ${fault}.`, name);
    return [column.name, value];
  });
}

async function run(lookup: Lookup, visit: Visit, operation: Operation, given: Field[], keeps: boolean) {
  const opened = await openQuery(lookup, queryOf(operation, visit, given), { for: 'rows' });
  const result = { properties: [] as Property[], rows: [] as Row[], characters: 0, isCut: false };
  await readQuery(
    opened,
    { cause: keeps ? 'call' : 'ask' },
    {
      describe({ selected }) {
        // Where the values decide a type, the one in $metadata stands.
        const declared = new Map(operation.properties.map(({ column }) => [column.name, column]));
        const isGuessed = ({ type }: Column): boolean =>
          isUntyped(type) || (type.name === '' && Boolean(type.holdsAnything));
        result.properties = propertiesOf(selected.map((own) => (isGuessed(own) && declared.get(own.name)) || own));
      },
      chunk(chunk) {
        result.characters += chunk.columns.reduce((sum, { text }) => sum + text.length, 0);
        result.isCut ||= result.rows.length + chunk.rowCount > MOST_ROWS || result.characters > MOST_CHARACTERS;
        if (!result.isCut) for (const row of rowsOf(chunk)) result.rows.push(row);
        return undefined;
      },
    },
  );
  if (!result.isCut) return result;
  const limit = `more than ${formatCount(MOST_ROWS)} rows or ${MOST_CHARACTERS / 1e6} MB`;
  throw new Refusal(
    507,
    `${operation.name} ran${keeps ? ' and committed' : ''}, but its result has ${limit}. Ask for less.`,
  );
}

/** GET keeps nothing that a routine changes. POST does, and also serves a function that turns out to write. */
export async function callOperation(
  lookup: Lookup,
  visit: Visit,
  operation: Operation,
  request: Request,
  address: Address,
): Promise<Reply> {
  const { name, kind, single } = operation;
  const keeps = request.method === 'POST';
  if (!keeps && kind === 'action') throw notAllowed(`${name} is an action. Call it with POST.`, 'POST');
  if (!keeps && request.method !== 'GET') throw notAllowed(`${name} is a function. Call it with GET.`, 'GET, POST');
  if (address.rest.length > 0) throw unsupported('a path after a routine');
  // Once it has committed, nothing in the request may turn out to be wrong.
  if (single || keeps) allowOnly(address, keeps ? 'a POST to a routine' : 'one value');
  allowOnly(address, 'a routine’s result', 'select', 'top', 'skip', 'count');
  const format = formatOf(request, address);
  const [skip = 0, top, counts] = [countOption(address, 'skip'), countOption(address, 'top'), wantsCount(address)];
  const { properties, rows } = await run(lookup, visit, operation, argumentsIn(operation, request, address), keeps);
  const [first] = properties;
  if (!first) return { status: 204, headers: {}, body: '' };
  if (single)
    return jsonReply(visit.root, first.edm, format, [`"value":${jsonOf(first, rows[0]?.[0] ?? null, format.ieee)}`]);
  const write = membersWriter(properties, selectedOf(name, properties, address) ?? properties, format.ieee);
  const entities = rows.slice(skip, top === undefined ? top : skip + top).map((row) => `{${write(row)}}`);
  const members = [...(counts ? [countMember(String(rows.length), format)] : []), `"value":[${entities}]`];
  return jsonReply(visit.root, `Collection(${TYPES}.${typeOf(operation)})`, format, members);
}
