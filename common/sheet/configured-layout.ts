import { NO_CRITERIA } from '../criteria/arrange.ts';
import type { Description } from '../description.ts';
import { named } from '../names.ts';
import type { Layout } from '../workbook.ts';
import { arrangedColumns } from './grid.ts';

export const EMPTY_LAYOUT: Layout = { columns: [], frozen: 0, criteria: NO_CRITERIA, reloadSeconds: 0 };

function withHidden(layout: Layout, { columns }: Description, hidden: Map<string, boolean>): Layout {
  if (hidden.size === 0) return layout;
  const entries = new Map(layout.columns.map((entry) => [entry.name, entry]));
  const calculated = layout.columns.filter(({ name, formula }) => formula && !named(columns, name));
  return {
    ...layout,
    columns: arrangedColumns([...columns, ...calculated], layout).map(({ name }) => {
      const entry = entries.get(name) ?? { name };
      return hidden.has(name) ? { ...entry, hidden: hidden.get(name) || undefined } : entry;
    }),
  };
}

/** The layout that the database gives an object. */
export function configuredLayout(description: Description | null): Layout {
  if (!description) return EMPTY_LAYOUT;
  const hidden = description.columns.flatMap(({ name, hidden: hides }) =>
    hides === undefined ? [] : [[name, hides] as const],
  );
  return withHidden(description.setup?.format.layout ?? EMPTY_LAYOUT, description, new Map(hidden));
}

function textOf({ columns, frozen, criteria: { sort, filters, search } }: Layout): string {
  return JSON.stringify([
    columns.map(({ name, width, hidden, format, total, formula }) => [name, width, hidden, format, total, formula]),
    frozen,
    sort,
    filters,
    search,
  ]);
}

/** A layout that the user has not touched follows the database's. Their own takes only the columns that have come or gone. */
export function layoutAfterLoad(layout: Layout, before: Description | null, now: Description): Layout {
  if (textOf(layout) === textOf(configuredLayout(before))) {
    const configured = configuredLayout(now);
    return textOf(configured) === textOf(layout) ? layout : { ...configured, reloadSeconds: layout.reloadSeconds };
  }
  const earlier = new Map(before?.columns.map(({ name, hidden }) => [name, hidden]));
  const changed = now.columns.filter(
    ({ name, hidden }) =>
      hidden !== undefined &&
      (before ? earlier.get(name) !== hidden : !layout.columns.some((entry) => entry.name === name)),
  );
  return withHidden(layout, now, new Map(changed.map(({ name, hidden }) => [name, hidden === true])));
}
