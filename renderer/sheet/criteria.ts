import type { Criteria, Filter } from '../../common/query.ts';
import { selectCell } from '../../common/sheet/selection.ts';
import { arranging, loadSheet } from './loading.ts';
import { runJob } from './run-job.ts';
import type { Sheet } from './sheet.ts';

/** Sorts and filters: here when the sheet holds all its rows, and otherwise in the database. */
export async function setCriteria(sheet: Sheet, change: Partial<Criteria>): Promise<void> {
  sheet.settle();
  const barred = change.sort?.map(({ column }) => sheet.state.data.column(column)).find((column) => column?.noSort);
  if (barred) return sheet.host.tell(`The database’s configuration does not allow sorting by ${barred.label}.`);
  const computed = [...(change.sort ?? []), ...(change.filters ?? [])]
    .map(({ column }) => sheet.state.data.column(column))
    .find((column) => column?.formula ?? column?.shows);
  if (computed && sheet.state.large)
    return sheet.host.tell(
      `The database sorts and filters these many rows, and does not know the results in ${computed.label}.`,
    );
  const before = sheet.state.layout.criteria;
  const criteria = { ...before, ...change };
  const show = (shown: Criteria): void => sheet.set({ layout: { ...sheet.state.layout, criteria: shown } });
  show(criteria);
  if (!change.sort || change.filters) sheet.select(selectCell({ row: 0, column: sheet.state.selection.active.column }));
  if (sheet.state.large) return loadSheet(sheet);
  await sheet.exclusive(change.sort ? 'Sorting' : 'Filtering', async (control) => {
    // Criteria that were replaced while they waited, as happens while typing a search, are passed over.
    if (sheet.state.layout.criteria !== criteria) return;
    try {
      await runJob(arranging(sheet), control);
    } catch (error) {
      if (!control.signal.aborted) throw error;
      if (sheet.state.layout.criteria === criteria) show(before);
    }
  });
}

/** A click on a header: ascending, descending, unsorted. With `add`, the other sort keys stay. */
export function cycleSort(sheet: Sheet, column: string, add: boolean): Promise<void> {
  const { sort } = sheet.state.layout.criteria;
  const current = sort.find((key) => key.column === column);
  const next = current?.descending ? [] : [{ column, descending: current !== undefined }];
  if (!add) return setCriteria(sheet, { sort: next });
  return setCriteria(sheet, {
    sort: current ? sort.flatMap((key) => (key === current ? next : [key])) : [...sort, ...next],
  });
}

export function setFilter(sheet: Sheet, column: string, filter: Filter | null): Promise<void> {
  const others = sheet.state.layout.criteria.filters.filter((other) => other.column !== column);
  return setCriteria(sheet, { filters: filter ? [...others, filter] : others });
}
