import { type ObjectName, qualifiedName } from '../../../common/catalog.ts';
import type { Driver, Relation, Session } from '../../db/driver.ts';

/** The table that a formula names: the exact name, or else the only one like it. Otherwise the reason. */
export async function findTable(
  driver: Driver,
  session: Session,
  text: string,
  defaultSchema?: string,
): Promise<Relation | string> {
  const bare = (part: string): string => part.trim().replace(/^[["`](.*)[\]"`]$/, '$1');
  const dot = text.indexOf('.');
  const readings: ObjectName[] = [{ schema: defaultSchema || null, name: bare(text) }];
  if (dot > 0) readings.push({ schema: bare(text.slice(0, dot)), name: bare(text.slice(dot + 1)) });
  let relation: Relation | null = null;
  for (const object of readings) relation ??= await driver.relation(session, object);
  if (!relation) {
    const catalog = await driver.catalog(session);
    const wanted = readings.map(({ schema, name }) =>
      qualifiedName({
        schema: catalog.defaultSchema === null ? null : (schema ?? catalog.defaultSchema),
        name,
      }).toLowerCase(),
    );
    const [only, other] = catalog.objects.filter((object) => wanted.includes(qualifiedName(object).toLowerCase()));
    if (other) return `Several tables are called ${text}. Spell it exactly.`;
    if (only) relation = await driver.relation(session, { schema: only.schema, name: only.name });
  }
  if (!relation) return `The database has no table ${text}. Check its name and schema.`;
  return relation.type === 'table' ? relation : `${text} is a view, which has no keys. Name a table.`;
}
