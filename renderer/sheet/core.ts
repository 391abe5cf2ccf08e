import { createStore, type StoreApi } from 'zustand/vanilla';
import type { Api } from '../../common/api.ts';
import { calculatorOf } from '../../common/calc/attached.ts';
import type { World } from '../../common/calc/scope.ts';
import type { Field } from '../../common/changes.ts';
import { hasCode, toFailure } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';
import type { Locale } from '../../common/locale/locale.ts';
import { fieldNamed, named } from '../../common/names.ts';
import type { Context, Query } from '../../common/query.ts';
import { type Grid, type Place, placeOf, visibleColumns } from '../../common/sheet/grid.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import {
  allRanges,
  clampSelection,
  type Range,
  type Selection,
  type Size,
  selectCell,
} from '../../common/sheet/selection.ts';
import { View } from '../../common/sheet/view.ts';
import type { SheetHead, StoredSheet } from '../../common/workbook.ts';
import type { QuoteBoard } from '../quotes/board.ts';
import { Calculation } from './calculation.ts';
import { type JobControl, runJob } from './run-job.ts';
import { initialState, type SheetState } from './state.ts';

/** What a sheet needs from the window around it. */
export interface SheetHost {
  api: Api;
  locale: () => Locale;
  /** Resolves once the rows' edits, and the sheet's head, are safe on disk. */
  journal: (sheet: SheetCore, rows: RowId[] | 'all') => Promise<void>;
  tell: (message: string) => void;
  /** Resolves once new rows have had time to appear. */
  painted?: () => Promise<void>;
  /** Calls reach the engine in the order that they were made. */
  keepsOrder?: boolean;
  context?: (sheet: SheetCore) => Context;
  /** Told when the sheet has changed the database. */
  wrote?: (sheet: SheetCore) => void;
  quotes?: Pick<QuoteBoard, 'follow'>;
  user?: World['user'];
}

/** One tab's state, and the queue in which changes to it take turns. Loading and saving need no more. */
export class SheetCore {
  readonly id: string;
  /** Names its tab or pane, which outlives it when other parameters take its place. */
  slot: string;
  readonly connection: string;
  readonly host: SheetHost;
  readonly store: StoreApi<SheetState>;
  /** The text in the grid's open editor. It is apart from the state, so that a key press redraws only its mirrors. */
  readonly typed: StoreApi<string | null> = createStore<string | null>(() => null);
  readonly calculation: Calculation;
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
    this.calculation = new Calculation(this, {
      named: (name) => {
        const own = named(this.state.bar, name);
        return own ? (own.value ?? null) : fieldNamed(host.context?.(this).names ?? [], name);
      },
      user: () => host.user?.() ?? { name: '', domain: '' },
      follow: (request, changed) =>
        host.quotes?.follow(stored.connection, request, changed) ?? { quote: undefined, release() {} },
    });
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
    const calculator = this.calculation.calculatorFor(data);
    calculator.define(layout);
    const sameColumns = data.columns === oldColumns && layout.columns === this.state.layout.columns;
    const columns = sameColumns ? next.columns : visibleColumns(data.columns, layout);
    calculator.catchUp(view, columns);
    if (old !== data) calculatorOf(old)?.dispose();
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
        const show = (progress: number | null, now = label): void =>
          this.set({ busy: { label: now, progress, cancel: () => controller.abort() } });
        const slow = setTimeout(show, 150, null);
        work({ signal: controller.signal, onProgress: (fraction, now) => this.state.busy && show(fraction, now) })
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
    return this.telling(label, (control) => runJob(job(), control));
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

  protected async telling<Result>(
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
