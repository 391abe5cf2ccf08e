/** Getting about by foreign keys, which takes no configuration. */
import { type ForeignKey, sameObject } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import type { Job } from '../../common/job.ts';
import type { Referrer } from '../../common/setup.ts';
import type { Place } from '../../common/sheet/grid.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { activate, addSheet, freeTitle, openObject } from '../app/sheets.ts';
import { connectionOf, currentLanguage } from '../app/state.ts';
import { api } from '../host/api.ts';
import { revealCell } from '../sheet/reveal.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { ACTIVE_GRID, focusSoon } from '../ui/focus.ts';
import { notify } from '../ui/notices.tsx';
import { showPicker } from '../ui/Picker.tsx';
import { paneTitled, placePane } from './panes.ts';

export function referenceAt({ activePlace: place, state }: Sheet): ForeignKey | undefined {
  return state.data.description?.foreignKeys.find(({ columns }) => place && columns.includes(place.column.name));
}

function* findRow(data: SheetData, key: Field[]): Job<RowId | undefined> {
  const isIt = (row: RowId): boolean =>
    data.store.has(row) &&
    key.every(([name, value]) => {
      const type = data.column(name)?.type;
      return type !== undefined && sameMeaning(type, data.original(row, name) ?? null, value);
    });
  for (let row = 0; row < data.store.loadedCount; row++) {
    if (row % 2000 === 0) yield row / data.store.loadedCount;
    if (isIt(row)) return row;
  }
  return data.store.addedRows().find(isIt);
}

function loaded(sheet: Sheet): Promise<void> {
  return new Promise((resolve) => {
    if (!sheet.state.loading) return resolve();
    const stop = sheet.store.subscribe(({ loading }) => {
      if (loading) return;
      stop();
      resolve();
    });
  });
}

export async function goToReferenced(sheet: Sheet, { row, column }: Place): Promise<void> {
  const reference = referenceAt(sheet);
  if (!reference) return;
  const { parent, columns, parentColumns } = reference;
  const key = columns.map((name, index): Field => [parentColumns[index] ?? '', sheet.state.data.value(row, name)]);
  if (key.some(([, value]) => value === null)) return notify(`${column.label} is empty, so it refers to no row.`);
  const label =
    connectionOf(sheet.connection)?.catalog?.objects.find((object) => sameObject(object, parent))?.label ?? parent.name;
  const target = openObject(sheet.connection, { ...parent, label });
  await loaded(target);
  const found = await target.perform('Searching', () => findRow(target.state.data, key));
  if (found !== undefined) await revealCell(target, found, parentColumns[0]);
  // Its parameters may hide the row, or the table may be too large to hold.
  else if (!target.state.failure)
    activate(
      addSheet({
        connection: sheet.connection,
        title: freeTitle(label),
        source: { kind: 'object', ...parent, exact: true },
        parameters: key,
      }),
    );
  focusSoon(ACTIVE_GRID);
}

export async function showRelated(sheet: Sheet): Promise<void> {
  const anchor = sheet.state.data.description?.setup?.anchor;
  if (!anchor) return;
  const shown = new Map(anchor.columns);
  const all = await api('catalog.referrers', {
    connection: sheet.connection,
    object: anchor.table,
    language: currentLanguage(),
  });
  const referrers = all.filter(({ key }) => key.parentColumns.every((name) => shown.has(name)));
  const titleOf = ({ object, label, key }: Referrer): string =>
    referrers.filter((other) => sameObject(other.object, object)).length > 1
      ? `${label} by ${key.columns.join(', ')}`
      : label;
  const open = (referrer: Referrer): void => {
    const { object, key } = referrer;
    const links = key.columns.map((name, index): [string, string] => [
      name,
      shown.get(key.parentColumns[index] ?? '') ?? '',
    ]);
    const plan = {
      title: titleOf(referrer),
      source: { kind: 'object' as const, ...object, exact: true },
      parameters: [],
      links,
    };
    if (!paneTitled(sheet, plan.title))
      placePane(sheet, { ...plan, side: sheet.state.pane?.side === 'bottom' ? 'right' : 'bottom' });
  };
  const [only, another] = referrers;
  if (!only) return notify(`No table refers to the rows of ${sheet.state.title}.`);
  if (!another) return open(only);
  const items = referrers.map((referrer) => ({
    label: titleOf(referrer),
    hint: referrer.key.columns.join(', '),
    run: () => open(referrer),
  }));
  return showPicker({ title: 'Show the related rows of…', items, empty: 'No such table refers to this one.' });
}
