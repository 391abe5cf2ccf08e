/** The handlers that work on the window's sheets. */

import { fileName } from '../../common/address.ts';
import { calculatorOf } from '../../common/calc/attached.ts';
import { type CatalogObject, qualifiedName } from '../../common/catalog.ts';
import { DbeditError, fromFailure } from '../../common/errors.ts';
import type { ExportSheet } from '../../common/export.ts';
import { namesIn } from '../../common/handlers/target.ts';
import type { Job } from '../../common/job.ts';
import { sameName } from '../../common/names.ts';
import type { Handler } from '../../common/setup.ts';
import { keptRows } from '../../common/sheet/export-rows.ts';
import { checkGestureSize } from '../../common/sheet/grid.ts';
import { tabOf, tabs } from '../app/family.ts';
import { reloadLists, sheetsOn } from '../app/freshness.ts';
import { activate, addSheet, ensureLoaded, newSheet, reload } from '../app/sheets.ts';
import { app, connectionOf } from '../app/state.ts';
import { wholeSheet } from '../export/write.ts';
import { api } from '../host/api.ts';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { notify } from '../ui/notices.tsx';

/** Quotes and brackets make no difference to a name here. */
function answersTo(text: string, object: Pick<CatalogObject, 'schema' | 'name'>): boolean {
  const bare = text.replace(/["`[\]]/g, '');
  return sameName(bare, object.name) || sameName(bare, qualifiedName(object));
}

export function objectNamed(connection: string, text: string): CatalogObject | undefined {
  const { objects = [], defaultSchema, workbooks = [] } = connectionOf(connection)?.catalog ?? {};
  const listed = workbooks.flatMap(({ sheets }) => sheets).find(({ title }) => sameName(title, text))?.object;
  const alike = objects.filter((object) => answersTo(text, object));
  return (
    alike.find(({ schema }) => schema === defaultSchema) ??
    alike[0] ??
    (listed && objects.find((object) => answersTo(qualifiedName(listed), object)))
  );
}

/** By its title or its object's name. */
function openSheet(connection: string, name: string): Sheet | undefined {
  const live = sheetsOn(connection).filter(({ state }) => !state.parked);
  return (
    live.find(({ state }) => sameName(state.title, name)) ??
    live.find(({ state: { source, pane } }) => !pane && source.kind === 'object' && answersTo(name, source))
  );
}

function sheetNamed(connection: string, name: string, make: typeof addSheet): Sheet {
  const object = objectNamed(connection, name);
  const sheet =
    openSheet(connection, name) ??
    (object &&
      make({ connection, title: object.label, source: { kind: 'object', schema: object.schema, name: object.name } }));
  if (!sheet) throw new DbeditError('not-found', `There is no sheet or object “${name}”.`);
  return sheet;
}

export async function arrangeSheets(from: Sheet, { kind, sheets: names, target }: Handler): Promise<void> {
  const { connection } = from;
  if (kind === 'refresh') {
    const sheets = names.length === 0 ? [from] : names.flatMap((name) => openSheet(connection, name) ?? []);
    // Such sheets are often the sources of lists.
    await Promise.all([
      reloadLists(from, true),
      ...sheets.filter(({ state }) => state.data.description && !state.waiting).map((sheet) => reload(sheet)),
    ]);
    return notify('Reloaded.');
  }
  for (const name of kind === 'select' ? [] : names) {
    const sheet = kind === 'show' ? sheetNamed(connection, name, addSheet) : openSheet(connection, name);
    if (!sheet || sheet.state.pane) continue;
    if (kind === 'hide' && sheet.editCount > 0)
      notify(`${sheet.state.title} has unsaved changes, so it stays in sight.`);
    else if (kind === 'show' || tabs().length > 1) sheet.set({ hidden: kind === 'hide' });
  }
  const [wanted] = namesIn(target.name);
  const { active } = app();
  if (wanted !== undefined) activate(sheetNamed(connection, wanted, addSheet));
  else if (active && tabOf(active).state.hidden) activate(tabs()[0] ?? null);
}

/** The rows and columns in sight. */
function* exported(sheet: Sheet, kind: 'xlsx' | 'pdf'): Job<ExportSheet> {
  const { grid } = sheet;
  const { view, columns } = grid;
  checkGestureSize(view.count * columns.length);
  const rows = keptRows(grid, view.count, (index) => view.rowAt(index));
  return yield* wholeSheet(sheet, { grid, rows, columns, asShown: true }, kind);
}

export async function writeReport(from: Sheet, handler: Handler, path: string, signal: AbortSignal): Promise<void> {
  const kind = handler.kind === 'pdf' ? 'pdf' : 'xlsx';
  const sources =
    handler.sheets.length === 0 ? [from] : handler.sheets.map((name) => sheetNamed(from.connection, name, newSheet));
  const sheets: ExportSheet[] = [];
  for (const sheet of sources) {
    if (!app().sheets.includes(sheet)) signal.addEventListener('abort', () => sheet.currentLoad?.abort());
    await ensureLoaded(sheet);
    const { failure, part, loading, title } = sheet.state;
    if (failure) throw fromFailure(failure);
    if (!signal.aborted && (part || loading))
      throw new DbeditError(
        'invalid',
        `${title} has only a part of its rows. Let it load, or narrow it by its parameters.`,
      );
    sheets.push(
      await runJob(exported(sheet, kind), { signal }).finally(
        () => app().sheets.includes(sheet) || calculatorOf(sheet.state.data)?.dispose(),
      ),
    );
  }
  await api('report.write', { path, kind, sheets });
  notify(`Wrote ${fileName(path)}.`);
}
