import type { Column } from '../../common/catalog.ts';
import type { ChangeSet, Conflict, Field, Problem } from '../../common/changes.ts';
import { columnsByName } from '../../common/description.ts';
import { DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import { checkInput } from '../../common/values/check.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { isDefault, type Value } from '../../common/values/value.ts';
import { type JsonObject, jsonText, parseJson } from '../json.ts';
import type { SaveOptions } from '../save/options.ts';
import { orderRows } from '../save/order.ts';
import { groupBy, type Row, resolveRows, type Table } from '../save/rows.ts';
import type { Header } from '../web/web.ts';
import type { Operation } from './batch.ts';
import { type Client, JSON_TYPE } from './client.ts';
import { type Entity, fetchEntity, fetchMany, inParallel } from './entities.ts';
import { entityPath, setPath } from './paths.ts';
import type { Property } from './properties.ts';
import type { Resource } from './resources.ts';
import { jsonOf, valueIn } from './values.ts';

/** A save's changes, checked against `$metadata`. */
export interface Changes {
  rows: Row[];
  problems: Problem[];
  resourceOf(row: Row): Resource;
}

export interface Step extends Operation {
  row: Row;
  etag?: string;
}

export interface Plan {
  steps: Step[];
  conflicts: Conflict[];
  problems: Problem[];
}

/** A PATCH cannot ask for a default, so it sends the one that `$metadata` states. */
function fillDefaults({ set, at }: Row, problems: Problem[]): void {
  for (const [column, input] of set) {
    if (!isDefault(input) || problems.some((problem) => problem.at === at)) continue;
    const fault = checkInput(column, column.default);
    if (!fault) set.set(column, column.default);
    else problems.push({ at, code: 'value', message: `${column.label} ${fault}.`, columns: [column.name] });
  }
}

export function changesOf(sets: ChangeSet[], resources: Resource[]): Changes {
  const tables = new Map<Resource, Table>();
  for (const resource of resources) {
    const { description } = resource;
    const key = resource.key.map(([, { column }]) => column);
    tables.set(resource, { description, name: `${description.name}/`, columns: columnsByName(description), key });
  }
  const { rows, problems } = resolveRows(
    sets.map(({ changes }, set) => ({
      table: tables.get(resources[set] as Resource) as Table,
      changes,
      anyTwin: false,
      at: (change) => ({ set, change }),
    })),
  );
  for (const row of rows) fillDefaults(row, problems);
  return { rows, problems, resourceOf: ({ at }) => resources[at.set] as Resource };
}

function stillHolds({ type }: Column, read: Value, now: Value): boolean {
  const json = type.kind === 'json' && typeof read === 'string' ? parseJson(read) : undefined;
  return sameMeaning(type, json === undefined ? read : jsonText(json), now);
}

function bodyOf({ set }: Row, { properties }: Resource): string {
  const entity: JsonObject = Object.create(null);
  for (const [column, input] of set) {
    const property = properties.get(column.name) as Property;
    let holder = entity;
    for (const name of property.path.slice(0, -1)) {
      holder[name] ??= Object.create(null);
      holder = holder[name] as JsonObject;
    }
    holder[property.path.at(-1) ?? ''] = jsonOf(property, input as Value);
  }
  return jsonText(entity);
}

function stepOf(row: Row, resource: Resource, etag: string | undefined): Step {
  const sending: Header[] = [
    ['Accept', JSON_TYPE],
    ['Content-Type', JSON_TYPE],
    ['Prefer', 'return=representation'],
  ];
  if (row.op === 'insert')
    return { row, method: 'POST', path: setPath(resource), headers: sending, body: bodyOf(row, resource) };
  const path = entityPath(resource, row.key ?? []);
  // Without a condition, a PATCH may bring back a row that has just been deleted.
  const condition: Header = ['If-Match', etag ?? '*'];
  if (row.op === 'delete') return { row, etag, method: 'DELETE', path, headers: [['Accept', JSON_TYPE], condition] };
  return { row, etag, method: 'PATCH', path, headers: [...sending, condition], body: bodyOf(row, resource) };
}

/**
 * Reads the edited entities again, and compares the edited cells. The requests carry the ETags of this reading, so
 * that a change to another column since the sheet was loaded is no conflict, and nothing can slip in unseen.
 */
export async function planOf(client: Client, changes: Changes, { signal, onProgress }: SaveOptions): Promise<Plan> {
  const { rows, resourceOf } = changes;
  const plan: Plan = { steps: [], conflicts: [], problems: [] };
  const existing = rows.filter(({ op }) => op !== 'insert');
  const listed = new Map<Row, Entity | undefined>();
  for (const [resource, own] of groupBy(existing, resourceOf)) {
    const keys = own.map(({ key }) => key ?? []);
    const entities = await fetchMany(client, resource, keys, signal);
    for (const [index, row] of own.entries()) listed.set(row, entities[index]);
  }
  let done = 0;
  const found = await inParallel(existing, async (row): Promise<Entity | Problem | null> => {
    try {
      if (!row.key) throw new DbeditError('invalid', 'The row cannot be found: its key is NULL.');
      return listed.get(row) ?? (await fetchEntity(client, resourceOf(row), row.key, signal));
    } catch (error) {
      if (!hasCode(error, 'invalid', 'value', 'denied')) throw error;
      return { ...toFailure(error), at: row.at };
    } finally {
      onProgress?.((0.7 * ++done) / existing.length);
    }
  });
  const etags = new Map<Row, string | undefined>();
  for (const [index, row] of existing.entries()) {
    const entity = found[index];
    const refs = [row.at, ...row.merged];
    if (!entity) plan.conflicts.push(...refs.map((at) => ({ at, theirs: null, columns: [] })));
    else if ('code' in entity) plan.problems.push(entity);
    else {
      const properties = [...resourceOf(row).properties.values()];
      const current = new Map(properties.map((one) => [one.column, valueIn(entity.json, one) ?? null]));
      const changed = [...row.expected].filter(
        ([column, read]) => !stillHolds(column, read, current.get(column) ?? null),
      );
      row.current = current;
      etags.set(row, entity.etag);
      if (changed.length === 0) continue;
      const theirs = [...current].map(([{ name }, value]): Field => [name, value]);
      plan.conflicts.push(...refs.map((at) => ({ at, theirs, columns: changed.map(([{ name }]) => name) })));
    }
  }
  const writing = rows.filter(
    (row) => row.op === 'insert' || (etags.has(row) && (row.op === 'delete' || row.set.size > 0)),
  );
  // A service may take a change set in any order, but most go from the top.
  const ordered = orderRows(writing, () => undefined).flatMap((stage) => ('rows' in stage ? stage.rows : []));
  plan.steps = ordered.map((row) => stepOf(row, resourceOf(row), etags.get(row)));
  return plan;
}
