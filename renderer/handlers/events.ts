/** The handlers that the grid sets off by itself. */
import { DbeditError } from '../../common/errors.ts';
import { openableLink } from '../../common/handlers/link.ts';
import type { Handler } from '../../common/setup.ts';
import type { Place } from '../../common/sheet/grid.ts';
import { openObject } from '../app/sheets.ts';
import { app } from '../app/state.ts';
import { paneTitled, placePane } from '../details/panes.ts';
import { api } from '../host/api.ts';
import { openQuotePanel } from '../quotes/panels/open.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { report } from '../ui/notices.tsx';
import { eventOf, handlersAt, hasWhatItNeeds, requestOf } from './context.ts';
import { parametersOf } from './inputs.tsx';
import { clearResult } from './Popups.tsx';
import { resultId, runHandler } from './run.ts';
import { objectNamed } from './sheet-actions.ts';
import { openLink } from './trust.tsx';

/** A handler that is not a pane waits for the cursor to rest, since it may write. */
const REST_MS = 120;

export function opensPane({ kind, target }: Handler): boolean {
  return kind === 'query' && (target.place === 'sheet' || target.place === 'new');
}

export function paneTitle({ target, label }: Handler): string {
  return target.place === 'sheet' ? target.name : label;
}

/** The panes that are being opened or have failed to, so that each move does not try again. */
const tried = new WeakMap<Handler, Set<string>>();

export async function openPane(master: Sheet, handler: Handler): Promise<void> {
  const title = paneTitle(handler);
  const { source: shown } = paneTitled(master, title)?.state ?? {};
  const attempts = tried.get(handler) ?? new Set<string>();
  if ((shown?.kind === 'handler' && shown.handler === handler.id) || attempts.has(master.slot)) return;
  tried.set(handler, attempts.add(master.slot));
  const request = requestOf(master, handler);
  // On no row at all, the inputs would not show that they come from one.
  const row = master.state.data.columns.map(({ name }): [string, null] => [name, null]);
  const { inputs } = await api('handlers.prepare', {
    task: crypto.randomUUID(),
    connection: master.connection,
    request: { ...request, event: { row, column: null } },
  });
  attempts.delete(master.slot);
  if (!app().sheets.includes(master)) return;
  const parameters = parametersOf(inputs);
  const links = parameters.flatMap(([name]): [string, string][] =>
    inputs.find((input) => input.name === name)?.from ? [[name, name]] : [],
  );
  const source = { kind: 'handler' as const, owner: request.owner, handler: handler.id };
  placePane(master, { title, source, parameters, side: handler.target.side ?? 'bottom', links }).set({
    waiting: links.length > 0 ? '' : null,
  });
}

const pending = new WeakMap<Sheet, { place: string; controller: AbortController }>();

export function onSelectionChange(sheet: Sheet): void {
  const handlers = handlersAt(sheet, 'SelectionChange').filter(
    ({ id, disabled }) => !disabled && !sheet.state.muted?.includes(id),
  );
  if (handlers.length === 0) return;
  const panes = handlers.filter(opensPane);
  for (const handler of panes) {
    const rival =
      panes.find((other) => paneTitle(other) === paneTitle(handler) && other.column !== null) ??
      panes.find((other) => paneTitle(other) === paneTitle(handler));
    if (rival === handler) openPane(sheet, handler).catch(report);
  }
  const others = handlers.filter((handler) => !opensPane(handler));
  const place = JSON.stringify(sheet.state.selection.active);
  if (others.length === 0 || pending.get(sheet)?.place === place) return;
  pending.get(sheet)?.controller.abort();
  const controller = new AbortController();
  pending.set(sheet, { place, controller });
  for (const { id } of others) clearResult(resultId(sheet, id));
  setTimeout(async () => {
    for (const handler of others) {
      // Not while a cell is being typed in, which running a handler would end.
      if (sheet.isInUse) await sheet.quiet();
      if (!controller.signal.aborted && eventOf(sheet).row.length > 0 && hasWhatItNeeds(sheet, handler))
        await runHandler(sheet, handler, controller);
    }
  }, REST_MS);
}

export function openCellLink(sheet: Sheet, { row, column }: Place): void {
  const value = sheet.state.data.value(row, column.name);
  if (typeof value !== 'string') return;
  const object = objectNamed(sheet.connection, value.trim());
  if (object) openObject(sheet.connection, object);
  else if (openableLink(value.trim())) openLink(value.trim());
  else
    throw new DbeditError(
      'not-found',
      `“${value.slice(0, 80)}” is neither an http, https or mailto link nor an object of this database.`,
    );
}

/** True when the double click was a handler's, a link's or a quote's, and so does not open the editor. */
export function onDoubleClick(sheet: Sheet): boolean {
  const place = sheet.activePlace;
  if (!place || place.row === sheet.state.view.blankRow) return false;
  const handlers = handlersAt(sheet, 'DoubleClick').filter(
    (handler) => !handler.disabled && hasWhatItNeeds(sheet, handler),
  );
  const isLink =
    handlers.length === 0 &&
    place.column.link === true &&
    sheet.state.data.lockReason(place.row, place.column) !== null;
  const run = async (): Promise<void> => {
    if (isLink) openCellLink(sheet, place);
    for (const handler of handlers) await runHandler(sheet, handler);
  };
  run().catch(report);
  return isLink || handlers.length > 0 || openQuotePanel(sheet);
}
