/** The window's tabs. */
import { type CatalogObject, sameObject } from '../../common/catalog.ts';
import type { Source } from '../../common/query.ts';
import type { StoredSheet } from '../../common/workbook.ts';
import { supplyCredentials } from '../connections/credentials.tsx';
import { api } from '../host/api.ts';
import { loadSheet } from '../sheet/loading.ts';
import { Sheet, type SheetHost } from '../sheet/sheet.ts';
import { EMPTY_LAYOUT } from '../sheet/state.ts';
import { afterFrame } from '../ui/frames.ts';
import { notify } from '../ui/notices.tsx';
import { journalSheet } from '../workbook/journal.ts';
import { app, connectionOf, currentLocale, setApp } from './state.ts';

/** A new grid takes two frames to show its rows. A hidden window has no frames, so a timer ends the wait. */
function painted(): Promise<void> {
  return new Promise((resolve) => {
    afterFrame(() => afterFrame(resolve));
    setTimeout(resolve, 250);
  });
}

const host: SheetHost = { api, locale: currentLocale, journal: journalSheet, tell: notify, painted };

export function makeSheet(stored: StoredSheet): Sheet {
  return new Sheet(stored, host);
}

/** Loads the sheet, asking for a password or a host key if that is what stands in the way. */
export async function reload(sheet: Sheet, options?: { mayWrite: boolean }): Promise<void> {
  sheet.settle();
  for (;;) {
    await loadSheet(sheet, options);
    const { failure } = sheet.state;
    const profile = connectionOf(sheet.connection)?.profile;
    if (!failure || !profile || !(await supplyCredentials(profile, failure))) return;
  }
}

/** Sheets load when first looked at. SQL runs unasked only where edits wait for its rows, and then read-only. */
export function ensureLoaded(sheet: Sheet): Promise<void> {
  const { data, loading, failure, source } = sheet.state;
  const wanted = source.kind === 'object' || sheet.editCount > 0;
  return wanted && !data.description && !loading && !failure ? reload(sheet) : Promise.resolve();
}

export function activate(sheet: Sheet | null): void {
  app().active?.settle();
  if (sheet) void ensureLoaded(sheet);
  setApp({ active: sheet, current: sheet?.connection ?? app().current });
}

function addSheet(connection: string, title: string, source: Source, draft?: string): void {
  const sheet = makeSheet({
    id: crypto.randomUUID(),
    title,
    connection,
    source,
    draft,
    parameters: [],
    layout: EMPTY_LAYOUT,
    edits: [],
  });
  setApp({ sheets: [...app().sheets, sheet] });
  activate(sheet);
}

export function openObject(
  connection: string,
  { schema, name, label }: Pick<CatalogObject, 'schema' | 'name' | 'label'>,
): void {
  const open = app().sheets.find(
    ({ connection: own, state: { source } }) =>
      own === connection && source.kind === 'object' && sameObject(source, { schema, name }),
  );
  if (open) activate(open);
  else addSheet(connection, label, { kind: 'object', schema, name });
}

export function openSqlSheet(connection: string, text = ''): void {
  const titles = new Set(app().sheets.map((sheet) => sheet.state.title));
  let number = 1;
  while (titles.has(`SQL ${number}`)) number++;
  addSheet(connection, `SQL ${number}`, { kind: 'sql', sql: '' }, text);
}

/** Asks nothing: the caller has dealt with any edits. */
export function removeSheets(leaving: Sheet[]): void {
  const { sheets, active } = app();
  for (const sheet of leaving) sheet.currentLoad?.abort();
  const staying = sheets.filter((sheet) => !leaving.includes(sheet));
  setApp({ sheets: staying });
  if (active && leaving.includes(active))
    activate(staying[Math.min(sheets.indexOf(active), staying.length - 1)] ?? null);
}

export function activateNeighbour(step: 1 | -1): void {
  const { sheets, active } = app();
  if (active) activate(sheets[(sheets.indexOf(active) + step + sheets.length) % sheets.length] ?? null);
}
