import { createStore, type StoreApi } from 'zustand/vanilla';
import type { Api } from '../../common/api.ts';
import { noteFormulas, renewFormulas } from '../../common/calc/follow.ts';
import type { World } from '../../common/calc/scope.ts';
import type { Field } from '../../common/changes.ts';
import { hasCode, toFailure } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';
import type { Locale } from '../../common/locale/locale.ts';
import { named } from '../../common/names.ts';
import type { Context, Query } from '../../common/query.ts';
import { Draft } from '../../common/sheet/draft.ts';
import type { EditStep } from '../../common/sheet/edit-log.ts';
import type { Gesture } from '../../common/sheet/gestures.ts';
import { type Grid, type Place, placeOf, visibleColumns } from '../../common/sheet/grid.ts';
import { withLabels } from '../../common/sheet/labels.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import {
  allRanges,
  clampSelection,
  type Range,
  type Selection,
  type Size,
  selectCell,
  selectRange,
} from '../../common/sheet/selection.ts';
import { View } from '../../common/sheet/view.ts';
import type { SheetHead, StoredSheet } from '../../common/workbook.ts';
import type { QuoteBoard } from '../quotes/board.ts';
import { Calculation } from './calculation.ts';
import { afterEdit, rewrite } from './change-handlers.ts';
import { type JobControl, runJob } from './run-job.ts';
import { initialState, type SheetState } from './state.ts';

/** What a sheet needs from the window around it. */
export interface SheetHost {
  api: Api;
  locale(): Locale;
  /** Resolves once the rows' edits, and the sheet's head, are safe on disk. */
  journal(sheet: Sheet, rows: RowId[] | 'all'): Promise<void>;
  tell(message: string): void;
  /** Resolves once new rows have had time to appear. */
  painted?(): Promise<void>;
  /** Calls reach the engine in the order that they were made. */
  keepsOrder?: boolean;
  context?(sheet: Sheet): Context;
  /** Told when the sheet has changed the database. */
  wrote?(sheet: Sheet): void;
  quotes?: Pick<QuoteBoard, 'follow'>;
  user?: World['user'];
}

/** One tab: its state, and the only ways to change its edits. It knows nothing of the page, so it runs in tests. */
export class Sheet {
  readonly id: string;
  /** Names its tab or pane, which outlives it when other parameters take its place. */
  slot: string;
  readonly connection: string;
  readonly host: SheetHost;
  readonly store: StoreApi<SheetState>;
  /** The text in the grid's open editor. It is apart from the state, so that a key press redraws only its mirrors. */
  readonly typed: StoreApi<string | null> = createStore<string | null>(() => null);
  readonly calculation: Calculation = new Calculation(this);
  /** The load in progress, which a newer one replaces. */
  currentLoad: AbortController | null = null;
  readonly #queue: (() => void)[] = [];
  #locked = false;
  /** Open editors, each by the function that makes it finish. */
  readonly #editors = new Set<() => void>();
  #whenQuiet: (() => void)[] = [];

  constructor(stored: StoredSheet, host: SheetHost) {
    this.id = stored.id;
    this.slot = stored.slot ?? stored.id;
    this.connection = stored.connection;
    this.host = host;
    this.store = createStore(() => initialState(stored));
  }

  get state(): SheetState {
    return this.store.getState();
  }

  get grid(): Grid {
    const { data, view, columns } = this.state;
    return { data, view, columns, locale: this.host.locale() };
  }

  get size(): Size {
    return { rows: this.state.view.height, columns: this.state.columns.length };
  }

  get ranges(): Range[] {
    return allRanges(this.state.selection);
  }

  get activePlace(): Place | null {
    return placeOf(this.state, this.state.selection.active);
  }

  get editCount(): number {
    return this.state.data.log.rows.size;
  }

  get head(): SheetHead {
    const { title, source, draft, target, parameters, layout, large, inDoubt, saving } = this.state;
    const { unchecked, parked, hidden, pane, muted } = this.state;
    return {
      ...{ id: this.id, title, connection: this.connection, source, draft, target, parameters, layout, pane, muted },
      slot: this.slot === this.id ? undefined : this.slot,
      large: large || undefined,
      inDoubt: inDoubt || saving || undefined,
      unchecked: unchecked || undefined,
      parked: parked || undefined,
      hidden: hidden || undefined,
    };
  }

  /** What gave the rows in sight, with the values that the engine chose for its parameters. */
  get query(): Query {
    const { source, parameters, bar } = this.state;
    const settled = bar.flatMap(({ name, value }): Field[] => (value === undefined ? [] : [[name, value]]));
    const others = parameters.filter(([name]) => named(bar, name)?.value === undefined);
    return { source, parameters: [...settled, ...others], context: this.host.context?.(this) };
  }

  set(change: Partial<SheetState>): void {
    this.store.setState(change);
  }

  /** Derives the view and columns anew, after the data, the layout or the order of the rows changed. */
  refresh(change: Partial<SheetState> = {}, body = this.state.view.body): void {
    const next = { ...this.state, ...change };
    const { data, layout, selection } = next;
    const view = new View(data, body, !next.loading || this.state.view.blankRow !== null);
    const [old, oldColumns] = [this.state.data, this.state.data.columns];
    const calculator = this.calculation.calculatorOf(data);
    calculator.define(layout);
    const sameColumns = data.columns === oldColumns && layout.columns === this.state.layout.columns;
    const columns = sameColumns ? next.columns : visibleColumns(data.columns, layout);
    calculator.catchUp(view, columns);
    if (old !== data) old.calculator?.dispose();
    this.calculation.tendSoon();
    const size = { rows: view.height, columns: columns.length };
    this.set({ ...change, view, columns, revision: next.revision + 1, selection: clampSelection(selection, size) });
  }

  select(selection: Selection, cell: 'active' | 'extent' | null = 'active'): void {
    const { reveal } = this.state;
    this.set({
      selection: clampSelection(selection, this.size),
      reveal: cell ? { count: reveal.count + 1, cell } : reveal,
    });
  }

  /** False when the row is filtered out. */
  goTo(row: RowId, columnName?: string): boolean {
    const { view, columns, selection } = this.state;
    const index = view.indexOf(row);
    const column = columns.findIndex(({ name }) => name === columnName);
    if (index >= 0) this.select(selectCell({ row: index, column: column < 0 ? selection.active.column : column }));
    return index >= 0;
  }

  /**
   * Runs work that changes the sheet, after all that was asked before it. Keys pressed during a save or a long
   * paste wait here, and so are neither lost nor mixed into it.
   */
  exclusive<Result>(label: string, work: (control: Required<JobControl>) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const run = (): void => {
        this.#locked = true;
        const controller = new AbortController();
        const show = (progress: number | null): void =>
          this.set({ busy: { label, progress, cancel: () => controller.abort() } });
        const slow = setTimeout(show, 150, null);
        work({ signal: controller.signal, onProgress: (fraction) => this.state.busy && show(fraction) })
          .finally(() => {
            clearTimeout(slow);
            if (this.state.busy) this.set({ busy: null });
            this.#locked = false;
            this.#queue.shift()?.();
            this.#wakeIfQuiet();
          })
          .then(resolve, reject);
      };
      if (this.#locked) this.#queue.push(run);
      else run();
    });
  }

  /** Like `exclusive` for a job. A failure is told to the user, and gives undefined. */
  perform<Result>(label: string, job: () => Job<Result>): Promise<Result | undefined> {
    return this.#telling(label, (control) => runJob(job(), control));
  }

  /** Makes one undoable change, to the cells as they are shown now. */
  edit(gesture: Gesture, label = 'Editing', grid = this.grid): Promise<void> {
    return this.#telling(label, async (control) => {
      const replaced = await runJob(this.#applying(gesture, grid), control);
      if (replaced) await afterEdit(this, replaced, control);
    });
  }

  /** Has the formulas read the clock, or the named values, again. */
  recalculate(what: 'clock' | 'names'): Promise<void> {
    return this.#telling('Calculating', async (control) => {
      const { data } = this.state;
      const replaced: EditStep = new Map();
      noteFormulas(data, replaced);
      data.calculator?.touch(what);
      this.#renew(replaced);
      this.refresh();
      await afterEdit(this, replaced, control);
    });
  }

  undo(): Promise<void> {
    return this.#telling('Undoing', (control) => this.#travel('undo', control));
  }

  redo(): Promise<void> {
    return this.#telling('Redoing', (control) => this.#travel('redo', control));
  }

  /** The count of unsaved rows is shown only once the journal has them, so what is counted survives a crash. */
  async journal(rows: RowId[] | 'all'): Promise<void> {
    const unsaved = this.editCount;
    if (unsaved < this.state.unsaved) this.set({ unsaved });
    await this.host.journal(this, rows);
    this.set({ unsaved: Math.min(unsaved, this.editCount) });
  }

  /** Registers an open editor. Until it is released, no reload renumbers the rows under it. */
  hold(finish: () => void = () => {}): () => void {
    this.#editors.add(finish);
    return () => {
      this.#editors.delete(finish);
      queueMicrotask(() => this.#wakeIfQuiet());
    };
  }

  /** Commits whatever is being typed. */
  settle(): void {
    for (const finish of [...this.#editors]) finish();
  }

  /** True while an editor or a waiting change refers to rows by their present numbers. */
  get isInUse(): boolean {
    return this.#editors.size > 0 || this.#queue.length > 0;
  }

  /** True when nothing is being changed, and nothing waits to be. */
  get isQuiet(): boolean {
    return !this.isInUse && !this.#locked;
  }

  quiet(): Promise<void> {
    return new Promise((resolve) => {
      this.#whenQuiet.push(resolve);
      this.#wakeIfQuiet();
    });
  }

  #wakeIfQuiet(): void {
    if (this.isQuiet) for (const wake of this.#whenQuiet.splice(0)) wake();
  }

  async #telling<Result>(
    label: string,
    work: (control: Required<JobControl>) => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await this.exclusive(label, work);
    } catch (error) {
      this.host.tell(hasCode(error, 'cancelled') ? 'Cancelled. Nothing was changed.' : toFailure(error).message);
      return undefined;
    }
  }

  /** Gives the edits that the gesture replaced. */
  *#applying(gesture: Gesture, grid: Grid): Job<EditStep | null> {
    if (grid.data !== this.state.data) {
      this.host.tell('The sheet was reloaded meanwhile, so that change was not made.');
      return null;
    }
    const { draft, outcome } = yield* withLabels(grid.data.columns, function* () {
      const attempt = new Draft(grid.data);
      const result = yield* gesture(grid, attempt);
      attempt.fitDependents();
      return { draft: attempt, outcome: result };
    });
    noteFormulas(grid.data, draft.step);
    const replaced = draft.commit();
    // New rows get their numbers first, since formulas may count them.
    if (grid.data.calculator?.isIdle === false)
      grid.data.calculator.catchUp(new View(grid.data, this.state.view.body, true));
    this.#renew(replaced);
    if (outcome?.select) this.select(selectRange(outcome.select));
    const [skipped] = draft.skipped.keys();
    const passedOver = skipped && (draft.step.size > 0 ? `Some cells were left as they are: ${skipped}` : skipped);
    const message = [outcome?.message, passedOver].filter(Boolean).join(' ');
    if (message) this.host.tell(message);
    return replaced;
  }

  /** Makes what formulas give after a gesture a part of it. */
  #renew(replaced: EditStep): void {
    const { data } = this.state;
    data.log.join(replaced, renewFormulas(data, replaced));
    this.edited(replaced);
  }

  async #travel(way: 'undo' | 'redo', control: Required<JobControl>): Promise<void> {
    const { log } = this.state.data;
    const written = log.written(way);
    const replaced = log[way]();
    if (!replaced) return this.host.tell(`There is nothing to ${way}.`);
    this.edited(replaced);
    const [[row, was] = [0, null]] = replaced;
    const now = log.rows.get(row);
    const names = [...(was?.cells.keys() ?? []), ...(now?.cells.keys() ?? [])];
    this.goTo(
      row,
      written?.get(row)?.keys().next().value ?? names.find((name) => was?.cells.get(name) !== now?.cells.get(name)),
    );
    if (written) await rewrite(this, written, way, control);
  }

  /** Shows and journals the rows whose edits have changed. */
  edited(step: ReadonlyMap<RowId, unknown>): void {
    if (step.size === 0) return;
    const { refusal, inDoubt } = this.state;
    // A row that has been edited since gets the benefit of the doubt.
    const faults = refusal?.faults.filter(({ row }) => !step.has(row)) ?? [];
    this.refresh({
      refusal: faults.length > 0 ? { faults, general: null } : null,
      inDoubt: inDoubt && this.editCount > 0,
    });
    void this.journal([...step.keys()]);
  }
}
