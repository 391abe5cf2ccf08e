import type { Conflict } from '../changes.ts';
import { sameMeaning } from '../values/meaning.ts';
import { type Input, isDefault, type Value } from '../values/value.ts';
import { sheetName } from './change-set.ts';
import type { CellEdit } from './edit-log.ts';
import type { RowId } from './row-store.ts';
import type { SheetData } from './sheet-data.ts';

/** Something to decide: a cell that someone else changed too, or a row that is gone. */
export type Clash =
  | { kind: 'cell'; row: RowId; column: string; original: Value; theirs: Value; mine: Input }
  | { kind: 'gone'; row: RowId };

export type Side = 'mine' | 'theirs';

export function clashesOf(data: SheetData, row: RowId, { theirs, columns }: Conflict): Clash[] {
  if (!theirs) return [{ kind: 'gone', row }];
  const now = new Map(theirs);
  return columns.flatMap((base) => {
    const column = sheetName(data, base) ?? base;
    const cell = data.log.rows.get(row)?.cells.get(column);
    return cell
      ? [{ kind: 'cell', row, column, original: cell.old, theirs: now.get(base) ?? null, mine: cell.value }]
      : [];
  });
}

/** True where both sides want the same, so that there is nothing to ask. */
export function isMoot(data: SheetData, clash: Clash): boolean {
  if (clash.kind === 'gone') {
    // With no key, the row may only have been changed.
    return data.log.rows.get(clash.row)?.op === 'delete' && data.description?.key.length !== 0;
  }
  const column = data.column(clash.column);
  return column !== undefined && !isDefault(clash.mine) && sameMeaning(column.type, clash.mine, clash.theirs);
}

/** Keeping mine makes their value the one to overwrite; for a row that is gone, it adds the row again. */
export function resolveClash(data: SheetData, clash: Clash, side: Side): void {
  const { log, store, stored: columns } = data;
  const { row } = clash;
  const edit = log.rows.get(row);
  if (!edit) return;
  log.forgetHistory();
  if (clash.kind === 'gone') {
    if (side === 'mine' && edit.op === 'update') {
      const cells = columns.flatMap(({ name, canInsert }): [string, CellEdit][] => {
        const value = data.entered(row, name);
        return canInsert && value !== undefined && !isDefault(value) ? [[name, { old: null, value }]] : [];
      });
      log.rows.set(data.nextRow++, { op: 'insert', cells: new Map(cells) });
    }
    log.rows.delete(row);
    store.removed.add(row);
    return;
  }
  const detached = data.detached.get(row);
  if (detached) detached.known.set(clash.column, clash.theirs);
  else
    store.patched.set(
      row,
      columns.map(({ name }, index) => (name === clash.column ? clash.theirs : store.value(row, index))),
    );
  const cells = new Map(edit.cells);
  if (side === 'mine')
    cells.set(clash.column, { old: clash.theirs, value: clash.mine, formula: cells.get(clash.column)?.formula });
  else cells.delete(clash.column);
  if (cells.size > 0) log.rows.set(row, { op: edit.op, cells });
  else log.rows.delete(row);
}
