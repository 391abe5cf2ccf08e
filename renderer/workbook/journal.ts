/** Sends every change of the window to the engine's journal, in order. */

import { hasCode, toFailure } from '../../common/errors.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { storedEdit } from '../../common/sheet/stored-edits.ts';
import type { JournalRecord, StoredEdit, Workbook } from '../../common/workbook.ts';
import { app, setApp, useApp } from '../app/state.ts';
import { api } from '../host/api.ts';
import type { SheetCore } from '../sheet/core.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { report } from '../ui/notices.tsx';

const CELLS_PER_RECORD = 5000;

let lease = '';
let tail: Promise<void> = Promise.resolve();
let waiting = 0;
/** After a failed write, the journal may lack anything, so the next write repeats everything. */
let broken = false;
let lastWindow = '';
let lastContent = '';
const watched = new Map<Sheet, () => void>();

export function workbookValues(): Pick<Workbook, 'names' | 'language'> {
  const { names, workbookLanguage } = app();
  return { names: names.length > 0 ? names : undefined, language: workbookLanguage ?? undefined };
}

function windowRecord(): Extract<JournalRecord, { type: 'window' }> {
  const { connections, sheets, active, workbookPath, workbookModified } = app();
  return {
    type: 'window',
    ...workbookValues(),
    connections: connections.map(({ profile }) => profile),
    sheets: sheets.map((sheet) => sheet.head),
    activeSheet: active?.id ?? null,
    path: workbookPath,
    modified: workbookModified,
  };
}

/** What a workbook file would hold, edits aside. */
function contentText(): string {
  const { connections, sheets } = windowRecord();
  return JSON.stringify([
    connections,
    workbookValues(),
    // What a pane shows follows from where its master's cursor is.
    sheets.map(({ target: _target, large: _large, inDoubt: _inDoubt, unchecked: _unchecked, ...sheet }) =>
      sheet.pane ? { ...sheet, parameters: [] } : sheet,
    ),
  ]);
}

/** Call when the window has just come to match its workbook file. */
export function markWorkbookClean(): void {
  lastContent = contentText();
  setApp({ workbookModified: false });
}

/** The records are made lazily, but from the edits as they are now. */
function editRecords(sheet: SheetCore, which: RowId[] | 'all'): Iterable<JournalRecord> {
  const { data } = sheet.state;
  const reset = which === 'all';
  const edits = reset ? [...data.log.rows] : which.map((row) => [row, data.log.rows.get(row)] as const);
  return (function* (): Generator<JournalRecord> {
    let rows: [number, StoredEdit | null][] = [];
    let cells = 0;
    let first = true;
    for (const [row, edit] of edits) {
      if (cells >= CELLS_PER_RECORD) {
        yield { type: 'edits', sheet: sheet.id, reset: reset && first, rows, continues: true };
        [rows, cells, first] = [[], 0, false];
      }
      const stored = edit ? storedEdit(data, row, edit) : null;
      rows.push([row, stored]);
      cells += 2 + (stored ? stored.cells.length + stored.row.length : 0);
    }
    if (reset || rows.length > 0)
      yield { type: 'edits', sheet: sheet.id, reset: reset && first, rows, continues: false };
  })();
}

/** Edits go before the window's record, so that a crash never finds a finished save's edits without its doubt. */
function write(edits: Iterable<JournalRecord>[]): Promise<void> {
  if (lease === '' || app().halted) return Promise.resolve();
  const repeating = broken;
  broken = false;
  const groups = repeating ? app().sheets.map((sheet) => editRecords(sheet, 'all')) : edits;
  const record = windowRecord();
  const text = JSON.stringify(record);
  if (text !== lastWindow || repeating) groups.push([record]);
  lastWindow = text;
  if (groups.length === 0) return tail;
  const send = async (): Promise<void> => {
    try {
      for (const group of groups) for (const next of group) await api('journal.append', { lease, records: [next] });
    } catch (error) {
      if (hasCode(error, 'superseded')) setApp({ halted: toFailure(error) });
      else if (!repeating)
        report({
          ...toFailure(error),
          message: `Unsaved edits would not survive a crash. ${toFailure(error).message}`,
        });
      broken = true;
    } finally {
      waiting--;
    }
  };
  tail = waiting++ === 0 ? send() : tail.then(send);
  return tail;
}

export function journalSheet(sheet: SheetCore, rows: RowId[] | 'all'): Promise<void> {
  const isEdit = rows === 'all' ? sheet.editCount === 0 : rows.length > 0;
  const written = write(rows.length > 0 ? [editRecords(sheet, rows)] : []);
  if (isEdit && !app().workbookModified) setApp({ workbookModified: true });
  return written;
}

export function journalIsBehind(): boolean {
  return waiting > 0 || broken;
}

/** True when the journal holds everything. */
export async function journalSettled(): Promise<boolean> {
  await write([]);
  return !broken;
}

let scheduled = false;

function headChanged(): void {
  if (scheduled) return;
  scheduled = true;
  queueMicrotask(() => {
    const content = contentText();
    if (content !== lastContent) setApp({ workbookModified: true });
    lastContent = content;
    scheduled = false;
    void write([]);
  });
}

const HEAD_FIELDS = [
  'title',
  'source',
  'draft',
  'target',
  'parameters',
  'layout',
  'large',
  'inDoubt',
  'saving',
  'unchecked',
  'parked',
  'hidden',
  'pane',
  'muted',
] as const;

function watchSheets(): void {
  const { sheets } = app();
  for (const [sheet, stop] of watched) {
    if (sheets.includes(sheet)) continue;
    stop();
    watched.delete(sheet);
  }
  const added = sheets.filter((sheet) => !watched.has(sheet));
  for (const sheet of added) {
    const stop = sheet.store.subscribe((state, before) => {
      // A pane that is following its master has no edits yet, and should not wait for the disk.
      const isFollowing = state.pane !== undefined && state.loading !== null;
      const hasFollowed = state.pane !== undefined && before.loading !== null && !isFollowing;
      const isChanged = HEAD_FIELDS.some(
        (field) => state[field] !== before[field] && !(isFollowing && field === 'parameters'),
      );
      if (isChanged || hasFollowed) headChanged();
    });
    watched.set(sheet, stop);
  }
  if (added.length > 0) void write(added.map((sheet) => editRecords(sheet, 'all')));
}

export function startJournal(windowLease: string): void {
  lease = windowLease;
  lastContent = contentText();
  watchSheets();
  useApp.subscribe((state, before) => {
    if (state.sheets !== before.sheets) watchSheets();
    const fields = [
      'sheets',
      'connections',
      'active',
      'names',
      'workbookLanguage',
      'workbookPath',
      'workbookModified',
    ] as const;
    if (fields.some((field) => state[field] !== before[field])) headChanged();
  });
}
