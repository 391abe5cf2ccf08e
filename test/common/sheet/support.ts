import type { Column, ColumnKind } from '../../../common/catalog.ts';
import { packRows } from '../../../common/chunk.ts';
import type { Description } from '../../../common/description.ts';
import { finish } from '../../../common/job.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import { Draft, typedEntry } from '../../../common/sheet/draft.ts';
import { type Gesture, setCells } from '../../../common/sheet/gestures.ts';
import type { Grid } from '../../../common/sheet/grid.ts';
import type { Range } from '../../../common/sheet/selection.ts';
import { SheetData } from '../../../common/sheet/sheet-data.ts';
import { View } from '../../../common/sheet/view.ts';
import type { Value } from '../../../common/values/value.ts';
import { columnOf } from '../support.ts';

export function named(name: string, kind: ColumnKind, more: Partial<Column> = {}): Column {
  return columnOf(kind, {}, { name, label: name, ...more });
}

export function tableOf(columns: Column[], more: Partial<Description> = {}): Description {
  return {
    ...{ name: 't', label: 't', type: 'table', comment: null, target: { schema: null, name: 't' }, columns },
    ...{ parameters: [], key: [], uniqueKeys: [], foreignKeys: [], checks: [], warnings: [] },
    ...{ can: { insert: true, update: true, delete: true }, readOnlyReason: null, transactional: true },
    ...more,
  };
}

export function dataOf(description: Description, rows: Value[][], chunkRows = 3): SheetData {
  const data = new SheetData(description);
  for (let start = 0; start < rows.length; start += chunkRows)
    data.store.append(packRows(rows.slice(start, start + chunkRows), description.columns.length));
  return data;
}

export function gridOf(data: SheetData, tag = 'en-US'): Grid {
  return { data, view: new View(data, data.store.loadedCount, true), columns: data.columns, locale: localeOf(tag) };
}

export function range(top: number, left: number, bottom = top, right = left): Range {
  return { top, left, bottom, right };
}

export function apply(data: SheetData, gesture: Gesture, tag?: string) {
  const draft = new Draft(data);
  const outcome = finish(gesture(gridOf(data, tag), draft));
  draft.commit();
  return { ...outcome, skipped: [...draft.skipped.keys()] };
}

export function type(data: SheetData, row: number, column: number, text: string) {
  return apply(
    data,
    setCells([range(row, column)], (target, { locale }) => typedEntry(target, text, locale)),
  );
}

export function shown(data: SheetData) {
  const { view } = gridOf(data);
  return Array.from({ length: view.count }, (_, index) =>
    data.columns.map(({ name }) => data.current(view.rowAt(index) ?? -1, name)),
  );
}

export const PEOPLE = tableOf(
  [named('id', 'integer', { generated: 'identity', nullable: false }), named('name', 'text'), named('n', 'decimal')],
  { key: ['id'] },
);

export function people(): SheetData {
  return dataOf(PEOPLE, [
    ['1', 'Ann', '10'],
    ['2', 'Bob', '20'],
    ['3', '', null],
    ['4', null, '0.5'],
  ]);
}
