/** What number formats and the database's format rules do to a cell. */
import type { Column } from '../../common/catalog.ts';
import type { Style } from '../../common/format/format.ts';
import { type Formatted, formatValue } from '../../common/format/format-value.ts';
import { styleAt } from '../../common/format/style-at.ts';
import type { Locale } from '../../common/locale/locale.ts';
import { named } from '../../common/names.ts';
import type { Place } from '../../common/sheet/grid.ts';
import type { Input } from '../../common/values/value.ts';
import type { Layout } from '../../common/workbook.ts';
import type { SheetState } from '../sheet/state.ts';

const LONGEST_TESTED = 2000;

const entries = new WeakMap<Layout['columns'], Map<string, Layout['columns'][number]>>();

export function layoutEntry({ columns }: Layout, name: string): Layout['columns'][number] | undefined {
  const byName = entries.get(columns) ?? new Map(columns.map((entry) => [entry.name, entry]));
  entries.set(columns, byName);
  return byName.get(name);
}

/** Null where the cell shows its plain text. */
export function formatted(layout: Layout, column: Column, input: Input | undefined, locale: Locale): Formatted | null {
  const code = layoutEntry(layout, column.name)?.format;
  return code && typeof input === 'string' && !column.list?.labelled
    ? formatValue(code, column.shows ?? column.type, input, locale)
    : null;
}

export function ruledStyle({ data }: SheetState, { row, column }: Place, index: number): Style | null {
  const rules = data.description?.setup?.format.rules;
  if (!rules || rules.length === 0) return null;
  const columnOf = (name: string): Column | undefined => data.column(name) ?? named(data.columns, name);
  return styleAt(rules, {
    column: column.name,
    index,
    read(name) {
      const found = columnOf(name);
      return found && data.value(row, found.name, LONGEST_TESTED);
    },
    typeOf: (name) => columnOf(name)?.shows ?? columnOf(name)?.type,
  });
}
