/** Keeps the values that will be saved in step with the formulas behind them. */

import { type Column, isWritten } from '../catalog.ts';
import { fitResult } from '../formula/cell-values.ts';
import { ErrorValue } from '../formula/result.ts';
import type { CellEdit, EditStep } from '../sheet/edit-log.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import { sameMeaning } from '../values/meaning.ts';
import { isDefault, sameInput, valueText } from '../values/value.ts';
import { calculatorOf } from './attached.ts';
import { type Calculator, MOST_EAGER_CELLS } from './calculator.ts';
import type { Outcome } from './column-types.ts';
import { LIVE, type Slot, STALE } from './graph.ts';
import { keptText } from './kept.ts';
import { readsOtherRows, textAt } from './written.ts';

type Valued = Omit<CellEdit, 'old'>;

/** `edit` follows a gesture. `save` takes the quotes as they are now, and refuses one that is not current. */
type Occasion = 'edit' | 'save';

/** The networks whose typed and kept formulas have all run, and so have their edges. */
const primed = new WeakSet<object>();

function hasTyped(edits: Iterable<[RowId, { cells: ReadonlyMap<string, CellEdit> } | null]>): boolean {
  for (const [, edit] of edits) for (const { formula } of edit?.cells.values() ?? []) if (formula) return true;
  return false;
}

function valuedBy(column: Column, { result, kind, marks }: Outcome, occasion: Occasion, commits: boolean): Valued {
  const isLive = (marks & LIVE) !== 0;
  if (isLive && commits) return { value: null, problem: 'is saved as you type, so it cannot hold a live formula' };
  const { value, problem, note } = fitResult(column, result, kind);
  if (isLive && occasion === 'edit') return { value };
  if (problem) return { value, problem, typed: result instanceof ErrorValue ? result.code : (valueText(value) ?? '') };
  if (marks & STALE)
    return { value, problem: 'rests on a quote that is out of date. Wait for its feed, or type a value' };
  return { value, note: note && `${column.label} ${note}` };
}

class Renewal {
  readonly step: EditStep = new Map();
  readonly #data: SheetData;
  readonly #calculator: Calculator;
  readonly #occasion: Occasion;

  constructor(data: SheetData, calculator: Calculator, occasion: Occasion) {
    this.#data = data;
    this.#calculator = calculator;
    this.#occasion = occasion;
  }

  typed(row: RowId, column: Column): void {
    const outcome = this.#calculator.outcome(row, column);
    const formula = this.#calculator.formulas.at(row, column)?.written;
    if (!outcome || !formula || this.#data.lockReason(row, column) !== null) return;
    const valued = valuedBy(column, outcome, this.#occasion, column.onChange === 'commit');
    // No tick may ever mark a row as edited, and so a live formula from the database gives no edit.
    if (outcome.from === 'kept' && (outcome.marks & LIVE || this.#restates(row, column, valued))) return;
    const needsTie = outcome.marks & LIVE && 'order' in formula && formula.order !== undefined;
    this.#put(row, column, { ...valued, formula: needsTie ? this.#calculator.formulas.tied(formula) : formula });
  }

  /** The cells that nobody types: the results of Formula handlers, and the row's kept formulas. */
  derived(row: RowId): void {
    const data = this.#data;
    const edit = this.#edit(row);
    if (!edit || edit.op === 'delete') return;
    const isDerived = (column: Column | undefined): boolean => Boolean(column?.formula ?? column?.keepsFormulas);
    if (edit.op === 'update' && [...edit.cells.keys()].every((name) => isDerived(data.column(name))))
      return void this.step.set(row, null);
    for (const column of data.stored.filter(isDerived)) {
      if (!(edit.op === 'insert' ? column.canInsert : column.canUpdate)) continue;
      const outcome = column.formula && this.#calculator.outcome(row, column);
      const valued = outcome ? valuedBy(column, outcome, this.#occasion, false) : this.#keeping(row, column);
      this.#put(row, column, valued && !this.#restates(row, column, valued) ? valued : null);
    }
  }

  #keeping(row: RowId, keeper: Column): Valued | null {
    const { formulas } = this.#calculator;
    const before = formulas.keptIn(row);
    if (!before || keeper !== formulas.keeper) return null;
    const kept = new Map(before);
    for (const [name, { formula, value, problem }] of this.#edit(row)?.cells ?? []) {
      const column = this.#data.column(name);
      const isLive = formula && column && (this.#calculator.outcome(row, column)?.marks ?? 0) & LIVE;
      kept.delete(name);
      if (!formula || readsOtherRows(formula) || problem || isLive || column?.dropsFormulas || isDefault(value))
        continue;
      kept.set(name, { formula: textAt(formula, { row: formula.at?.row ?? 1, columns: [] }), value: valueText(value) });
    }
    const text = keptText(kept);
    return text === keptText(before) ? null : fitResult(keeper, text, 'text');
  }

  #restates(row: RowId, { name, type }: Column, { value, problem }: Valued): boolean {
    const original = this.#data.original(row, name);
    return !problem && original !== undefined && !isDefault(value) && sameMeaning(type, original, value);
  }

  #edit(row: RowId): ReturnType<EditStep['get']> {
    return this.step.has(row) ? this.step.get(row) : this.#data.log.rows.get(row);
  }

  #put(row: RowId, { name }: Column, valued: Valued | null): void {
    const edit = this.#edit(row);
    const earlier = edit?.cells.get(name);
    const isSame =
      valued && earlier
        ? sameInput(earlier.value, valued.value) &&
          earlier.formula === valued.formula &&
          earlier.problem === valued.problem &&
          earlier.note === valued.note
        : !valued && !earlier;
    if (isSame) return;
    const cells = new Map(edit?.cells);
    if (!valued) cells.delete(name);
    else cells.set(name, { ...valued, old: earlier ? earlier.old : (this.#data.original(row, name) ?? null) });
    this.step.set(row, { op: edit?.op ?? 'update', cells });
  }
}

/** To be called before a gesture's edits are put in place, so that what they reach can be told afterwards. */
export function noteFormulas(data: SheetData, step: EditStep): void {
  const calculator = calculatorOf(data);
  if (!calculator) return;
  const { keeper } = calculator.formulas;
  const isConcerned = keeper !== undefined || data.stored.some(isWritten) || hasTyped(step);
  if (calculator.isIdle && !isConcerned && (primed.has(calculator) || !hasTyped(data.log.rows)))
    return void primed.add(calculator);
  primed.delete(calculator);
  calculator.catchUp();
  const { network } = calculator;
  const run = (row: RowId): void => {
    for (const column of data.stored) if (!column.formula && !column.converts) calculator.outcome(row, column);
  };
  if (!primed.has(network)) {
    for (const row of data.log.rows.keys()) run(row);
    const count = keeper ? Math.min(data.store.loadedCount, MOST_EAGER_CELLS) : 0;
    for (let row = 0; row < count; row++) if (calculator.formulas.keptIn(row)?.size) run(row);
    if (network.rows.extent !== 'loading') primed.add(network);
  }
  if (keeper) for (const row of step.keys()) run(row);
  for (const [{ column }, row] of network.reached.take()) calculator.outcome(row, column);
}

/** Each part is put in place before the next is worked out. Returns the edits that it replaced. */
function renew(data: SheetData, cells: [Slot, RowId][], rows: Iterable<RowId>, occasion: Occasion): EditStep {
  const calculator = calculatorOf(data) as Calculator;
  const { following, invalidation } = calculator.network;
  for (const [slot, row] of cells) following.add(slot, row);
  // What has read their old values meanwhile has to read them again.
  for (const [slot, row] of cells) invalidation.cellChanged(slot, row);
  const typed = new Renewal(data, calculator, occasion);
  for (const [{ column }, row] of cells) typed.typed(row, column);
  const replaced = data.log.swap(typed.step);
  for (const [slot, row] of following.take()) invalidation.cellChanged(slot, row);
  calculator.catchUp();
  if (!calculator.formulas.keeper && !data.stored.some(isWritten)) return replaced;
  const derived = new Renewal(data, calculator, occasion);
  for (const row of new Set([...rows, ...typed.step.keys()])) derived.derived(row);
  for (const [row, edit] of data.log.swap(derived.step)) if (!replaced.has(row)) replaced.set(row, edit);
  calculator.catchUp();
  return replaced;
}

/** Renews the stored cells whose formulas a gesture has reached. It takes and returns the edits that were replaced. */
export function renewFormulas(data: SheetData, replaced: EditStep): EditStep {
  const { log } = data;
  const calculator = calculatorOf(data);
  if (!calculator) return new Map();
  if (calculator.isIdle && !calculator.formulas.keeper && !data.stored.some(isWritten)) return new Map();
  calculator.catchUp();
  // Reverting must not bring an edit back.
  const wasReverted = ([{ column }, row]: [Slot, RowId]): boolean =>
    !log.rows.get(row)?.cells.has(column.name) &&
    Boolean(replaced.get(row)) &&
    (!log.rows.has(row) || replaced.get(row)?.cells.has(column.name) === true);
  const reached = calculator.network.reached.take();
  const isEmptied = replaced.size > 0 && log.rows.size === 0;
  const cells = isEmptied ? [] : reached.filter((cell) => !wasReverted(cell));
  const renewed = renew(data, cells, replaced.keys(), 'edit');
  for (const [slot, row] of reached) calculator.network.reached.add(slot, row);
  return renewed;
}

/** Gives the edits that rest on quotes the values of this moment. Returns the edits that it replaced. */
export function fixQuotes(data: SheetData): EditStep {
  const { log } = data;
  const calculator = calculatorOf(data);
  if (!calculator || !(data.stored.some(isWritten) || hasTyped(log.rows))) return new Map();
  calculator.catchUp();
  const cells = [...log.rows].flatMap(([row, edit]) =>
    [...edit.cells].flatMap(([name, { formula, problem }]): [Slot, RowId][] => {
      const slot = formula && calculator.network.slots.get(name);
      const outcome = slot && calculator.outcome(row, slot.column);
      // A circle has no marks, and a tick may have closed one.
      const mayDiffer = outcome && (problem || outcome.marks & LIVE || outcome.result instanceof ErrorValue);
      return slot && mayDiffer ? [[slot, row]] : [];
    }),
  );
  return renew(data, cells, [...log.rows.keys()], 'save');
}
