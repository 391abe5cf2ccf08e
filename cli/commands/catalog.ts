import type { ColumnType, Description } from '../../common/catalog.ts';
import type { Database } from '../../main/db/database.ts';
import { findObject } from '../../main/query/find-object.ts';
import { EXIT, Exit } from '../exit.ts';
import { printJson } from '../output.ts';

export interface ObjectOptions {
  param: [name: string, value: string][];
}

export async function list(database: Database, options: { all?: boolean }): Promise<void> {
  const { objects, otherDatabases } = await database.use(database.driver.catalog);
  const shown = objects.filter(({ schema }) => options.all || !otherDatabases.includes(schema ?? ''));
  printJson(shown.map(({ schema, name, type, label }) => ({ schema, name, type, label })));
}

/** A parameter that the object lacks is refused: ignoring it would give more rows than were asked for. */
export async function objectFor(database: Database, name: string, options: ObjectOptions): Promise<Description> {
  const description = await findObject(database, name);
  const unknown = options.param.find(
    ([given]) => !description.parameters.some((parameter) => parameter.name === given),
  );
  if (unknown) throw new Exit(EXIT.usage, `${description.label} has no parameter “${unknown[0]}”.`);
  return description;
}

function listOf(type: ColumnType): { value: string; label: string }[] | null {
  return type.members?.map((member) => ({ value: member, label: member })) ?? null;
}

export async function describe(database: Database, name: string, options: ObjectOptions): Promise<void> {
  const description = await objectFor(database, name, options);
  const { can, readOnlyReason, target, key } = description;
  const given = new Map(options.param);
  printJson({
    name: description.name,
    label: description.label,
    columns: description.columns.map((column) => ({
      name: column.name,
      label: column.label,
      type: column.type.name,
      nullable: column.nullable,
      readOnly: !column.canUpdate && !column.canInsert,
      key: key.includes(column.name),
      list: listOf(column.type),
      default: column.default,
      generated: column.generated,
      comment: column.comment,
    })),
    parameters: description.parameters.map(({ name: parameter, type }) => ({
      name: parameter,
      label: parameter,
      type: type.name,
      value: given.get(parameter) ?? null,
      list: listOf(type),
    })),
    save: {
      mode: readOnlyReason === null ? 'table' : 'none',
      target: readOnlyReason === null ? target : null,
      ...can,
      reason: readOnlyReason,
    },
    actions: [],
    contextMenu: [],
    warnings: description.warnings,
    comment: description.comment,
    foreignKeys: description.foreignKeys,
  });
}
