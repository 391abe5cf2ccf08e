import { calculatorOf } from '../calc/attached.ts';
import type { Column } from '../catalog.ts';
import type { Locale } from '../locale/locale.ts';
import { type Reading, readInput } from '../locale/read-input.ts';
import { checkInput } from '../values/check.ts';
import { sameMeaning } from '../values/meaning.ts';
import { type Input, isDefault, sameInput } from '../values/value.ts';
import type { CellEdit, EditStep, RowEdit } from './edit-log.ts';
import { labelsOf } from './labels.ts';
import { AMBIGUOUS, listProblem, readListed } from './list-entry.ts';
import type { RowId } from './row-store.ts';
import type { SheetData } from './sheet-data.ts';

export type Entry = Omit<CellEdit, 'old'>;

/** A value that needs no reading, with whatever the column has against it. */
export function entryOf(column: Column, value: Input): Entry {
  return { value, problem: checkInput(column, value) ?? listProblem(column, value) };
}

/** What a person typed or pasted, read in their locale. */
export function typedEntry(column: Column, text: string, locale: Locale): Entry {
  return entryOfReading(
    readListed(column, text, () => readInput(column, text, locale)),
    text,
  );
}

export function entryOfReading(reading: Reading, text: string): Entry {
  return reading.problem && text !== '' ? { ...reading, typed: text } : reading;
}

/** The edits of one gesture, gathered without touching the sheet, so that it can be cancelled part-way. */
export class Draft {
  readonly data: SheetData;
  readonly step: EditStep = new Map();
  /** Why cells were passed over, and how many. */
  readonly skipped = new Map<string, number>();
  /** The cell maps that belong to this draft, and so may still be changed. */
  readonly #own = new Map<RowId, Map<string, CellEdit>>();
  #nextRow: RowId;

  constructor(data: SheetData) {
    this.data = data;
    this.#nextRow = data.nextRow;
  }

  /** Null when the sheet takes no new rows. */
  addRow(row = this.#nextRow): RowId | null {
    const { description } = this.data;
    if (!description?.can.insert) return this.skip(description?.readOnlyReason ?? 'Rows cannot be added here.');
    this.#nextRow = Math.max(this.#nextRow, row + 1);
    const presets = description.columns.flatMap(({ name, preset, canInsert }): [string, CellEdit][] =>
      preset !== undefined && canInsert ? [[name, { old: null, value: preset }]] : [],
    );
    this.step.set(row, { op: 'insert', cells: new Map(presets) });
    return row;
  }

  /** Setting a cell of a row that does not exist yet adds that row. */
  set(row: RowId, column: Column, entry: Entry): void {
    const { data } = this;
    const reason = data.store.removed.has(row) ? 'This row has been deleted.' : data.lockReason(row, column);
    if (reason) return void this.skip(reason);
    const isNew = data.isNew(row);
    if (isNew && !this.#edit(row) && this.addRow(row) === null) return;
    const earlier = this.#edit(row)?.cells.get(column.name);
    const original = data.original(row, column.name);
    if (!isNew && original === undefined && !earlier)
      return void this.skip('This row is not loaded, so its other cells cannot be edited.');
    const unchanged = isNew ? isDefault(entry.value) : original !== undefined && restates(column, original, entry);
    const { value, problem, typed, note, formula } = entry;
    // The same value is still a change where it puts a formula in, or takes one out.
    const hasFormula = formula !== undefined || calculatorOf(data)?.formulas.keptAt(row, column) !== undefined;
    if (unchanged && !hasFormula) return void this.revertCell(row, column.name);
    if (earlier && !formula && !earlier.formula && sameInput(earlier.value, value) && earlier.problem === problem)
      return;
    const old = earlier ? earlier.old : (original ?? null);
    this.#cells(row).set(column.name, { old, value, problem, typed, note, formula });
  }

  revertCell(row: RowId, name: string): void {
    if (!this.#edit(row)?.cells.has(name)) return;
    const cells = this.#cells(row);
    cells.delete(name);
    if (cells.size === 0 && this.#edit(row)?.op === 'update') this.revertRow(row);
  }

  revertRow(row: RowId): void {
    if (!this.#edit(row)) return;
    this.#own.delete(row);
    this.step.set(row, null);
  }

  deleteRow(row: RowId): void {
    const { description, store } = this.data;
    const edit = this.#edit(row);
    if (this.data.isNew(row)) this.revertRow(row);
    else if (!description?.can.delete) this.skip(description?.readOnlyReason ?? 'Rows cannot be deleted here.');
    else if (edit?.op !== 'delete' && !store.removed.has(row))
      this.step.set(row, { op: 'delete', cells: edit?.cells ?? new Map() });
  }

  restoreRow(row: RowId): void {
    const edit = this.#edit(row);
    if (edit?.op === 'delete') this.step.set(row, edit.cells.size > 0 ? { op: 'update', cells: edit.cells } : null);
  }

  skip(reason: string): null {
    this.skipped.set(reason, (this.skipped.get(reason) ?? 0) + 1);
    return null;
  }

  /** A dependent list can judge a cell only once the whole gesture has set its row's parent. */
  fitDependents(): void {
    for (const column of this.data.columns) {
      const parent = this.data.column(column.list?.parent ?? '');
      const labels = column.list?.parent === undefined ? undefined : labelsOf(column);
      if (!parent || !labels) continue;
      const misfit = `is not offered for this ${parent.label}`;
      for (const [row, edit] of this.step) {
        const cell = edit?.op === 'delete' ? undefined : edit?.cells.get(column.name);
        if (!cell || cell.formula || (cell.problem && cell.problem !== AMBIGUOUS && cell.problem !== misfit)) continue;
        const above = edit?.cells.has(parent.name)
          ? edit.cells.get(parent.name)
          : { value: this.data.original(row, parent.name) ?? null };
        const within = !above || isDefault(above.value) ? null : above.value;
        const [key, rival] = cell.problem === AMBIGUOUS ? labels.keysOf(cell.typed ?? '', within) : [cell.value];
        if (key === undefined || key === null || isDefault(key) || rival !== undefined) continue;
        const fits = !column.list?.strict || !labels.knows('keys', key) || labels.offers(key, within);
        this.set(row, column, { value: key, problem: fits ? undefined : misfit });
      }
    }
  }

  /** Returns the edits that it replaced. */
  commit(): EditStep {
    this.data.nextRow = Math.max(this.data.nextRow, this.#nextRow);
    return this.data.log.apply(this.step);
  }

  #edit(row: RowId): RowEdit | null {
    const drafted = this.step.get(row);
    return drafted === undefined ? (this.data.log.rows.get(row) ?? null) : drafted;
  }

  #cells(row: RowId): Map<string, CellEdit> {
    let cells = this.#own.get(row);
    if (!cells) {
      const edit = this.#edit(row);
      cells = new Map(edit?.cells);
      this.#own.set(row, cells);
      this.step.set(row, { op: edit?.op ?? 'update', cells });
    }
    return cells;
  }
}

/** Typing 1.5 over 1.50 changes nothing, unless the column keeps the zeros it is given. */
function restates({ type }: Column, original: Input, { value, problem }: Entry): boolean {
  if (sameInput(original, value)) return true;
  const keepsZeros = type.kind === 'decimal' && type.scale === undefined && type.floatBits === undefined;
  return !problem && !keepsZeros && !isDefault(value) && !isDefault(original) && sameMeaning(type, original, value);
}
