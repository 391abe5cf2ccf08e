import { type ObjectName, qualifiedName } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { configuredCatalog } from '../resolve/catalog.ts';
import type { Lookup } from '../resolve/lookup.ts';

/** Every way to read `name` or `schema.name`, since either part may itself hold a dot. */
function readings(text: string): ObjectName[] {
  const splits = [...text.matchAll(/\./g)].map(({ index }) => ({
    schema: text.slice(0, index),
    name: text.slice(index + 1),
  }));
  return [{ schema: null, name: text }, ...splits.slice(0, 8)];
}

/** The object that a typed name means: the exact name, or else the only one like it in this database. */
export async function findObject(lookup: Lookup, text: string): Promise<ObjectName> {
  for (const object of readings(text)) if (await lookup.exact(object)) return object;
  const { objects, otherDatabases } = await configuredCatalog(lookup);
  const wanted = text.toLowerCase();
  const alike = objects.filter(
    (object) =>
      qualifiedName(object).toLowerCase() === wanted ||
      (object.name.toLowerCase() === wanted && !otherDatabases.includes(object.schema ?? '')),
  );
  const [only] = alike;
  if (only && alike.length === 1) return { schema: only.schema, name: only.name };
  const advice = only ? `Name one of: ${alike.map(qualifiedName).join(', ')}.` : '“dbedit list” shows what there is.';
  throw new DbeditError(
    'not-found',
    `“${text}” ${only ? 'is ambiguous' : 'does not exist, or you may not read it'}. ${advice}`,
  );
}
