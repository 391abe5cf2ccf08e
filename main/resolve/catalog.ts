import type { CatalogObject, ObjectName, ObjectType } from '../../common/catalog.ts';
import { sameObject } from '../../common/catalog.ts';
import type { ConfiguredCatalog, Referrer } from '../../common/setup.ts';
import { EDIT_SUFFIX } from '../config/discover.ts';
import { RowIndex } from '../config/row-index.ts';
import type { Lookup } from './lookup.ts';
import { strayRows } from './mistakes.ts';

const DEFINED: Record<string, ObjectType> = { HTTP: 'http', TEXT: 'text' };
const SUFFIX = new RegExp(EDIT_SUFFIX, 'i');

/** The database's objects and those that its configuration defines, with their labels. */
export async function configuredCatalog(
  { config, database, session }: Lookup,
  language?: string,
): Promise<ConfiguredCatalog> {
  const catalog = await database.driver.catalog(session);
  const all = [...catalog.objects];
  const indexed = (): RowIndex<{ object: ObjectName; origin: string; position: number }> =>
    new RowIndex(all.map((object, position) => ({ object, origin: '', position })));
  const real = indexed();
  const defined = new Set<string>();
  for (const { object, type, code } of config.objects.all) {
    const schema = object.schema ?? catalog.defaultSchema;
    const key = JSON.stringify([schema, object.name]).toLowerCase();
    if (code.trim() === '' || defined.has(key) || real.of({ ...object, schema }).length > 0) continue;
    defined.add(key);
    all.push({
      schema,
      name: object.name,
      type: Object.hasOwn(DEFINED, type) ? (DEFINED[type] as ObjectType) : 'code',
      label: object.name,
      comment: null,
    });
  }
  const index = defined.size > 0 ? indexed() : real;
  const isHidden = (object: CatalogObject): boolean => {
    const stem = object.name.replace(SUFFIX, '');
    const isPart = object.type !== 'table' && object.type !== 'view' && stem !== object.name;
    return (
      (isPart && [stem, `${stem}_select`].some((name) => index.of({ schema: object.schema, name }).length > 0)) ||
      (config.tables.length > 0 && object.type !== 'table' && /^xl_/i.test(object.name)) ||
      config.objects.of(object).some(({ type }) => type === 'HIDDEN') ||
      config.handlers.of(object).some(({ event, column }) => event === 'DoNotSelect' && column === null)
    );
  };
  const objects = all.map((object): CatalogObject => {
    const translated = config.translations.find(language, object);
    const keepsName =
      translated &&
      config.handlers.of(object).some(({ event, column }) => event === 'DoNotTranslate' && column === null);
    const dressed =
      translated && !keepsName
        ? { ...object, label: translated.label ?? object.label, comment: translated.comment ?? object.comment }
        : object;
    return isHidden(object) ? { ...dressed, hidden: true } : dressed;
  });
  // A name with no schema is that of the default schema, if it has one.
  const meant = ({ schema, name }: ObjectName): { position: number }[] => {
    const near = index.of({ schema: schema ?? catalog.defaultSchema, name });
    return near.length > 0 ? near : index.of({ schema, name });
  };
  const own = config.tables.filter((table) => config.isOwn(table));
  const queryLists = own
    .filter(({ kind }) => kind === 'queries')
    .map(({ object }) => {
      const rows = config.objects.all.filter(({ list }) => list !== null && sameObject(list, object));
      const members = rows.flatMap((row) => meant(row.object).map(({ position }) => position));
      return {
        object,
        label: config.translations.find(language, object)?.label ?? object.name,
        members: [...new Set(members)],
      };
    });
  const schemas = new Set([...catalog.schemas, ...objects.flatMap(({ schema }) => schema ?? [])]);
  return {
    ...catalog,
    schemas: [...schemas],
    objects,
    queryLists,
    languages: config.translations.languages,
    workbooks: config.workbooks.map((workbook) => ({
      ...workbook,
      sheets: workbook.sheets.map((sheet) =>
        config.handlers.of(sheet.object).some(({ event }) => event === 'DefaultListObject')
          ? { ...sheet, preferred: true }
          : sheet,
      ),
    })),
    configTables: own.map(({ object, kind }) => ({ object, kind })),
    warnings: [...config.warnings, ...strayRows(config, all)],
  };
}

/** The foreign keys that lead to a table. */
export async function referrersOf(lookup: Lookup, parent: ObjectName, language?: string): Promise<Referrer[]> {
  const referrers: Referrer[] = [];
  for (const object of await lookup.database.driver.children(lookup.session, parent)) {
    const isBarred = lookup.config.handlers
      .of(object)
      .some(({ event, column }) => event === 'DoNotSelect' && column === null);
    const keys = isBarred ? [] : ((await lookup.relation(object))?.description.foreignKeys ?? []);
    const label = lookup.config.translations.find(language, object)?.label ?? object.name;
    for (const key of keys) if (sameObject(key.parent, parent)) referrers.push({ object, label, key });
  }
  return referrers;
}
