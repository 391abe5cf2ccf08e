import { type Column, type ObjectName, qualifiedName, type UniqueKey } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import { singleTableOf } from '../../common/sql/single-table.ts';
import type { Database } from './database.ts';
import { type Relation, type Session, takesValue } from './driver.ts';

const NOTHING = { insert: false, update: false, delete: false };

export function readOnlyDescription(name: string, type: Description['type'], reason: string): Description {
  return {
    name,
    label: name,
    type,
    comment: null,
    columns: [],
    parameters: [],
    target: null,
    key: [],
    uniqueKeys: [],
    foreignKeys: [],
    checks: [],
    can: NOTHING,
    readOnlyReason: reason,
    transactional: true,
    warnings: [],
  };
}

export async function describeObject(database: Database, session: Session, object: ObjectName): Promise<Description> {
  const relation = await database.driver.relation(session, object);
  if (relation) return describeRelation(database, session, relation);
  const routine = await database.driver.routine(session, object);
  if (!routine) throw noSuchObject(object);
  return {
    ...readOnlyDescription(object.name, routine.type, 'This is a routine.'),
    comment: routine.comment,
    parameters: routine.arguments.filter(takesValue).map(({ name, type }) => ({ name, label: name, type })),
  };
}

export function noSuchObject(object: ObjectName): DbeditError {
  return new DbeditError('not-found', `“${qualifiedName(object)}” does not exist, or you may not read it.`);
}

/** The one relation whose rows a SELECT shows, with the column behind each of its own. */
export interface Lineage {
  base: Description;
  columns: (Column | undefined)[];
}

/** Null unless it is certain: a wrong guess here would be a wrong edit. */
export async function lineageOf(database: Database, session: Session, select: string): Promise<Lineage | null> {
  const from = singleTableOf(select, database.dialect.syntax)?.parts.at(-1);
  if (from === undefined) return null;
  try {
    const origins = await session.origins(select);
    const table = origins.find((origin) => origin !== null)?.table;
    if (table?.name.toLowerCase() !== from.toLowerCase()) return null;
    const base = await describeObject(database, session, table);
    return { base, columns: origins.map((origin) => base.columns.find((column) => column.name === origin?.column)) };
  } catch (error) {
    // A view may be readable where its table is not.
    if (hasCode(error, 'denied', 'not-found', 'sql')) return null;
    throw error;
  }
}

export async function describeRelation(database: Database, session: Session, found: Relation): Promise<Description> {
  const writable = Object.values(found.supports).includes(true);
  const lineage = found.definition && writable ? await lineageOf(database, session, found.definition) : null;
  const relation = lineage ? inherit(found, lineage) : found;
  const { object, type, supports, comment, uniqueKeys, foreignKeys, checks, transactional, wire } = relation;
  const open = !database.profile.readOnly;
  const columns = relation.columns.map((column) => ({
    ...column,
    canInsert: open && supports.insert && column.canInsert,
    canUpdate: open && supports.update && column.canUpdate,
  }));
  const can = {
    insert: open && supports.insert && columns.some((column) => column.canInsert || column.generated === 'identity'),
    update: columns.some((column) => column.canUpdate),
    delete: open && supports.delete && relation.mayDelete,
  };
  can.insert &&= columns.some((column) => column.canInsert) || can.delete;
  let readOnlyReason: string | null = null;
  if (!open) readOnlyReason = 'This connection is set to read-only.';
  else if (!writable) readOnlyReason = `The database cannot save changes to this ${type}.`;
  else if (!Object.values(can).includes(true)) readOnlyReason = `You may read this ${type}, but not change it.`;
  return {
    ...readOnlyDescription(object.name, type, ''),
    ...{ comment, columns, uniqueKeys, foreignKeys, checks, can, readOnlyReason, transactional, wire },
    target: object,
    key: bestKey(uniqueKeys, columns),
    warnings: transactional
      ? []
      : [`${object.name} has no transactions: if a save fails part-way, the rows written before that stay written.`],
  };
}

/** The primary key, or the first key that no row can leave NULL, or else the first. Catalogs put the primary key first. */
function bestKey(keys: UniqueKey[], columns: Column[]): string[] {
  const visible = keys.filter((key) => key.columns.every((name) => columns.some((column) => column.name === name)));
  const required = visible.find(
    (key) => key.primary || !columns.some((column) => column.nullable && key.columns.includes(column.name)),
  );
  return (required ?? visible[0])?.columns ?? [];
}

/** A view of one table has that table's keys and rules, under the view's own column names. */
function inherit(view: Relation, lineage: Lineage): Relation {
  if (lineage.columns.length !== view.columns.length) return view;
  const renamed = <T extends { columns: string[] }>(items: T[]): T[] =>
    items.flatMap((item) => {
      const columns = item.columns.map(
        (name) => view.columns[lineage.columns.findIndex((base) => base?.name === name)],
      );
      return columns.every((column) => column !== undefined)
        ? [{ ...item, columns: columns.map(({ name }) => name) }]
        : [];
    });
  const columns = view.columns.map((column, index): Column => {
    const base = lineage.columns[index];
    if (!base) return column;
    // The table's other limits may be privileges, which a view does not share.
    const alwaysNumbered = base.generated === 'identity' && !base.canInsert && lineage.base.can.insert;
    const writable = base.generated !== 'computed' && !alwaysNumbered;
    return {
      ...column,
      origin: base.name,
      type: base.type,
      nullable: base.nullable,
      default: column.default ?? base.default,
      generated: base.generated,
      canInsert: column.canInsert && writable,
      canUpdate: column.canUpdate && writable,
    };
  });
  const { uniqueKeys, foreignKeys, checks, transactional } = lineage.base;
  return {
    ...view,
    columns,
    uniqueKeys: renamed(uniqueKeys),
    foreignKeys: renamed(foreignKeys),
    checks: renamed(checks),
    transactional,
  };
}
