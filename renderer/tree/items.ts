import type { Catalog, CatalogObject } from '../../common/catalog.ts';

export type TreeItem = { id: string; level: number; position: number; siblings: number } & (
  | { schema: string; expanded: boolean; count: number }
  | { object: CatalogObject }
);

const TYPE_ORDER = { table: 0, view: 1, code: 2, http: 2, text: 2, function: 3, procedure: 3 };

/** The tree as the list of its visible lines. A search opens every schema that has a match. */
export function treeItems(
  { objects, schemas, defaultSchema }: Catalog,
  search: string,
  toggled: ReadonlySet<string>,
): TreeItem[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = ({ schema, name, label }: CatalogObject): boolean =>
    words.every((word) =>
      `${schema !== null && word.includes('.') ? `${schema}.` : ''}${name} ${label}`.toLowerCase().includes(word),
    );
  const bySchema = new Map<string | null, CatalogObject[]>(schemas.map((schema) => [schema, []]));
  for (const object of objects.filter((each) => !each.hidden && matches(each))) {
    if (!bySchema.get(object.schema)?.push(object)) bySchema.set(object.schema, [object]);
  }
  const lines = (own: CatalogObject[], level: number): TreeItem[] =>
    own
      .toSorted((a, b) => TYPE_ORDER[a.type] - TYPE_ORDER[b.type])
      .map((object, index) => ({
        id: JSON.stringify([object.schema, object.name, object.type]),
        level,
        position: index + 1,
        siblings: own.length,
        object,
      }));
  const shown = [...bySchema]
    .filter(([, own]) => own.length > 0 || words.length === 0)
    .sort(([a], [b]) => Number(b === defaultSchema) - Number(a === defaultSchema));
  // An application often keeps its tables in a schema of its own, and leaves the default one empty.
  const [opened] = shown.find(([, own]) => own.length > 0) ?? shown[0] ?? [];
  return shown.flatMap(([schema, own], index): TreeItem[] => {
    if (schema === null) return lines(own, 1);
    const expanded = words.length > 0 || (schema === opened) !== toggled.has(schema);
    const line = {
      id: JSON.stringify([schema]),
      level: 1,
      position: index + 1,
      siblings: shown.length,
      schema,
      expanded,
      count: own.length,
    };
    return [line, ...(expanded ? lines(own, 2) : [])];
  });
}
