/** Plans a new table. */
import { type Column, type ObjectName, resultColumn } from '../../common/catalog.ts';
import { inferNewType, NEW_KINDS, newTypeText, parseNewType } from '../../common/import/new-type.ts';
import type { ImportRequest, Obstacle, PlannedColumn } from '../../common/import/plan.ts';
import type { SourceColumn } from '../../common/sources/reading.ts';
import { readOnlyDescription } from '../db/describe.ts';
import type { Importer } from '../db/driver.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { bySource, listed, matcher } from './match.ts';
import type { Link, Planned } from './planned.ts';
import { openTarget } from './target.ts';

function nameFault(importer: Importer, name: string): string | null {
  if (name.trim() === '') return 'is empty';
  return name.includes('\0') ? 'has the NUL character' : importer.nameFault(name);
}

/** Why the object that has the name already cannot give way. */
async function replacing(lookup: Lookup, request: ImportRequest, table: ObjectName, type: string): Promise<Obstacle[]> {
  const { name } = table;
  if (type !== 'table')
    return [{ message: `${name} is a ${type}, and only a table can be replaced. Choose another name.` }];
  const instead = 'Merge into it, or choose another name.';
  const dependents = await lookup.database.driver.importer.dependents(lookup.session, table);
  if (dependents.length > 0)
    return [{ message: `${name} cannot be replaced, since that would break ${listed(dependents)}. ${instead}` }];
  if (!(await openTarget(lookup, { ...request, table })).plain)
    return [{ message: `${name} cannot be replaced, since the configuration has rules for changing it. ${instead}` }];
  const message = `${name} exists already. Replacing it drops its rows, indexes, triggers and permissions.`;
  return request.replace ? [] : [{ message, settledBy: 'replace' }];
}

export async function planNew(lookup: Lookup, sources: SourceColumn[], request: ImportRequest): Promise<Planned> {
  const { importer } = lookup.database.driver;
  const wanted = { schema: request.table.schema ?? lookup.config.defaultSchema, name: request.table.name };
  const obstacles: Obstacle[] = [];
  const fault = nameFault(importer, wanted.name);
  if (fault) obstacles.push({ message: `The table’s name ${fault}.` });
  const found = fault ? null : await lookup.relation(wanted);
  const table = found?.object ?? wanted;
  if (found) obstacles.push(...(await replacing(lookup, request, table, found.description.type)));

  const [names, types] = [bySource(sources, request.map), bySource(sources, request.types)];
  const kept = sources.flatMap((source, at) => {
    const name = names.get(source.name);
    return name === null ? [] : [{ at, source, name: name?.trim() ?? source.name, label: source.name }];
  });
  const findKept = matcher(kept);
  const key = [...new Set(request.key)].flatMap((name) => {
    const [column] = findKept(name);
    if (!column) obstacles.push({ message: `The new table has no column “${name}” to be its key.`, settledBy: 'key' });
    return column?.name ?? [];
  });
  const columns = sources.map(({ name }): PlannedColumn => ({ source: name, target: null, left: 'chosen' }));
  const taken = new Set<string>();
  const links = kept.map(({ at, source, name }): Link => {
    const wrong = nameFault(importer, name) ?? (taken.has(name.toLowerCase()) ? 'is taken by another column' : null);
    if (wrong) obstacles.push({ message: `The new name for “${source.name}” ${wrong}.`, settledBy: 'map' });
    taken.add(name.toLowerCase());
    const use = { key: key.includes(name), longest: source.type.maxLength ?? 0 };
    const inferred = inferNewType(source.type, importer.exactDigits);
    const text = types.get(source.name) ?? (importer.typeOf(inferred, use) ? newTypeText(inferred) : 'text');
    const parsed = parseNewType(text);
    const type = parsed && importer.typeOf(parsed, use);
    if (!type) {
      const why = parsed
        ? 'this database has no such type'
        : `the types are ${NEW_KINDS.join(', ')}, with sizes as in text(40) or decimal(12,2)`;
      obstacles.push({ message: `“${source.name}” cannot be “${text}”: ${why}.`, settledBy: 'types' });
    }
    columns[at] = { source: source.name, target: name, type: text, typeName: type?.name };
    const column: Column = { ...resultColumn(name, type ?? source.type), nullable: !use.key, canInsert: true };
    return { at, source: source.name, column };
  });
  if (links.length === 0) obstacles.push({ message: 'A table needs at least one column.', settledBy: 'map' });
  return {
    plan: { table, columns, targets: [], key, replaces: found !== null, transactional: true, warnings: [], obstacles },
    links,
    target: null,
    description: {
      ...readOnlyDescription(table.name, 'table', ''),
      target: table,
      columns: links.map(({ column }) => column),
      key,
    },
  };
}
