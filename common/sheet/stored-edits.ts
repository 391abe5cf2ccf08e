import type { StoredEdit } from '../workbook.ts';
import type { RowEdit } from './edit-log.ts';
import type { RowId } from './row-store.ts';
import { SheetData } from './sheet-data.ts';

export function storedEdit(data: SheetData, row: RowId, { op, cells }: RowEdit): StoredEdit {
  return {
    op,
    row: data.identity(row),
    cells: Array.from(cells, ([column, { old, value, problem, typed, formula }]) => ({
      column,
      old,
      value,
      problem,
      typed,
      // Other rows will have other numbers by then.
      formula: formula?.order === undefined ? formula : undefined,
    })),
  };
}

export function editedRows(data: SheetData): [RowId, RowEdit][] {
  return [...data.log.rows].sort(([a], [b]) => a - b);
}

/** Holds stored edits as detached rows, for the next load to find in the database. */
export function dataWithEdits(edits: StoredEdit[]): SheetData {
  const data = new SheetData(null);
  for (const { op, row: identity, cells } of edits) {
    const row = data.nextRow++;
    data.log.rows.set(row, { op, cells: new Map(cells.map(({ column, ...cell }) => [column, cell])) });
    if (op === 'insert') continue;
    const known = new Map(identity);
    for (const { column, old } of cells) known.set(column, old);
    data.detached.set(row, { identity, known });
  }
  return data;
}
