import { type Description, type ObjectName, qualifiedName } from '../../common/catalog.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { Database } from '../db/database.ts';
import { describeObject } from '../db/describe.ts';

/** Every way to read `name` or `schema.name`, since either part may itself hold a dot. */
function readings(text: string): ObjectName[] {
  const splits = [...text.matchAll(/\./g)].map(({ index }) => ({
    schema: text.slice(0, index),
    name: text.slice(index + 1),
  }));
  return [{ schema: null, name: text }, ...splits.slice(0, 8)];
}

/** The object that a typed name means: the exact name, or else the only one like it in this database. */
export function findObject(database: Database, text: string): Promise<Description> {
  return database.use(async (session) => {
    for (const object of readings(text)) {
      try {
        return await describeObject(database, session, object);
      } catch (error) {
        if (!hasCode(error, 'not-found')) throw error;
      }
    }
    const { objects, otherDatabases } = await database.driver.catalog(session);
    const wanted = text.toLowerCase();
    const alike = objects.filter(
      (object) =>
        qualifiedName(object).toLowerCase() === wanted ||
        (object.name.toLowerCase() === wanted && !otherDatabases.includes(object.schema ?? '')),
    );
    const [only] = alike;
    if (only && alike.length === 1) return describeObject(database, session, only);
    const advice = only ? `Name one of: ${alike.map(qualifiedName).join(', ')}.` : '“dbedit list” shows what there is.';
    throw new DbeditError(
      'not-found',
      `“${text}” ${only ? 'is ambiguous' : 'does not exist, or you may not read it'}. ${advice}`,
    );
  });
}
