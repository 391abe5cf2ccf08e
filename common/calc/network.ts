import { type Column, isWritten } from '../catalog.ts';
import { fitResult } from '../formula/cell-values.ts';
import { ErrorValue, Matrix, type ResultKind, type Scalar } from '../formula/result.ts';
import { named } from '../names.ts';
import { labelsOf } from '../sheet/labels.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import { isDefault, valueText } from '../values/value.ts';
import type { CellFormula, CellFormulas } from './cell-formulas.ts';
import { CellSet } from './cell-set.ts';
import { compileFormula } from './compile.ts';
import { Evaluator } from './evaluator.ts';
import { type Cause, Invalidation, LIVE, type Program, type Rules, Shared, Slot, Source } from './graph.ts';
import type { Rows } from './rows.ts';
import type { Scope, World } from './scope.ts';
import { Topics } from './topics.ts';
import { kindOfType } from './traits.ts';

/** A result may have another formula in each row, and they are quick to compile again. */
const MOST_PROGRAMS = 20_000;
const NO_LABEL = new ErrorValue('#BUSY!', 'A label is being looked up');
const ADRIFT = new ErrorValue(
  '#REF!',
  'The live formula reads rows by number, and the rows have other numbers now. Type it again, or a value',
);

export interface Setting {
  data: SheetData;
  formulas: CellFormulas;
  rows: Rows;
  world: World;
  /** The columns in sight, from A on. */
  letters(): readonly Column[];
  /** Told when a quote has outdated results. */
  ticked(): void;
}

/** A sheet's formulas, compiled for one set of columns, with their results. */
export class Network implements Scope, Rules {
  readonly evaluator = new Evaluator();
  readonly invalidation = new Invalidation(this);
  readonly names = new Source();
  readonly clock = new Source();
  readonly labels = new Source();
  readonly topics: Topics;
  readonly rows: Rows;
  readonly world: World;
  readonly slots: Map<string, Slot>;
  /** The typed and kept formulas that a change has reached. */
  readonly reached = new CellSet();
  /** Those whose result, and not the stored value, is what other formulas read just now. */
  readonly following = new CellSet();
  /** Cells that may have to ask for other quotes, whether or not they are in sight. */
  readonly due = new CellSet();
  readonly #setting: Setting;
  readonly #programs = new Map<string, Program>();
  readonly #columns = new Map<Slot, Shared>();
  readonly #compiling = new Set<Slot>();
  readonly #adrift: Program = {
    run: () => {
      // The cell shows its result only while that is live.
      this.evaluator.marks |= LIVE;
      return ADRIFT;
    },
    reads: new Set(),
    kind: 'any',
    from: 'typed',
    shared: [],
    height: 1,
  };

  constructor(setting: Setting) {
    const { data, rows, world, ticked } = setting;
    this.#setting = setting;
    this.rows = rows;
    this.world = world;
    this.topics = new Topics(world.follow, this.evaluator, (topic) => {
      if (topic.isRead) this.invalidation.quoteChanged(topic);
      topic.isRead = false;
      ticked();
    });
    this.slots = new Map(data.columns.map((column) => [column.name, new Slot(column, data.indexOf(column.name))]));
    for (const slot of this.slots.values()) this.kindOf(slot);
  }

  slot(name: string): Slot | undefined {
    const { columns } = this.#setting.data;
    const column = named(columns, name) ?? columns.find(({ label }) => label.toLowerCase() === name.toLowerCase());
    return column && this.slots.get(column.name);
  }

  letterOf({ column }: Slot): number {
    return this.#setting.letters().indexOf(column) + 1;
  }

  kindOf(slot: Slot): ResultKind {
    const { formula, converts, list, type } = slot.column;
    if (!formula) return converts ? 'any' : list?.labelled ? 'text' : kindOfType(type);
    if (!slot.program && !this.#compiling.has(slot)) {
      this.#compiling.add(slot);
      slot.program = this.#compile(slot, { from: 'column', written: formula });
    }
    return slot.program?.kind ?? 'any';
  }

  programAt(slot: Slot, row: RowId): Program | null {
    if (slot.program) return slot.program;
    const formula = this.#setting.formulas.at(row, slot.column);
    if (!formula) return null;
    if (formula.isAdrift) return this.#adrift;
    const { text, at } = formula.written;
    const key = `${slot.index} ${formula.from} ${at ? JSON.stringify(at) : ''}${text}`;
    if (this.#programs.size > MOST_PROGRAMS) this.#programs.clear();
    const program = this.#programs.get(key) ?? this.#compile(slot, formula);
    this.#programs.set(key, program);
    return program;
  }

  readKey(slot: Slot, row: RowId): Scalar {
    const program = this.programAt(slot, row);
    if (!program) return this.#stored(slot, row);
    const result = this.evaluator.cell(slot, row, program);
    if (program.from === 'text' || slot.index < 0) return result;
    if (program.from === 'column') return isWritten(slot.column) ? this.#fitted(slot, result, program) : result;
    const isLive = program.from === 'typed' && slot.cache.marks(row) & LIVE;
    if (isLive || this.following.has(slot, row)) return this.#fitted(slot, result, program);
    const stored = this.#stored(slot, row);
    return stored instanceof ErrorValue && result instanceof ErrorValue ? result : stored;
  }

  read(slot: Slot, row: RowId): Scalar {
    const key = this.readKey(slot, row);
    const labels = slot.column.list?.labelled && !slot.program ? labelsOf(slot.column) : undefined;
    if (!labels || key === null || key instanceof ErrorValue) return key;
    const value = this.#setting.data.entered(row, slot.column.name) ?? null;
    if (isDefault(value)) return null;
    this.evaluator.dependAlike(this.labels);
    return labels.knows('keys', value) ? (labels.labelOf(value) ?? valueText(value)) : NO_LABEL;
  }

  column(slot: Slot): Shared {
    const shared = this.#columns.get(slot) ?? new Shared(() => this.#wholeColumn(slot));
    this.#columns.set(slot, shared);
    return shared;
  }

  mayDrop({ column, cache }: Slot, row: RowId, cause: Cause): boolean {
    if (!column.formula?.once || cause === 'row') return true;
    return cache.get(row) instanceof ErrorValue;
  }

  dropped(slot: Slot, row: RowId, cause: Cause): void {
    if (slot.requests > (cause === 'quote' ? 1 : 0)) this.due.add(slot, row);
    if (slot.program) return;
    const from = this.#setting.formulas.at(row, slot.column)?.from;
    if (from === 'typed' || from === 'kept') this.reached.add(slot, row);
    else if (from === 'text' && cause === 'row') this.due.add(slot, row);
  }

  #compile(home: Slot, { from, written: { text, at } }: CellFormula): Program {
    const columns = at?.columns ?? this.#setting.data.stored.map(({ name }) => name);
    const row = at?.row ?? (from === 'column' ? 1 : null);
    const numbering = from === 'text' ? this.rows.loaded : this.rows.shown;
    return compileFormula(text, this, { home, from, columns, row, numbering });
  }

  #stored({ column, index, scalarOf }: Slot, row: RowId): Scalar {
    const { data } = this.#setting;
    const { log, store } = data;
    if (log.rows.size === 0 && row < store.loadedCount) return scalarOf(store.value(row, index));
    if (log.rows.get(row)?.cells.get(column.name)?.problem)
      return new ErrorValue('#VALUE!', `${column.label} has to be corrected first`);
    const input = data.entered(row, column.name);
    if (input === undefined) return new ErrorValue('#N/A', 'The row is not loaded');
    return isDefault(input) ? null : scalarOf(input);
  }

  #fitted({ column, scalarOf }: Slot, result: Scalar, { kind }: Program): Scalar {
    if (result instanceof ErrorValue) return result;
    const { value, problem } = fitResult(column, result, kind);
    return problem ? new ErrorValue('#VALUE!', `${column.label} ${problem}`) : scalarOf(value);
  }

  #wholeColumn(slot: Slot): Matrix | ErrorValue {
    const { rows, evaluator } = this;
    evaluator.depend(rows.members);
    if (rows.lacking) return rows.lacking;
    evaluator.depend(slot.anyCell);
    const cells: Scalar[] = [];
    rows.each((row) => cells.push(this.read(slot, row)));
    return new Matrix(cells, 1);
  }
}
