import type { RowsStep } from '../../common/api.ts';
import { calculatorOf } from '../../common/calc/attached.ts';
import { qualifiedName, sameObject } from '../../common/catalog.ts';
import { FIRST_CHUNK_ROWS } from '../../common/chunk.ts';
import { hasCriteria, NO_CRITERIA } from '../../common/criteria/arrange.ts';
import type { Description } from '../../common/description.ts';
import { cancelled, DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';
import { MAX_SHEET_BYTES } from '../../common/limits.ts';
import type { Criteria } from '../../common/query.ts';
import { carryEdits } from '../../common/sheet/carry.ts';
import { layoutAfterLoad } from '../../common/sheet/configured-layout.ts';
import { guessTypes } from '../../common/sheet/guess-types.ts';
import { type AskList, connectLabels } from '../../common/sheet/labels.ts';
import { selectCell } from '../../common/sheet/selection.ts';
import { SheetData } from '../../common/sheet/sheet-data.ts';
import { arrangeWithQuotes } from './calculation.ts';
import type { SheetCore } from './core.ts';
import { runJob } from './run-job.ts';
import type { SheetState } from './state.ts';

/** Rows that take more than this are let go at the start of a reload, so that two such copies are never held. */
const LARGEST_KEPT_BYTES = MAX_SHEET_BYTES * 0.6;
const PROGRESS_MS = 400;

/** The criteria that the window applies; none where the database does. */
export function localCriteria({ layout, large }: SheetState): Criteria {
  return large ? NO_CRITERIA : layout.criteria;
}

/** Applies the sheet's sort and filters. */
export function* arranging(sheet: SheetCore): Job {
  const { data } = sheet.state;
  const body = yield* arrangeWithQuotes(data, localCriteria(sheet.state), sheet.host.locale());
  // An open editor would be left over another row than its own.
  sheet.settle();
  sheet.refresh({}, body);
}

export interface LoadOptions {
  /** The user has just asked to run its SQL or handler. */
  mayWrite?: boolean;
  /** Only its parameters have changed. */
  quick?: boolean;
}

export function askList({ host, connection }: SheetCore): AskList {
  return (lookup, question) => host.api('lists.find', { task: crypto.randomUUID(), connection, lookup, question });
}

/** A query that fails with these values may work with others, so its parameters are still shown. */
async function showBar(sheet: SheetCore): Promise<void> {
  const { source, parameters } = sheet.state;
  const query = { source, parameters, context: sheet.host.context?.(sheet) };
  const bar = await sheet.host.api('query.parameters', { connection: sheet.connection, query }).catch(() => null);
  if (!bar || sheet.state.parameters !== parameters) return;
  connectLabels(bar, askList(sheet));
  sheet.set({ bar });
}

/** Loads the sheet's rows, keeping its edits and position. It replaces a load in progress. */
export async function loadSheet(sheet: SheetCore, options: LoadOptions = {}): Promise<void> {
  sheet.currentLoad?.abort();
  const controller = new AbortController();
  sheet.currentLoad = controller;
  const cancel = (): void => controller.abort();
  sheet.set({ loading: { rows: 0, cancel }, failure: null });
  const load = new Load(sheet, controller.signal, cancel);
  let ending: Partial<SheetState> = {};
  try {
    await load.run(options);
  } catch (error) {
    ending = {
      failure: hasCode(error, 'cancelled') ? null : toFailure(error),
      ...(load.isShown ? { part: 'stopped' } : {}),
    };
  }
  if (ending.part) calculatorOf(sheet.state.data)?.setExtent('part');
  if (sheet.currentLoad !== controller) {
    // The newer load may fail, and leave these rows in sight.
    if (ending.part) sheet.set({ part: ending.part });
    return;
  }
  sheet.currentLoad = null;
  sheet.refresh(
    { ...ending, loading: null },
    load.isShown && typeof sheet.state.view.body === 'number' ? sheet.state.data.store.loadedCount : undefined,
  );
  const { source, bar, failure } = sheet.state;
  if (source.kind !== 'sql' && bar.length === 0 && ['sql', 'value', 'invalid', 'denied'].includes(failure?.code ?? ''))
    await showBar(sheet);
  if (load.mustRepeat) await loadSheet(sheet);
}

class Load {
  /** The rows turned out to be too many to sort and filter here. */
  mustRepeat = false;
  readonly #sheet: SheetCore;
  readonly #signal: AbortSignal;
  readonly #cancel: () => void;
  readonly #task = crypto.randomUUID();
  #shown: SheetData | null = null;

  constructor(sheet: SheetCore, signal: AbortSignal, cancel: () => void) {
    this.#sheet = sheet;
    this.#signal = signal;
    this.#cancel = cancel;
  }

  /** The sheet shows this load's rows while they are still arriving. */
  get isShown(): boolean {
    return this.#shown === this.#sheet.state.data;
  }

  async run({ mayWrite = false, quick }: LoadOptions): Promise<void> {
    const sheet = this.#sheet;
    const { api } = sheet.host;
    const task = this.#task;
    const { source, parameters, layout, large } = sheet.state;
    const criteria = large && hasCriteria(layout.criteria) ? layout.criteria : null;
    const stop = (): void => void api('task.cancel', { task }).catch(() => {});
    this.#signal.addEventListener('abort', stop);
    try {
      const query = { source, parameters, context: sheet.host.context?.(sheet) };
      const opening = api('rows.open', {
        task,
        connection: sheet.connection,
        ...query,
        criteria,
        mayWrite,
        quick,
      });
      // Asking at once saves a round trip. If the opening fails, its failure is the one to show.
      const early = sheet.host.keepsOrder ? api('rows.next', { task }) : undefined;
      early?.catch(() => {});
      const description = await opening;
      if (this.#signal.aborted) throw cancelled();
      this.#checkTarget(description);
      this.#adopt(description, quick);
      const data = new SheetData(description);
      const { partial, changed } = await this.#pull(data, early);
      const part = partial ? 'limit' : null;
      const isLarge = description.setup?.arranges === true && (partial || criteria !== null);
      this.mustRepeat = isLarge && !large && hasCriteria(sheet.state.layout.criteria);
      sheet.calculation.calculatorFor(data).setExtent(isLarge || partial ? 'part' : 'whole');
      const change = { part, changed, large: isLarge } as const;
      if (!this.isShown) return await this.#replaceWith(data, !partial && criteria === null, change);
      sheet.set(change);
      // A sort or a save during the load fixed the order of the rows that had arrived by then.
      // A sort that is still running has not seen the last rows either.
      if (typeof sheet.state.view.body !== 'number' || hasCriteria(localCriteria(sheet.state)))
        await sheet.perform('Sorting', () => arranging(sheet));
    } catch (error) {
      stop();
      throw error;
    }
  }

  /** Takes what the configuration says about the sheet as a whole. */
  #adopt(description: Description, quick: boolean | undefined): void {
    const sheet = this.#sheet;
    const { data, layout, title, source, bar } = sheet.state;
    const { columns, parameters, label, name } = description;
    connectLabels([...columns, ...parameters], askList(sheet), quick ? [...data.columns, ...bar] : []);
    if (source.kind === 'sql') return;
    const isUsualTitle = source.kind === 'object' && (title === name || title === data.description?.label);
    const change = { bar: parameters, title: isUsualTitle ? label : title };
    const adopted = layoutAfterLoad(layout, data.description, description);
    if (adopted === layout) sheet.set(change);
    else sheet.refresh({ ...change, layout: adopted });
  }

  /** The same SQL can come to mean another table, and edits must not follow it there. */
  #checkTarget({ target }: Description): void {
    const before = this.#sheet.state.target;
    if (this.#sheet.editCount === 0 || !before || (target && sameObject(before, target))) return;
    const message = `The unsaved edits belong to ${qualifiedName(before)}, which this sheet no longer reads. Discard them to load it.`;
    throw new DbeditError('invalid', message);
  }

  async #pull(data: SheetData, early?: Promise<RowsStep>): Promise<{ partial: boolean; changed: number }> {
    const sheet = this.#sheet;
    let reported = 0;
    for (let first = true; ; first = false) {
      const step = await ((first && early) || sheet.host.api('rows.next', { task: this.#task }));
      if (this.#signal.aborted) throw cancelled();
      if (step.chunk) data.store.append(step.chunk);
      if (first && step.chunk) guessTypes(data.description?.columns ?? [], step.chunk);
      if (first) await this.#makeRoom(data);
      if (!step.chunk) return step;
      if (performance.now() - reported < PROGRESS_MS && !first) continue;
      reported = performance.now();
      const loading = { rows: data.store.loadedCount, cancel: this.#cancel };
      if (this.isShown && typeof sheet.state.view.body === 'number') sheet.refresh({ loading }, data.store.loadedCount);
      else sheet.set({ loading });
      if (first && this.isShown && step.chunk.rowCount >= FIRST_CHUNK_ROWS) await sheet.host.painted?.();
    }
  }

  /** Shows the new rows at once where there is nothing worth keeping in sight; otherwise they load out of sight. */
  async #makeRoom(data: SheetData): Promise<void> {
    const sheet = this.#sheet;
    const { data: old } = sheet.state;
    if (old.description && old.store.loadedCount > 0 && old.store.bytes < LARGEST_KEPT_BYTES) return;
    if (sheet.editCount > 0 || !sheet.isQuiet || hasCriteria(localCriteria(sheet.state))) {
      // Only the edited rows stay in sight.
      if (old.store.bytes >= LARGEST_KEPT_BYTES || !old.description)
        await this.#replaceWith(new SheetData(data.description), false, { part: 'stopped' });
      return;
    }
    this.#shown = data;
    data.nextRow = old.nextRow;
    sheet.refresh({ data, target: data.description?.target ?? undefined, refusal: null }, data.store.loadedCount);
  }

  /** Swaps in a finished load at a moment when nothing refers to the old rows by number. */
  async #replaceWith(data: SheetData, complete: boolean, change: Partial<SheetState>): Promise<void> {
    const sheet = this.#sheet;
    try {
      for (let replaced = false; !replaced; ) {
        await sheet.quiet();
        if (this.#signal.aborted) throw cancelled();
        replaced = await sheet.exclusive('Loading', ({ onProgress }) =>
          runJob(replacing(sheet, data, complete, change), { signal: this.#signal, onProgress }),
        );
      }
    } catch (error) {
      calculatorOf(data)?.dispose();
      throw error;
    }
  }
}

function* replacing(sheet: SheetCore, data: SheetData, complete: boolean, change: Partial<SheetState>): Job<boolean> {
  const { data: old, selection, view } = sheet.state;
  const active = view.rowAt(selection.active.row);
  const moved = yield* carryEdits(old, data, complete, active === undefined ? [] : [active]);
  const calculator = sheet.calculation.calculatorFor(data);
  calculator.catchUp();
  calculator.define(sheet.state.layout);
  const body = yield* arrangeWithQuotes(data, localCriteria({ ...sheet.state, ...change }), sheet.host.locale());
  if (sheet.isInUse) return false;
  const refusal = sheet.state.refusal && {
    ...sheet.state.refusal,
    faults: sheet.state.refusal.faults
      .map((fault) => ({ ...fault, row: moved.get(fault.row) ?? fault.row }))
      .filter(({ row }) => data.log.rows.has(row)),
  };
  const hasEdits = data.log.rows.size > 0;
  const target = data.description?.target ?? (hasEdits ? sheet.state.target : undefined);
  const stayed = sheet.state.selection === selection;
  sheet.refresh(
    { ...change, data, target, refusal: hasEdits ? refusal : null, inDoubt: hasEdits && sheet.state.inDoubt },
    body,
  );
  const followed = active === undefined ? undefined : moved.get(active);
  const index = followed === undefined ? -1 : sheet.state.view.indexOf(followed);
  if (stayed && index >= 0 && index !== selection.active.row)
    sheet.select(selectCell({ ...selection.active, row: index }), null);
  if (old.log.rows.size > 0) void sheet.journal('all');
  return true;
}
