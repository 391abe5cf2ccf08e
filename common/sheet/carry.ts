import type { Field } from '../changes.ts';
import type { Job } from '../job.ts';
import { sameMeaning } from '../values/meaning.ts';
import { isDefault, sameInput, type Value } from '../values/value.ts';
import type { RowEdit } from './edit-log.ts';
import type { RowId } from './row-store.ts';
import type { DetachedRow, SheetData } from './sheet-data.ts';

/** Rows to look for that are identified by the same columns. */
interface Search {
  names: string[];
  wanted: Map<string, { rows: RowId[]; found: RowId[] }>;
}

function textOf(value: Value): string {
  if (typeof value === 'string') return value.startsWith('\0') ? `\0${value}` : value;
  return value === null ? '\0' : `\0${value.hex}.`;
}

function identityText(values: Value[]): string {
  return values.length === 1 ? textOf(values[0] ?? null) : JSON.stringify(values);
}

/**
 * Moves the edits and their history onto a fresh load, finding each row by its identity. An edit whose row is
 * not found stays, on a detached row. Returns the new number of each row that was edited or is in `follow`.
 * `complete` says that the load holds all the source's rows, so that a missing one is known to be gone.
 */
export function* carryEdits(
  from: SheetData,
  to: SheetData,
  complete: boolean,
  follow: RowId[],
): Job<Map<RowId, RowId>> {
  const edited = new Set(from.log.mentionedRows());
  const rows = [...new Set([...edited, ...follow])].filter((row) => !from.isNew(row));
  const moved = yield* findRows(from, to, rows);
  to.nextRow = from.nextRow;
  to.detached.clear();
  to.log.rows.clear();
  for (const [count, row] of rows.entries()) {
    if (count % 500 === 0) yield;
    if (moved.has(row) || !edited.has(row)) continue;
    to.detached.set(to.nextRow, detach(from, row));
    moved.set(row, to.nextRow++);
  }
  let settled = false;
  let count = 0;
  for (const [old, edit] of from.log.rows) {
    if (count++ % 1000 === 0) yield;
    const row = moved.get(old) ?? old;
    const remaining = stillToDo(to, row, edit, complete);
    settled ||= remaining !== edit;
    if (remaining) to.log.rows.set(row, remaining);
  }
  if (settled) to.log.forgetHistory();
  else to.log.inheritHistory(from.log, (row) => moved.get(row) ?? row);
  return moved;
}

function detach(from: SheetData, row: RowId): DetachedRow {
  const known = (): Field[] => from.stored.map(({ name }) => [name, from.original(row, name) ?? null]);
  return from.detached.get(row) ?? { identity: from.identity(row), known: new Map(known()) };
}

/** The part of an edit that the database does not already hold, as it would after a save that was cut off. */
function stillToDo(data: SheetData, row: RowId, edit: RowEdit, complete: boolean): RowEdit | null {
  if (data.detached.has(row)) {
    // Without a key, a row that was only changed is just as impossible to find as one that is gone.
    const isGone = complete && data.description?.type === 'table' && data.description.key.length > 0;
    const byKey =
      data.detached
        .get(row)
        ?.identity.map(([name]) => name)
        .join('\0') === data.description?.key.join('\0');
    return edit.op === 'delete' && isGone && byKey ? null : edit;
  }
  if (edit.op !== 'update') return edit;
  const cells = [...edit.cells].filter(([name, { old, value, problem }]) => {
    const [column, now] = [data.column(name), data.original(row, name)];
    if (!column || now === undefined || problem || isDefault(value) || sameInput(old, now)) return true;
    return !sameMeaning(column.type, now, value);
  });
  if (cells.length === edit.cells.size) return edit;
  return cells.length > 0 ? { op: 'update', cells: new Map(cells) } : null;
}

export function* findRows(from: SheetData, to: SheetData, rows: RowId[]): Job<Map<RowId, RowId>> {
  const searches = new Map<string, Search>();
  for (const [count, row] of rows.entries()) {
    if (count % 1000 === 0) yield;
    const fields = from.identity(row).filter(([name]) => to.indexOf(name) >= 0);
    const names = fields.map(([name]) => name);
    const search: Search = searches.get(names.join('\0')) ?? { names, wanted: new Map() };
    if (names.length > 0) searches.set(names.join('\0'), search);
    const text = identityText(fields.map(([, value]) => value));
    const entry = search.wanted.get(text) ?? { rows: [], found: [] };
    entry.rows.push(row);
    search.wanted.set(text, entry);
  }
  const moved = new Map<RowId, RowId>();
  const taken = new Set<RowId>();
  const { store } = to;
  for (const { names, wanted } of searches.values()) {
    const indexes = names.map((name) => to.indexOf(name));
    for (let row = 0; row < store.loadedCount; row++) {
      if (row % 2000 === 0) yield row / store.loadedCount;
      wanted.get(identityText(indexes.map((index) => store.value(row, index))))?.found.push(row);
    }
    // Rows alike in every column are interchangeable; rows alike in only some are not, and none is guessed.
    const interchangeable = names.length === to.stored.length;
    for (const { rows: seekers, found } of wanted.values()) {
      if (!interchangeable && found.length > 1) continue;
      const free = found.filter((row) => !taken.has(row)).values();
      for (const seeker of seekers) {
        const row = free.next().value;
        if (row === undefined) break;
        moved.set(seeker, row);
        taken.add(row);
      }
    }
  }
  return moved;
}
