import type { Column, Parameter } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { MAX_FOUND_ITEMS } from '../../common/lists.ts';
import type { Handler } from '../../common/setup.ts';
import { valueText } from '../../common/values/value.ts';
import { Database } from '../../main/db/database.ts';
import { describeQuery } from '../../main/resolve/describe.ts';
import { ListTable } from '../../main/resolve/list-lookup.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import type { Opened } from '../../main/resolve/open.ts';
import { resolveQuery } from '../../main/resolve/read.ts';
import { tolerate } from '../../main/resolve/run.ts';
import type { Connection } from '../../main/services/kinds.ts';
import { operationsOf } from '../../main/services/operations.ts';
import { type ObjectOptions, refuseUnknown, serviceQuery, withObject } from '../object.ts';
import { printJson } from '../output.ts';

export async function list(connection: Connection, options: { all?: boolean; lang?: string }): Promise<void> {
  const { objects, otherDatabases } = await operationsOf(connection).catalog(options.lang);
  const shown = objects.filter(
    ({ schema, hidden }) => options.all || (!hidden && !otherDatabases.includes(schema ?? '')),
  );
  printJson(shown.map(({ schema, name, type, label }) => ({ schema, name, type, label })));
}

interface Listed {
  list: { value: string | null; label: string; parent?: string | null }[] | null;
  listParent?: string;
  /** The list has more items than are given. */
  listPartial?: true;
}

async function listOf(lookup: Lookup | undefined, { list, type }: Column | Parameter): Promise<Listed> {
  if (!list) return { list: type.members?.map((member) => ({ value: member, label: member })) ?? null };
  const found = list.lookup && lookup ? await (await ListTable.of(lookup, list.lookup)).find({ search: '' }) : [];
  const items = [...list.items, ...found].map(([key, label, parent]) => ({
    value: valueText(key),
    label,
    parent: parent === undefined ? undefined : valueText(parent),
  }));
  return { list: items, listParent: list.parent, listPartial: found.length >= MAX_FOUND_ITEMS || undefined };
}

function menuOf(handlers: Handler[], event: Handler['event']): object[] {
  return handlers
    .filter((handler) => handler.event === event && handler.kind !== 'separator')
    .map(({ name, label, column, disabled }) => ({ name, label, column: column ?? undefined, disabled }));
}

async function report(description: Description, opened?: Opened): Promise<object> {
  const lookup = opened?.lookup;
  const { can, readOnlyReason, key, setup } = description;
  const saving =
    setup?.saving ?? (readOnlyReason ? { mode: 'none', table: null } : { mode: 'table', table: description.target });
  const columns = [];
  for (const column of description.columns) {
    columns.push({
      name: column.name,
      label: column.label,
      type: column.type.name || (opened?.subject.body.kind === 'relation' ? '' : column.type.kind),
      nullable: column.nullable,
      readOnly: !column.canUpdate && !column.canInsert,
      key: key.includes(column.name),
      ...(await listOf(lookup, column)),
      default: column.default,
      generated: column.generated,
      comment: column.comment,
    });
  }
  const parameters = [];
  for (const parameter of description.parameters) {
    const { name, label, type, value = null } = parameter;
    parameters.push({
      name,
      label,
      type: type.name || type.kind,
      value: valueText(value),
      ...(await listOf(lookup, parameter)),
    });
  }
  return {
    name: description.name,
    label: description.label,
    columns,
    parameters,
    save: { mode: saving.mode, target: saving.table, ...can, reason: readOnlyReason },
    actions: menuOf(setup?.handlers ?? [], 'Actions'),
    contextMenu: menuOf(setup?.handlers ?? [], 'ContextMenu'),
    warnings: [...description.warnings, ...(setup?.warnings ?? []), ...(lookup?.config.warnings ?? [])],
    comment: description.comment,
    foreignKeys: description.foreignKeys,
  };
}

export async function describe(connection: Connection, name: string, options: ObjectOptions): Promise<void> {
  if (!(connection instanceof Database))
    return printJson(await report(await connection.describe(await serviceQuery(connection, name, options))));
  printJson(
    await withObject(connection, name, options, { for: 'sheet' }, async (opened) => {
      refuseUnknown(opened, options.param);
      // A routine that cannot run with these values still has its parameters to show.
      const { description } =
        (await tolerate(opened.warnings, `Running ${opened.subject.object.name}`, () => resolveQuery(opened))) ??
        describeQuery(opened, []);
      return report(description, opened);
    }),
  );
}
