/** Adding, changing and removing calculated columns. They are part of the layout. */
import { calculatorOf } from '../../common/calc/attached.ts';
import { spotOf } from '../../common/calc/entry.ts';
import { shownAt, writtenAt } from '../../common/calc/written.ts';
import type { Column } from '../../common/catalog.ts';
import { named } from '../../common/names.ts';
import type { Criteria } from '../../common/query.ts';
import type { Place } from '../../common/sheet/grid.ts';
import type { Layout } from '../../common/workbook.ts';
import { setCriteria } from '../sheet/criteria.ts';
import { entriesOf, setLayout } from '../sheet/layout.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { renamedIn, renewReaders } from './readers.ts';

type Entry = Layout['columns'][number];

export function freeColumnName({ state }: Sheet, wanted: string): string {
  let name = wanted;
  for (let number = 2; named(state.data.columns, name); number++) name = `${wanted} ${number}`;
  return name;
}

/** What the user has written themselves needs no further consent to reach a feed. */
export function approveFeedsAt(sheet: Sheet, { row, column }: Place): void {
  const topics = calculatorOf(sheet.state.data)?.topicsAt(row, column) ?? [];
  for (const feed of new Set(topics.map(({ request }) => request.feed)))
    sheet.host.api('feeds.approve', { connection: sheet.connection, feed }).catch(() => {});
}

function show(sheet: Sheet, columns: Entry[], name: string): void {
  setLayout(sheet, { columns });
  const [row, column] = [sheet.activePlace?.row, sheet.state.data.column(name)];
  if (row === undefined || !column) return;
  sheet.goTo(row, name);
  approveFeedsAt(sheet, { row, column });
}

/** `text` is written for the active row. The column goes last. */
export function addCalculatedColumn(sheet: Sheet, name: string, text: string, format?: string): void {
  const formula = writtenAt(text, spotOf(sheet.grid, sheet.activePlace?.row ?? 0));
  show(sheet, [...entriesOf(sheet), { name, formula, format }], name);
  renewReaders(sheet, name);
}

function without({ sort, filters }: Criteria, name: string): Partial<Criteria> | null {
  const isOther = ({ column }: { column: string }): boolean => column !== name;
  return [...sort, ...filters].every(isOther) ? null : { sort: sort.filter(isOther), filters: filters.filter(isOther) };
}

/** `text` is as an editor showed it in `row`. Other calculated columns follow a new name. */
export function changeCalculatedColumn(sheet: Sheet, { row, column }: Place, name: string, text: string): void {
  const spot = spotOf(sheet.grid, row);
  const formula = writtenAt(text, { ...spot, row: column.formula ? shownAt(column.formula, spot).row : spot.row });
  const columns = entriesOf(sheet)
    .map((entry) => (entry.name === column.name ? { ...entry, name, formula } : entry))
    .map((entry) => (entry.formula ? { ...entry, formula: renamedIn(entry.formula, column.name, name) } : entry));
  const criteria = name === column.name ? null : without(sheet.state.layout.criteria, column.name);
  show(sheet, columns, name);
  renewReaders(sheet, column.name, name);
  if (criteria) void setCriteria(sheet, criteria);
}

export function removeCalculatedColumn(sheet: Sheet, column: Column): void {
  const { layout, columns } = sheet.state;
  const criteria = without(layout.criteria, column.name);
  setLayout(sheet, {
    columns: entriesOf(sheet).filter(({ name }) => name !== column.name),
    frozen: layout.frozen - Number(columns.indexOf(column) < layout.frozen),
  });
  renewReaders(sheet, column.name);
  if (criteria) void setCriteria(sheet, criteria);
}
