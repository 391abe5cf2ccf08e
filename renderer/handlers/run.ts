import { fileName } from '../../common/address.ts';
import { resultColumn } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { counted } from '../../common/counts.ts';
import { DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import type { HandlerRequest, Query } from '../../common/query.ts';
import type { Handler, PreparedHandler } from '../../common/setup.ts';
import { closeSheets } from '../app/closing.ts';
import { branchOf, liveIn, panesOf } from '../app/family.ts';
import { markStale, sheetsOn } from '../app/freshness.ts';
import { retarget, setParameters } from '../app/retarget.ts';
import { activate, addSheet, freeTitle, reload } from '../app/sheets.ts';
import { connectionOf } from '../app/state.ts';
import { supplyCredentials } from '../connections/credentials.tsx';
import { placePane } from '../details/panes.ts';
import { api } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { withConsent } from '../sources/Consent.tsx';
import { notify, report, withdraw } from '../ui/notices.tsx';
import { captionOf, requestOf } from './context.ts';
import { askInputs, parametersOf } from './inputs.tsx';
import { showMessageBox, showResult } from './Popups.tsx';
import { fetchResult, onlyCell, type Result } from './result.ts';
import { arrangeSheets, writeReport } from './sheet-actions.ts';
import { approve, askWhereToWrite, openLink } from './trust.tsx';

const SLOW_MS = 150;

/** One run of a handler, from finding its inputs to showing what came of it. */
class Run {
  readonly #sheet: Sheet;
  readonly #handler: Handler;
  readonly #title: string;
  readonly #controller: AbortController;
  #request: HandlerRequest;

  constructor(sheet: Sheet, handler: Handler, controller: AbortController) {
    this.#sheet = sheet;
    this.#handler = handler;
    this.#title = captionOf(sheet, handler);
    this.#controller = controller;
    this.#request = requestOf(sheet, handler);
  }

  async start(): Promise<void> {
    const [sheet, handler] = [this.#sheet, this.#handler];
    const { kind, confirm, event } = handler;
    if (kind === 'pdf' || kind === 'report') {
      const path = await askWhereToWrite(kind === 'pdf' ? 'pdf' : 'xlsx', sheet.state.title);
      return path === null
        ? undefined
        : this.#working(() => writeReport(sheet, handler, path, this.#controller.signal));
    }
    if (kind !== 'query' && kind !== 'link' && kind !== 'command') return arrangeSheets(sheet, handler);
    const asks = confirm && event !== 'SelectionChange';
    let prepared = await this.#working(() => this.#prepare({ withLists: asks }));
    if (asks && prepared.inputs.some(({ from }) => from !== 'built-in')) {
      const refresh = async (given: Field[]): Promise<PreparedHandler['inputs']> =>
        (await this.#prepare({ given, withLists: true })).inputs;
      const given = await askInputs({ sheet, title: this.#title, inputs: prepared.inputs, refresh });
      if (!given) return;
      this.#request = { ...this.#request, given };
      prepared = await this.#working(() => this.#prepare({}));
    }
    const { link, command, approved, inputs } = prepared;
    if (link !== undefined) {
      if (event !== 'SelectionChange' || approved || (await approve(sheet.connection, 'link', link))) openLink(link);
    } else if (command === undefined) {
      await this.#query(parametersOf(inputs));
    } else if (approved || (await approve(sheet.connection, 'command', command))) {
      await this.#launch();
    }
  }

  /** An id for the engine, under which Cancel stops the work. */
  #task(): string {
    const task = crypto.randomUUID();
    this.#controller.signal.addEventListener('abort', () => void api('task.cancel', { task }).catch(() => {}));
    return task;
  }

  #prepare(more: Partial<HandlerRequest>): Promise<PreparedHandler> {
    return api('handlers.prepare', {
      task: this.#task(),
      connection: this.#sheet.connection,
      request: { ...this.#request, ...more },
    });
  }

  async #working<T>(work: () => Promise<T>): Promise<T> {
    const sheet = this.#sheet;
    const running = { label: `Running ${this.#title}`, progress: null, cancel: () => this.#controller.abort() };
    const slow = setTimeout(() => sheet.set({ running }), SLOW_MS);
    try {
      const result = await work();
      if (this.#controller.signal.aborted && this.#handler.event === 'SelectionChange')
        throw new DbeditError('cancelled', 'Cancelled.');
      return result;
    } finally {
      clearTimeout(slow);
      if (sheet.state.running === running) sheet.set({ running: null });
    }
  }

  /** A file or a site may want an approval, or a sign-in, first. */
  async #reaching<T>(work: () => Promise<T>): Promise<T> {
    const { connection } = this.#sheet;
    for (;;) {
      try {
        return await withConsent(connection, `“${this.#title}”`, () => this.#working(work));
      } catch (error) {
        const profile = hasCode(error, 'sign-in') && connectionOf(connection)?.profile;
        if (!profile || !(await supplyCredentials(profile, toFailure(error)))) throw error;
      }
    }
  }

  async #launch(): Promise<void> {
    const { connection } = this.#sheet;
    const { status, output } = await this.#working(() =>
      api('handlers.launch', { task: this.#task(), connection, request: this.#request }),
    );
    if (status !== 0)
      throw new DbeditError('invalid', `The command ended with status ${status}.`, { detail: output || undefined });
    const column = resultColumn(this.#title, { name: '', kind: 'text' });
    await this.#present(
      { columns: output.trim() === '' ? [] : [column], rows: [[output]], count: 1, changed: 0, formats: new Map() },
      false,
    );
  }

  async #query(parameters: Field[]): Promise<void> {
    const { connection } = this.#sheet;
    const { target, id } = this.#handler;
    const query: Query = {
      source: { kind: 'handler', owner: this.#request.owner, handler: id },
      parameters,
      context: this.#request.context,
    };
    if (['sheet', 'new', 'self'].includes(target.place)) return this.#intoSheet(query);
    if (target.place !== 'saveas')
      return this.#present(await this.#reaching(() => fetchResult(connection, query, this.#controller.signal)), true);
    const path = await askWhereToWrite('csv', target.name.split(';')[0]?.replace(/^\w+=.*|"/g, '') || this.#title);
    if (path === null) return;
    const count = await this.#reaching(() =>
      api('handlers.saveAs', { task: this.#task(), connection, query, target: target.name, path }),
    );
    notify(`Wrote ${counted(count, 'row')} to ${fileName(path)}.`);
    if (target.reload) await this.#reload([]);
  }

  async #intoSheet({ source, parameters = [] }: Query): Promise<void> {
    const from = liveIn(this.#sheet.slot) ?? this.#sheet;
    const { connection } = from;
    const { place, name, side, reload: reloads } = this.#handler.target;
    const title = place === 'sheet' ? name : this.#title;
    // A sheet that the user opened is not the handler's to replace, whatever its name.
    const existing = sheetsOn(connection).find(
      ({ state }) => state.title === title && !state.pane && !state.parked && state.source.kind === 'handler',
    );
    let sheet: Sheet;
    if (place === 'self') {
      if (!(await closeSheets(panesOf(from)))) return;
      sheet = retarget(from, parameters, { source, title: from.state.title }).live;
    } else if (side) sheet = placePane(from, { title, source, parameters, side, links: [] });
    else if (existing && place === 'sheet') sheet = retarget(existing, parameters, { source, title }).live;
    else sheet = addSheet({ connection, title: place === 'new' ? freeTitle(title) : title, source, parameters });
    const loading = reload(sheet, { mayWrite: true });
    if (!side) activate(sheet);
    await loading;
    if (reloads && place !== 'self') await this.#reload([]);
  }

  async #present(result: Result, maySetParameters: boolean): Promise<void> {
    const { slot, state } = this.#sheet;
    const { target, id, event } = this.#handler;
    const { place } = target;
    const [title, quiet] = [this.#title, event === 'SelectionChange'];
    const settings = result.columns.flatMap(({ name }, index): Field[] => {
      const [parameter, value] = [named(state.bar, name), result.rows[0]?.[index]];
      return maySetParameters && target.reload && parameter && value !== undefined ? [[parameter.name, value]] : [];
    });
    const reloading = target.reload ? this.#reload(settings) : undefined;
    const isSilent =
      place === 'none' || (place === 'default' && target.reload && (settings.length > 0 || onlyCell(result) === null));
    if (result.columns.length === 0 || isSilent) {
      if (!quiet && place !== 'none')
        notify(`${title}: done${result.changed > 0 ? `, ${counted(result.changed, 'row')} changed` : ''}.`);
    } else if (place === 'msgbox') await showMessageBox(title, result, target);
    else if (place === 'taskpane' || (quiet && place === 'default'))
      showResult({ id: resultId(this.#sheet, id), title, target, result, slot });
    else showResult({ id: quiet ? resultId(this.#sheet, id) : crypto.randomUUID(), title, target, result, quiet });
    await reloading;
  }

  async #reload(settings: Field[]): Promise<void> {
    const sheet = liveIn(this.#sheet.slot);
    if (!sheet) return;
    const { data } = sheet.state;
    if (settings.length > 0) await setParameters(sheet, settings);
    if (liveIn(sheet.slot)?.state.data === data) markStale(branchOf(sheet), 'rows');
    sheet.host.wrote?.(sheet);
  }
}

export function resultId({ slot }: Sheet, handler: string): string {
  return `${slot} ${handler}`;
}

/** A failure is reported under the handler's name, and leaves the sheet as it was. */
export async function runHandler(sheet: Sheet, handler: Handler, controller = new AbortController()): Promise<void> {
  sheet.settle();
  // An edit that has just been entered may still be on its way into the row, or through a change handler.
  if (!sheet.isQuiet) await sheet.exclusive('Finishing', () => Promise.resolve());
  withdraw(({ message }) => message.includes(`(${handler.origin})`));
  try {
    await new Run(sheet, handler, controller).start();
  } catch (error) {
    const failure = toFailure(error);
    if (failure.code === 'cancelled' && handler.event !== 'SelectionChange')
      notify(`${captionOf(sheet, handler)} was cancelled.`);
    report(
      failure.message.includes(handler.origin)
        ? failure
        : { ...failure, message: `${handler.name} (${handler.origin}): ${failure.message}` },
    );
  }
}
