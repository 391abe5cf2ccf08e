/** The window's tabs. */
import { type CatalogObject, sameObject } from '../../common/catalog.ts';
import type { Context } from '../../common/query.ts';
import { EMPTY_LAYOUT } from '../../common/sheet/configured-layout.ts';
import type { StoredSheet } from '../../common/workbook.ts';
import { supplyCredentials } from '../connections/credentials.tsx';
import { api, desktop } from '../host/api.ts';
import { board } from '../quotes/quotes.ts';
import type { SheetCore, SheetHost } from '../sheet/core.ts';
import { type LoadOptions, loadSheet } from '../sheet/loading.ts';
import { Sheet } from '../sheet/sheet.ts';
import { offerParameters, readsOutside } from '../sources/outside.ts';
import { afterFrame } from '../ui/frames.ts';
import { notify } from '../ui/notices.tsx';
import { journalSheet } from '../workbook/journal.ts';
import { tabOf, tabs } from './family.ts';
import { afterWriting } from './freshness.ts';
import { app, connectionOf, currentLanguage, currentLocale, setApp } from './state.ts';

/** A new grid takes two frames to show its rows. A hidden window has no frames, so a timer ends the wait. */
function painted(): Promise<void> {
  return new Promise((resolve) => {
    afterFrame(() => afterFrame(resolve));
    setTimeout(resolve, 250);
  });
}

function context({ state }: SheetCore): Context {
  const { names, workbookPath } = app();
  return {
    language: currentLanguage(),
    names,
    workbook: workbookPath ?? undefined,
    sheet: state.title,
    interactive: true,
    seen: state.data.description?.setup?.outside?.mark,
  };
}

const host: SheetHost = {
  api,
  locale: currentLocale,
  journal: journalSheet,
  tell: notify,
  painted,
  keepsOrder: desktop !== undefined,
  context,
  wrote: afterWriting,
  quotes: board,
  user: () => app().host?.user ?? { name: '', domain: '' },
};

export function makeSheet(stored: StoredSheet): Sheet {
  return new Sheet(stored, host);
}

export type SheetPlan = Pick<StoredSheet, 'connection' | 'title' | 'source'> & Partial<StoredSheet>;

export function newSheet(plan: SheetPlan): Sheet {
  return makeSheet({ id: crypto.randomUUID(), parameters: [], layout: EMPTY_LAYOUT, edits: [], ...plan });
}

/** Adds a sheet to the window, without showing or loading it. */
export function addSheet(plan: SheetPlan): Sheet {
  const sheet = newSheet(plan);
  setApp({ sheets: [...app().sheets, sheet] });
  return sheet;
}

/** Loads the sheet, asking for a password or a host key if that is what stands in the way. */
export async function reload(sheet: Sheet, options?: LoadOptions): Promise<void> {
  sheet.settle();
  for (;;) {
    await loadSheet(sheet, options);
    const { failure } = sheet.state;
    const profile = connectionOf(sheet.connection)?.profile;
    if (failure && readsOutside(sheet)) void offerParameters(sheet);
    if (!failure || !profile || !(await supplyCredentials(profile, failure))) return;
  }
}

/** Sheets load when first looked at. SQL runs unasked only where edits wait for its rows, and then read-only. */
export function ensureLoaded(sheet: Sheet): Promise<void> {
  const { data, loading, failure, source } = sheet.state;
  const wanted = source.kind !== 'sql' || sheet.editCount > 0;
  return wanted && !data.description && !loading && !failure ? reload(sheet) : Promise.resolve();
}

export function activate(sheet: Sheet | null): void {
  if (sheet !== app().active) app().active?.settle();
  const tab = sheet && tabOf(sheet);
  if (tab?.state.hidden) tab.set({ hidden: false });
  if (tab) void ensureLoaded(tab);
  setApp({ active: sheet, current: sheet?.connection ?? app().current });
}

export function openObject(
  connection: string,
  { schema, name, label }: Pick<CatalogObject, 'schema' | 'name' | 'label'>,
): Sheet {
  const open = app().sheets.find(
    ({ connection: own, state: { source, pane, parked } }) =>
      own === connection &&
      !pane &&
      !parked &&
      source.kind === 'object' &&
      !source.exact &&
      sameObject(source, { schema, name }),
  );
  const list = connectionOf(connection)?.list;
  const sheet = open ?? addSheet({ connection, title: label, source: { kind: 'object', schema, name, list } });
  activate(sheet);
  return sheet;
}

/** The title, with a number after it where another sheet has it already. */
export function freeTitle(title: string, numbered = false): string {
  const titles = new Set(app().sheets.map((sheet) => sheet.state.title));
  if (!numbered && !titles.has(title)) return title;
  let number = numbered ? 1 : 2;
  while (titles.has(`${title} ${number}`)) number++;
  return `${title} ${number}`;
}

export function openSqlSheet(connection: string, text = ''): void {
  activate(addSheet({ connection, title: freeTitle('SQL', true), source: { kind: 'sql', sql: '' }, draft: text }));
}

/** Asks nothing: the caller has dealt with any edits. */
export function removeSheets(leaving: Sheet[]): void {
  const { sheets, active } = app();
  const tab = active && tabOf(active);
  const place = tab ? tabs().indexOf(tab) : 0;
  for (const sheet of leaving) {
    sheet.currentLoad?.abort();
    sheet.state.running?.cancel();
  }
  const isLeft = active !== null && leaving.includes(active);
  const staying = tabs().filter((sheet) => !leaving.includes(sheet));
  const next = tab && !leaving.includes(tab) ? tab : (staying[Math.min(place, staying.length - 1)] ?? null);
  setApp({ sheets: sheets.filter((sheet) => !leaving.includes(sheet)), active: isLeft ? next : active });
  if (isLeft) activate(next);
}

export function activateNeighbour(step: 1 | -1): void {
  const { active } = app();
  const all = tabs();
  if (active) activate(all[(all.indexOf(tabOf(active)) + step + all.length) % all.length] ?? null);
}
