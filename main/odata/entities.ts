import type { ColumnKind } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import { controlOf, fieldOf, isObject, type JsonObject } from '../json.ts';
import { type Client, isSuccess } from './client.ts';
import { entityPath, filterPath, keyCondition } from './paths.ts';
import type { Resource } from './resources.ts';
import { valueIn } from './values.ts';

export interface Entity {
  json: JsonObject;
  etag: string | undefined;
}

const AT_ONCE = 8;
const FEWEST_TO_LIST = 20;
/** Some web servers take no more than 2,048 characters of query. */
const LONGEST_FILTER = 1800;
const JOINT_LENGTH = '%20or%20'.length;
const PLAIN_KEYS: Partial<Record<ColumnKind, RegExp>> = {
  integer: /^-?\d+$/,
  decimal: /^-?\d+$/,
  uuid: /^[\da-f-]+$/i,
  text: /^[ -~]{0,100}$/,
};
const UNSENDABLE = /[^ -~]/;

/** The results in the items' order. After a failure no further work starts. */
export async function inParallel<Item, Result>(
  items: Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  let next = 0;
  const worker = async (): Promise<void> => {
    try {
      for (let index = next++; index < items.length; index = next++) results[index] = await work(items[index] as Item);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  return results;
}

/** The first page of the rows that meet any of the conditions. A service that refuses has none. */
async function listed(client: Client, resource: Resource, conditions: string[], signal?: AbortSignal) {
  const response = await client.get(client.url(filterPath(resource, conditions)), signal);
  const rows = isSuccess(response) && response.status !== 204 ? fieldOf(client.objectIn(response), 'value') : [];
  return Array.isArray(rows) ? rows.filter(isObject) : [];
}

function keyIn(json: JsonObject, { key }: Resource): Value[] {
  return key.map(([, property]) => valueIn(json, property) ?? null);
}

/** Some web servers answer 404 to any path with a slash or the like in it, and that row is not gone. */
async function isListed(client: Client, resource: Resource, key: Value[], signal?: AbortSignal): Promise<boolean> {
  const rows = await listed(client, resource, [keyCondition(resource, key)], signal);
  const own = entityPath(resource, key);
  return rows.some((row) => entityPath(resource, keyIn(row, resource)) === own);
}

/** Other keys, such as dates, may keep a service from using its index. */
function isPlain({ key }: Resource, values: Value[]): boolean {
  return key.every(([, { type }], index) => {
    const value = values[index];
    const shape = PLAIN_KEYS[type.kind];
    return typeof value === 'string' && shape?.test(value);
  });
}

function groupsOf(conditions: string[]): string[][] {
  const groups: string[][] = [];
  let length = LONGEST_FILTER;
  for (const condition of conditions) {
    length += condition.length + JOINT_LENGTH;
    if (length > LONGEST_FILTER) {
      groups.push([]);
      length = condition.length;
    }
    groups.at(-1)?.push(condition);
  }
  return groups;
}

/**
 * Reads many entities with few requests. Only one that comes whole and with its ETag counts, and a key that gets
 * undefined has to be asked for by itself.
 */
export async function fetchMany(
  client: Client,
  resource: Resource,
  keys: Value[][],
  signal?: AbortSignal,
): Promise<(Entity | undefined)[]> {
  const plain = keys.filter((key) => isPlain(resource, key));
  if (plain.length < FEWEST_TO_LIST) return [];
  const properties = [...resource.properties.values()];
  const found = new Map<string, Entity | undefined>();
  const read = async (conditions: string[]): Promise<void> => {
    for (const json of await listed(client, resource, conditions, signal)) {
      const [etag, key] = [controlOf(json, 'etag'), JSON.stringify(keyIn(json, resource))];
      if (etag === undefined || UNSENDABLE.test(etag) || properties.some((one) => valueIn(json, one) === undefined))
        continue;
      found.set(key, found.has(key) ? undefined : { json, etag });
    }
  };
  const [first = [], ...others] = groupsOf(plain.map((key) => keyCondition(resource, key).replaceAll("'", '%27')));
  await read(first);
  if (found.size > 0) await inParallel(others, read);
  return keys.map((key) => found.get(JSON.stringify(key)));
}

/** The entity as it now stands; null when it is gone. */
export async function fetchEntity(
  client: Client,
  resource: Resource,
  key: Value[],
  signal?: AbortSignal,
): Promise<Entity | null> {
  const response = await client.get(client.url(entityPath(resource, key)), signal);
  if ([204, 404, 410].includes(response.status)) {
    if (!(await isListed(client, resource, key, signal))) return null;
    throw new DbeditError(
      'invalid',
      'The service lists this row but does not find it by its key, so it cannot be changed.',
    );
  }
  const json = client.objectIn(response);
  if (resource.key.some(([, property]) => valueIn(json, property) === undefined))
    throw new DbeditError('invalid', 'The service answered with something other than this row.');
  const etag = controlOf(json, 'etag') ?? response.headers.etag;
  if (etag !== undefined && UNSENDABLE.test(etag))
    throw new DbeditError('invalid', 'The service gave this row an ETag that cannot be sent back.');
  return { json, etag };
}
