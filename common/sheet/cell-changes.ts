/** The edits that change handlers take one gesture at a time. */
import type { Field, RowChange, WrittenSet } from '../changes.ts';
import { sameMeaning } from '../values/meaning.ts';
import { type Input, isDefault, sameInput, type Value } from '../values/value.ts';
import type { CellEdit, EditStep, Written } from './edit-log.ts';
import type { RowId } from './row-store.ts';
import type { SheetData } from './sheet-data.ts';

/** By row, the columns whose handlers have to run. */
export type Fired = Map<RowId, string[]>;

/** The cells that a gesture has just changed, given the edits that it replaced. A flagged one waits until it is corrected. */
export function firedBy(data: SheetData, replaced: EditStep): Fired {
  const fired: Fired = new Map();
  if (!data.columns.some(({ onChange }) => onChange)) return fired;
  for (const [row, before] of replaced) {
    const edit = data.log.rows.get(row);
    const names = [...(edit?.op === 'update' ? edit.cells : [])]
      .filter(([name, cell]) => data.column(name)?.onChange && !cell.problem && before?.cells.get(name) !== cell)
      .map(([name]) => name);
    if (names.length > 0) fired.set(row, names);
  }
  return fired;
}

/** A handler sees the row's other edits too, although they are not saved yet. */
export function firedChange(data: SheetData, row: RowId, fires: string[]): RowChange {
  const cells = [...(data.log.rows.get(row)?.cells ?? [])].filter(
    ([name, { problem }]) => !problem && data.column(name),
  );
  const read = new Map(data.identity(row));
  for (const [name, { old }] of cells) if (fires.includes(name)) read.set(name, old);
  return { op: 'update', row: [...read], set: cells.map(([name, { value }]): Field<Input> => [name, value]), fires };
}

/** Makes the cells that handlers have saved part of their rows. Returns the values that would take that back. */
export function absorbFired(data: SheetData, fired: Fired, result: WrittenSet | undefined): Written {
  const written: Written = new Map();
  for (const [index, [row, names]] of [...fired].entries()) {
    const cells = new Map(data.log.rows.get(row)?.cells);
    const stored = result?.rows[index];
    const values = new Map(data.stored.map(({ name }): Field => [name, data.original(row, name) ?? null]));
    for (const [at, name] of stored ? (result?.columns ?? []).entries() : []) values.set(name, stored?.[at] ?? null);
    const back = new Map<string, Value>();
    for (const name of names) {
      const [cell, column] = [cells.get(name), data.column(name)];
      if (!cell || !column) continue;
      const value = isDefault(cell.value) ? null : cell.value;
      const now = values.get(name) ?? null;
      // A handler may write the cell without saying so.
      const isSaved =
        column.onChange === 'commit' ||
        (Boolean(stored) && !sameInput(now, cell.old) && sameMeaning(column.type, now, value));
      if (!isSaved) continue;
      if (!stored) values.set(name, value);
      cells.delete(name);
      back.set(name, cell.old);
    }
    const detached = data.detached.get(row);
    if (!detached)
      data.store.patched.set(
        row,
        data.stored.map(({ name }) => values.get(name) ?? null),
      );
    else
      data.detached.set(row, {
        identity: detached.identity.map(([name]) => [name, values.get(name) ?? null]),
        known: values,
      });
    data.log.swap(new Map([[row, cells.size > 0 ? { op: 'update' as const, cells } : null]]));
    if (back.size > 0) written.set(row, back);
  }
  return written;
}

/** The edits that write these values over what the rows hold now. */
export function stepWriting(data: SheetData, written: Written): { step: EditStep; fired: Fired } {
  const step: EditStep = new Map();
  const fired: Fired = new Map();
  for (const [row, values] of written) {
    const edit = data.log.rows.get(row);
    if (edit?.op === 'delete' || data.store.removed.has(row)) continue;
    const cells = new Map<string, CellEdit>(edit?.cells);
    for (const [name, value] of values) cells.set(name, { old: data.original(row, name) ?? null, value });
    step.set(row, { op: 'update', cells });
    fired.set(row, [...values.keys()]);
  }
  return { step, fired };
}
