/** Input that a change handler refused. It stays within reach until it is entered anew or dismissed. */
import type { Failure } from '../../common/errors.ts';
import type { Fired } from '../../common/sheet/cell-changes.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { storedEdit } from '../../common/sheet/stored-edits.ts';
import type { StoredEdit } from '../../common/workbook.ts';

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
