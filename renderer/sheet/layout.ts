import { arrangedColumns } from '../../common/sheet/grid.ts';
import type { Layout } from '../../common/workbook.ts';
import type { Sheet } from './sheet.ts';

type Entry = Layout['columns'][number];

/** An entry for each column, in the order shown. */
export function entriesOf({ state: { data, layout } }: Sheet): Entry[] {
  const known = new Map(layout.columns.map((entry) => [entry.name, entry]));
  return arrangedColumns(data.columns, layout).map(({ name }) => known.get(name) ?? { name });
}

export function setLayout(sheet: Sheet, change: Partial<Layout>): void {
  sheet.settle();
  sheet.refresh({ layout: { ...sheet.state.layout, ...change } });
}

export function setWidths(sheet: Sheet, widths: Map<string, number>): void {
  setLayout(sheet, {
    columns: entriesOf(sheet).map((entry) => ({ ...entry, width: widths.get(entry.name) ?? entry.width })),
  });
}

/** Takes the visible columns' new order. Hidden ones keep their places. */
export function setOrder(sheet: Sheet, names: string[]): void {
  const entries = entriesOf(sheet);
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  const moving = new Set(names);
  const queue = names.values();
  setLayout(sheet, {
    columns: entries.map((entry) => (moving.has(entry.name) && byName.get(queue.next().value ?? '')) || entry),
  });
}

export function setHidden(sheet: Sheet, names: string[], hidden: boolean): void {
  const { columns, layout } = sheet.state;
  if (hidden && columns.every(({ name }) => names.includes(name))) {
    sheet.host.tell('At least one column has to stay visible.');
    return;
  }
  const leaving = hidden ? columns.slice(0, layout.frozen).filter(({ name }) => names.includes(name)).length : 0;
  setLayout(sheet, {
    columns: entriesOf(sheet).map((entry) =>
      names.includes(entry.name) ? { ...entry, hidden: hidden || undefined } : entry,
    ),
    frozen: layout.frozen - leaving,
  });
}

/** Gives columns a number format or a total, or takes it away. */
export function setEntries(sheet: Sheet, changeFor: (name: string) => Pick<Entry, 'format' | 'total'>): void {
  setLayout(sheet, { columns: entriesOf(sheet).map((entry) => ({ ...entry, ...changeFor(entry.name) })) });
}

export function setFrozen(sheet: Sheet, frozen: number): void {
  setLayout(sheet, { frozen });
}

export function setReloadSeconds(sheet: Sheet, reloadSeconds: number): void {
  setLayout(sheet, { reloadSeconds });
}
