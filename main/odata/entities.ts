import { DbeditError } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import { type Client, isSuccess } from './client.ts';
import { controlOf, fieldOf, type JsonObject } from './json.ts';
import { entityPath, filterPath } from './paths.ts';
import type { Resource } from './resources.ts';
import { valueIn } from './values.ts';

export interface Entity {
  json: JsonObject;
  etag: string | undefined;
}

const AT_ONCE = 8;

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

/** Some web servers answer 404 to any path with a slash or the like in it, and that row is not gone. */
async function isListed(client: Client, resource: Resource, key: Value[], signal?: AbortSignal): Promise<boolean> {
  const path = filterPath(
    resource,
    resource.key.map(([, property], index) => [property, key[index] ?? null]),
  );
  const response = await client.get(client.url(path), signal);
  const rows = isSuccess(response) && response.status !== 204 ? fieldOf(client.objectIn(response), 'value') : [];
  const own = entityPath(resource, key);
  return (
    Array.isArray(rows) &&
    rows.some(
      (row) =>
        entityPath(
          resource,
          resource.key.map(([, property]) => valueIn(row, property) ?? null),
        ) === own,
    )
  );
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
  if (etag !== undefined && /[^ -~]/.test(etag))
    throw new DbeditError('invalid', 'The service gave this row an ETag that cannot be sent back.');
  return { json, etag };
}
