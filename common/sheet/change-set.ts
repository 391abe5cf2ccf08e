import type { ChangeSet, Field, RowChange, WrittenSet } from '../changes.ts';
import type { Job } from '../job.ts';
import { type Input, isDefault } from '../values/value.ts';
import type { RowEdit } from './edit-log.ts';
import type { RowId } from './row-store.ts';
import type { SheetData } from './sheet-data.ts';
import { editedRows } from './stored-edits.ts';

/** Why a row was not saved. */
export interface RowFault {
  row: RowId;
  message: string;
  columns: string[];
  detail?: string;
}

export interface Pending {
  changeSet: ChangeSet;
  /** The row behind each change. */
  rows: RowId[];
  /** Flagged cells, which have to be corrected first. Their rows are not in the change set. */
  faults: RowFault[];
}

function baseName(data: SheetData, name: string): string {
  return data.column(name)?.baseName ?? name;
}

/** The sheet's name for a column of the table that it saves to. */
export function sheetName(data: SheetData, base: string): string | undefined {
  if (data.description?.type !== 'query') return base;
  return data.columns.find((column) => column.baseName === base)?.name;
}

/** Null when the sheet has nowhere to save to. */
export function* pendingChanges(data: SheetData, positionOf?: (row: RowId) => number | undefined): Job<Pending | null> {
  const object = data.description?.target;
  if (!object) return null;
  const pending: Pending = { changeSet: { object, changes: [], anyTwin: true }, rows: [], faults: [] };
  for (const [count, [row, edit]] of editedRows(data).entries()) {
    if (count % 1000 === 0) yield;
    const faults = edit.op === 'delete' ? [] : faultsOf(data, row, edit);
    pending.faults.push(...faults);
    if (faults.length > 0) continue;
    pending.rows.push(row);
    const position = positionOf?.(row);
    pending.changeSet.changes.push(
      position === undefined ? changeOf(data, row, edit) : { ...changeOf(data, row, edit), position },
    );
  }
  return pending;
}

function faultsOf(data: SheetData, row: RowId, edit: RowEdit): RowFault[] {
  const faults: RowFault[] = [];
  for (const [name, { problem }] of edit.cells) {
    const column = data.stored[data.indexOf(name)];
    if (column && !problem) continue;
    const message = column
      ? `${column.label} ${problem}.`
      : `The column ${name} no longer exists. Revert its edit under Pending Changes.`;
    faults.push({ row, message, columns: [name] });
  }
  return faults;
}

function changeOf(data: SheetData, row: RowId, { op, cells }: RowEdit): RowChange {
  // A query's computed columns belong to no table.
  const inTable = ([name]: Field): boolean =>
    data.description?.type !== 'query' || data.column(name)?.baseName !== undefined;
  const read = new Map(data.identity(row).filter(inTable));
  const set: Field<Input>[] = [];
  for (const [name, { old, value }] of op === 'delete' ? [] : cells) {
    if (op === 'update') read.set(name, old);
    set.push([baseName(data, name), value]);
  }
  return { op, row: Array.from(read, ([name, value]) => [baseName(data, name), value]), set };
}

/**
 * Makes saved edits part of the rows. Returns false when the database may hold something else than the sheet
 * now shows, so that it should be reloaded.
 */
export function absorbSaved(data: SheetData, rows: RowId[], written: WrittenSet | null): boolean {
  const { store, log, stored: columns, description } = data;
  const isQuery = description?.type === 'query';
  const positions = columns.map(
    (column) => written?.columns.indexOf((isQuery ? column.baseName : column.name) ?? '') ?? -1,
  );
  let exact = !written?.reload && !positions.includes(-1) && (isQuery || written?.columns.length === columns.length);
  // A cascade within the table changes rows that were not read back.
  const selfLinks = description?.foreignKeys.filter(({ parent }) => parent.name === description.target?.name) ?? [];
  for (const [index, row] of rows.entries()) {
    const edit = log.rows.get(row);
    if (
      selfLinks.some(
        (link) =>
          edit?.op === 'delete' || (edit?.op === 'update' && link.parentColumns.some((name) => edit.cells.has(name))),
      )
    ) {
      exact = false;
    }
    if (edit?.op === 'delete') {
      store.removed.add(row);
    } else {
      const values = written?.rows[index];
      exact &&= Boolean(values);
      const fresh = columns.map(({ name }, column) => {
        const stored = values?.[positions[column] ?? -1];
        const input = stored === undefined ? data.entered(row, name) : stored;
        return input === undefined || isDefault(input) ? null : input;
      });
      store.patched.set(row, fresh);
    }
    log.rows.delete(row);
    data.detached.delete(row);
  }
  log.forgetHistory();
  return exact;
}
