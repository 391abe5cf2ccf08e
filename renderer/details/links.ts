import type { Field } from '../../common/changes.ts';
import { eventValues, neutralValue, squeezed } from '../../common/handlers/event.ts';
import { fieldNamed, named } from '../../common/names.ts';
import type { Pane } from '../../common/workbook.ts';
import { app } from '../app/state.ts';
import { eventOf } from '../handlers/context.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** The values that a pane's linked parameters have for the master's active row; or why there are none. */
export function linkValues(master: Sheet, links: Pane['links']): Field[] | string {
  const { data, view, title } = master.state;
  const row = master.activePlace?.row;
  if (row === undefined || row === view.blankRow) return `Select a row in ${title}.`;
  const fields: Field[] = [];
  for (const [parameter, source] of links) {
    const column = named(data.columns, source);
    if (column) {
      // Details hang on the key that the database has, not on one that is being edited.
      const isKey = data.description?.key.includes(column.name) && !data.isNew(row);
      const value = isKey ? (data.original(row, column.name) ?? null) : data.value(row, column.name);
      if (value === null && data.isNew(row)) return `Save the new row in ${title} first.`;
      fields.push([parameter, neutralValue({ value, type: column.type })]);
      continue;
    }
    const stated = fieldNamed([...(master.query.parameters ?? []), ...app().names], source);
    const value =
      stated === undefined
        ? Object.entries(eventValues(eventOf(master))).find(([name]) => squeezed(name) === squeezed(source))?.[1]
        : stated;
    if (value !== undefined) fields.push([parameter, value]);
  }
  return fields;
}
