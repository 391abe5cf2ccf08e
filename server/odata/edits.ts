/** Turns the requests of a change set into the engine's changes, one for each row. */

import type { Field, RowChange } from '../../common/changes.ts';
import { columnsByName } from '../../common/description.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { DEFAULT, type Input, isDefault, sameInput, type Value } from '../../common/values/value.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import { groupBy, tupleText } from '../../main/save/rows.ts';
import { Problem } from '../problem.ts';
import { membersIn } from './body.ts';
import type { Property } from './edm.ts';
import {
  type EntityWriter,
  entityWriter,
  findRows,
  keyIn,
  keyOfRow,
  matches,
  missing,
  type Row,
  stale,
} from './entities.ts';
import type { Request } from './message.ts';
import { type EntitySet, propertyNamed } from './model.ts';
import { type Address, allowOnly, type Format, formatOf } from './options.ts';
import { invalid, notAllowed, Refusal, unsupported } from './refusal.ts';
import { asSentBack, jsonOf, valueOfJson } from './values.ts';

/** One request to change a row. */
export interface Edit {
  request: Request;
  set: EntitySet;
  format: Format;
  writer: EntityWriter;
  /** From the URL. */
  key?: Value[];
  /** The request that it names as `$id`. */
  earlier?: Edit;
  values: Map<Property, Input>;
}

/** What the edits to one row come to. */
export interface Change {
  set: EntitySet;
  /** `none` for a row that is added and deleted again. */
  op: RowChange['op'] | 'none';
  edits: Edit[];
  values: Map<Property, Input>;
  before?: Row;
  /** It must still be `before` when it is written. */
  guarded: boolean;
}

/** Makes a refusal name the request that it is about. */
function blaming<T>({ id }: Request, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw blamed(error, id);
  }
}

export function blamed(error: unknown, id: string | undefined): unknown {
  if (!(error instanceof Problem) || id === undefined) return error;
  const refusal = error instanceof Refusal ? error : new Refusal(error.status, error.message);
  refusal.contentId ??= id;
  return refusal;
}

function valuesIn(request: Request, set: EntitySet): Map<Property, Input> {
  const values = new Map<Property, Input>();
  if (request.method === 'DELETE') return values;
  if (request.method === 'PUT') {
    const columns = columnsByName(set.description);
    for (const property of set.properties) {
      const column = columns.get(property.column.name);
      if (column?.canUpdate && !column.generated && !set.key.includes(property)) values.set(property, DEFAULT);
    }
  }
  for (const [name, json] of membersIn(request)) {
    const property = propertyNamed(set.name, set.properties, name);
    values.set(property, valueOfJson(property, json));
  }
  return values;
}

export function editOf(request: Request, address: Address, set: EntitySet, earlier?: Edit): Edit {
  const isRow = Boolean(address.brackets || earlier);
  if (address.rest.length > 0) throw unsupported('changes to this path', 'Send a PATCH to the row itself.');
  if (set.rowNumber) throw notAllowed(`${set.name} has no key, so it can only be read.`, 'GET');
  if (isRow && request.method === 'POST')
    throw notAllowed(`To add a row, POST to ${set.name}.`, 'GET, PATCH, PUT, DELETE');
  if (!isRow && request.method !== 'POST') throw notAllowed(`Name the row, as in ${set.name}(KEY).`, 'GET, POST');
  allowOnly(address, 'a change', 'select');
  const format = formatOf(request, address);
  const key = address.brackets ? keyIn(set, address) : undefined;
  const values = valuesIn(request, set);
  return { request, set, format, writer: entityWriter(set, address, format), key, earlier, values };
}

function isSame(property: Property, input: Input, value: Value): boolean {
  if (isDefault(input)) return false;
  return (
    sameMeaning(property.column.type, input, value) || jsonOf(property, input, true) === jsonOf(property, value, true)
  );
}

/** A client may send back the whole row that it read. What it has not changed is neither checked nor written. */
function amend(change: Change, { request, values }: Edit): void {
  const { set, before } = change;
  if (change.op === 'delete' || change.op === 'none') throw missing(set);
  const [match = '*', noneMatch] = [request.headers.get('if-match'), request.headers.get('if-none-match')];
  const holds = (header: string): boolean => header.trim() === '*' || (before !== undefined && matches(header, before));
  if (!holds(match) || (noneMatch !== undefined && holds(noneMatch))) throw stale(set);
  change.guarded ||= match.trim() !== '*';
  if (request.method === 'DELETE') change.op = before ? 'delete' : 'none';
  const columns = columnsByName(set.description);
  for (const [property, input] of values) {
    const isKey = set.key.includes(property);
    const isFixed = isKey || !columns.get(property.column.name)?.canUpdate;
    const read = before?.[set.properties.indexOf(property)] ?? null;
    if (before && (sameInput(input, asSentBack(property, read)) || (isFixed && isSame(property, input, read))))
      change.values.delete(property);
    else if (before && isKey)
      throw invalid(`${property.name} is part of the key, which cannot be changed.`, property.name);
    else change.values.set(property, input);
  }
}

export function givenKey({ set, values }: Pick<Change, 'set' | 'values'>): Value[] {
  return set.key.map((property) => values.get(property) ?? null).map((input) => (isDefault(input) ? null : input));
}

/** Several requests for one row count in their order. */
export async function changesOf(lookup: Lookup, edits: Edit[]): Promise<Change[]> {
  const rows = new Map<Edit, Row | undefined>();
  for (const [set, own] of groupBy(
    edits.filter(({ key }) => key),
    (edit) => edit.set,
  )) {
    const found = await findRows(
      lookup,
      set,
      own.map(({ key = [] }) => key),
    );
    for (const [index, edit] of own.entries()) rows.set(edit, found[index]);
  }
  const byEdit = new Map<Edit, Change>();
  const byKey = new Map<string, Change>();
  for (const edit of edits) {
    const { set, request, earlier, values } = edit;
    const before = rows.get(edit);
    const key = before ? keyOfRow(set, before) : (edit.key ?? givenKey(edit));
    const identity = `${set.name} ${tupleText(
      set.key.map(({ column }) => column),
      key,
    )}`;
    let change: Change = { set, op: 'insert', edits: [], values, guarded: false };
    if (request.method !== 'POST') {
      const pending = earlier ? byEdit.get(earlier) : byKey.get(identity);
      if (!pending && !before) throw blamed(missing(set), request.id);
      change = pending ?? { ...change, op: 'update', values: new Map(), before };
      blaming(request, () => amend(change, edit));
    }
    change.edits.push(edit);
    byEdit.set(edit, change);
    if (!earlier && !key.includes(null)) byKey.set(identity, change);
  }
  return [...new Set(byEdit.values())];
}

/** With an ETag every value is passed as read, and the save compares them again once it has locked the row. */
export function rowChangeOf({ set, op, values, before, guarded }: Change): RowChange | undefined {
  if (op === 'none' || (op === 'update' && values.size === 0)) return undefined;
  const row = set.properties.flatMap((property, index): Field[] =>
    before && (guarded || set.key.includes(property)) ? [[property.column.name, before[index] ?? null]] : [],
  );
  const fields = [...values].map(([{ column }, input]): Field<Input> => [column.name, input]);
  return { op, row, set: op === 'delete' ? [] : fields };
}
