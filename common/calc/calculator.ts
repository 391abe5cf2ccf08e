import { type Column, isWritten } from '../catalog.ts';
import { fitResult, resultText } from '../formula/cell-values.ts';
import { ErrorValue, type Scalar } from '../formula/result.ts';
import type { Job } from '../job.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import type { View } from '../sheet/view.ts';
import type { Value } from '../values/value.ts';
import type { Layout } from '../workbook.ts';
import { CellFormulas } from './cell-formulas.ts';
import { ChangeWatch } from './changes.ts';
import { calculatedColumns, type Outcome, settleTypes } from './column-types.ts';
import { LIVE } from './graph.ts';
import { Network } from './network.ts';
import { type Extent, Rows } from './rows.ts';
import type { World } from './scope.ts';
import { type FollowQuote, Topic } from './topics.ts';

/** These are subscribed whether or not they are in sight. Others are once they have been shown. */
export const MOST_EAGER_CELLS = 50_000;
const REQUEST = /RTD\(|\|/i;

/** The formulas of one load of a sheet. It costs nothing until a cell has one. */
export class Calculator {
  readonly formulas: CellFormulas;
  /** Told when a quote has outdated results. */
  onTick: () => void = () => {};
  readonly #data: SheetData;
  readonly #world: World;
  readonly #rows: Rows;
  #state: { network: Network; watch: ChangeWatch } | null = null;
  /** The rows before this one have asked for their quotes. */
  #primed: RowId = 0;
  #isClosed = false;
  #definitions = '[]';
  #letters: readonly Column[] = [];
  /** Every column whose type is still a guess. */
  #unsettled: Column[] | null = null;

  constructor(data: SheetData, world: World) {
    this.#data = data;
    this.#world = world;
    this.#rows = new Rows(data);
    this.formulas = new CellFormulas(data);
  }

  get isIdle(): boolean {
    return this.#state === null;
  }

  get network(): Network {
    this.#state ??= { network: this.#newNetwork(), watch: new ChangeWatch(this.#data) };
    return this.#state.network;
  }

  get topics(): Iterable<Topic> {
    return this.#state?.network.topics.all.values() ?? [];
  }

  /** Gives the sheet the layout's calculated columns. */
  define(layout: Layout): void {
    const defined = layout.columns.filter(({ name, formula }) => formula && this.#data.indexOf(name) < 0);
    const definitions = JSON.stringify(defined.map(({ name, formula }) => [name, formula]));
    if (definitions !== this.#definitions && this.#data.stored.length > 0) {
      this.#forget();
      this.#definitions = definitions;
      this.#unsettled = null;
      this.#data.setCalculated(calculatedColumns(defined));
    }
    this.settleTypes();
  }

  /** True when a column has got another type, which happens once its first results are known. */
  settleTypes(): boolean {
    const before = this.#unsettled ?? this.#data.columns.filter(({ formula, converts }) => formula ?? converts);
    this.#unsettled = settleTypes(this.#data, this, before);
    return this.#unsettled.length < before.length;
  }

  setExtent(extent: Extent): void {
    const rows = this.#rows;
    if (extent === rows.extent) return;
    rows.extent = extent;
    for (const source of [rows.members, rows.order]) this.#state?.network.invalidation.sourceChanged(source);
  }

  /** Takes in all that has changed: the edits, the stored rows, and what is in sight. */
  catchUp(view?: View, letters = this.#letters): void {
    const isRelettered = letters !== this.#letters;
    this.#letters = letters;
    const change = view ? this.#rows.show(view) : 'same';
    if (change === 'renumbered') this.#endPositional();
    if (!this.#state) return;
    const { network, watch } = this.#state;
    watch.catchUp(network);
    if (change !== 'same' || isRelettered) network.invalidation.sourceChanged(this.#rows.order);
  }

  /** Outdates what reads the named values, the labels of lists, or the clock. */
  touch(what: 'names' | 'labels' | 'clock'): void {
    this.#state?.network.invalidation.sourceChanged(this.#state.network[what]);
  }

  /** Null for a cell with no formula. */
  outcome(row: RowId, column: Column): Outcome | null {
    if (!column.formula && !this.formulas.at(row, column)) return null;
    const { network } = this;
    const slot = network.slots.get(column.name);
    const program = slot && network.programAt(slot, row);
    if (!slot || !program) return null;
    const result = network.evaluator.result(slot, row, program);
    return { result, kind: program.kind, marks: slot.cache.marks(row), from: program.from };
  }

  /** For going through all the rows of a column that has a formula. */
  resultsOf(column: Column): (row: RowId) => Scalar {
    const { slots, evaluator } = this.network;
    const slot = slots.get(column.name);
    const program = slot?.program;
    return (row) => (slot && program ? evaluator.result(slot, row, program) : null);
  }

  /** What a formula's cell shows; undefined where that is what was stored or entered. */
  shown(row: RowId, column: Column): Value | undefined {
    const outcome = this.outcome(row, column);
    if (!outcome || outcome.from === 'kept' || (outcome.from === 'typed' && !(outcome.marks & LIVE))) return undefined;
    const { result, kind, from } = outcome;
    if (result instanceof ErrorValue) return result.code;
    return from === 'typed' || isWritten(column) ? fitResult(column, result, kind).value : resultText(result, kind);
  }

  /** The quotes that a cell's own formula reads. */
  topicsAt(row: RowId, column: Column): Topic[] {
    if (!this.outcome(row, column)) return [];
    const { network } = this;
    const slot = network.slots.get(column.name);
    const sources = slot?.readers.get(row)?.sources ?? [];
    const shared = slot?.program?.shared.flatMap((part) => part.sources) ?? [];
    return [...sources, ...shared].filter((source) => source instanceof Topic);
  }

  /** Subscribes the cells that are out of sight, and releases the quotes that no cell reads any more. */
  *keepSubscribed(): Job {
    const data = this.#data;
    const mayAsk = ({ formula, converts }: Column): boolean =>
      formula ? REQUEST.test(formula.text) : converts !== undefined;
    const asking = data.columns.filter(mayAsk);
    const end = Math.min(data.store.loadedCount, Math.floor(MOST_EAGER_CELLS / Math.max(1, asking.length)));
    for (let row = this.#primed; asking.length > 0 && row < end; row = ++this.#primed) {
      if (row % 50 === 0) yield;
      if (this.#isClosed) return;
      for (const column of asking) {
        if (this.#rows.exists(row) && REQUEST.test(this.formulas.at(row, column)?.written.text ?? ''))
          this.outcome(row, column);
      }
    }
    for (const [count, [{ column }, row]] of (this.#state?.network.due.take() ?? []).entries()) {
      if (count % 200 === 199) yield;
      if (this.#isClosed) return;
      if (this.#rows.exists(row)) this.outcome(row, column);
    }
    this.releaseUnread();
  }

  releaseUnread(): void {
    this.#state?.network.topics.release(({ readers }) => readers.size === 0);
  }

  /** For good: the sheet has other rows now, or is gone. */
  dispose(): void {
    this.#isClosed = true;
    this.#forget();
  }

  #newNetwork(): Network {
    // Something may still read a sheet that is gone, and must not subscribe for it.
    const follow: FollowQuote = this.#isClosed ? () => ({ quote: undefined, release() {} }) : this.#world.follow;
    const setting = { data: this.#data, formulas: this.formulas, rows: this.#rows, world: { ...this.#world, follow } };
    return new Network({ ...setting, letters: () => this.#letters, ticked: () => this.onTick() });
  }

  #forget(): void {
    this.#state?.network.topics.release(() => true);
    this.#state = null;
    this.#primed = 0;
  }

  /** Their cells keep the values that they have. */
  #endPositional(): void {
    this.formulas.renumbered();
    const network = this.#state?.network;
    for (const [row, { cells }] of network ? this.#data.log.rows : []) {
      for (const [name, { formula }] of cells) {
        const slot = formula?.order !== undefined || formula?.at ? network?.slots.get(name) : undefined;
        if (slot) network?.invalidation.cellChanged(slot, row);
      }
    }
  }
}
