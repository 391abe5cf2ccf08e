/** Input that a change handler refused. It stays within reach until it is entered anew or dismissed. */
import type { Failure } from '../../common/errors.ts';
import { findRows } from '../../common/sheet/carry.ts';
import type { Fired } from '../../common/sheet/cell-changes.ts';
import { Draft } from '../../common/sheet/draft.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { dataWithEdits, storedEdit } from '../../common/sheet/stored-edits.ts';
import type { StoredEdit } from '../../common/workbook.ts';
import type { Sheet } from './sheet.ts';

export interface Rejection {
  failure: Failure;
  /** Tied to rows by their keys, since a reload may come between. */
  edits: StoredEdit[];
}

export function firedEdits(data: SheetData, fired: Fired): StoredEdit[] {
  return [...fired].map(([row, names]) => {
    const cells = [...(data.log.rows.get(row)?.cells ?? [])].filter(([name]) => names.includes(name));
    return storedEdit(data, row, { op: 'update', cells: new Map(cells) });
  });
}

/** Leaves out the cells that have been entered again since. */
export function outdated(rejections: Rejection[], data: SheetData, fired: Fired): Rejection[] {
  if (rejections.length === 0) return rejections;
  const again = new Map([...fired].map(([row, names]) => [JSON.stringify(data.identity(row)), names]));
  return rejections.flatMap(({ failure, edits }) => {
    const left = edits.flatMap((edit) => {
      const cells = edit.cells.filter(({ column }) => !again.get(JSON.stringify(edit.row))?.includes(column));
      return cells.length > 0 ? { ...edit, cells } : [];
    });
    return left.length > 0 ? { failure, edits: left } : [];
  });
}

/** Puts the input back into its cells, unsaved, without running the handlers. */
export async function editAgain(sheet: Sheet): Promise<void> {
  await sheet.perform('Editing', function* () {
    const { data, rejected } = sheet.state;
    const byRow = new Map<string, StoredEdit>();
    for (const edit of rejected.flatMap(({ edits }) => edits)) {
      const key = JSON.stringify(edit.row);
      byRow.set(key, { ...edit, cells: [...(byRow.get(key)?.cells ?? []), ...edit.cells] });
    }
    const held = dataWithEdits([...byRow.values()]);
    const draft = new Draft(data);
    const found = yield* findRows(held, data, [...held.log.rows.keys()]);
    const isWhole = found.size === held.log.rows.size;
    for (const [old, { cells }] of held.log.rows) {
      const row = found.get(old);
      for (const [name, cell] of cells) {
        const column = data.column(name);
        if (row !== undefined && column) draft.set(row, column, cell);
      }
    }
    draft.commit();
    sheet.set({ unchecked: true, rejected: isWhole ? [] : rejected });
    sheet.edited(draft.step);
    const [[row, edit] = [-1, null]] = draft.step;
    sheet.goTo(row, edit?.cells.keys().next().value);
    if (!isWhole) sheet.host.tell('Some of that input belongs to rows that are not in sight.');
  });
}
