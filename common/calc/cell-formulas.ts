import type { Column } from '../catalog.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import { sameMeaning } from '../values/meaning.ts';
import type { Value } from '../values/value.ts';
import type { WrittenFormula } from '../workbook.ts';
import { type Kept, readKept } from './kept.ts';
import { isFormulaText, readsOtherRows } from './written.ts';

/**
 * `column` is the formula of a whole column, and `text` one that the database gave as text. A `typed` or `kept` one
 * stands behind a stored value: the cell shows and saves that value, and an edit of what it reads renews it.
 */
export interface CellFormula {
  from: 'column' | 'text' | 'typed' | 'kept';
  written: WrittenFormula;
  /** It was tied to an order of the rows that has ended. */
  isAdrift?: boolean;
}

const [ANY_ORDER, PAST_ORDER] = [0, -1];
let lastOrder = ANY_ORDER;
/** The order that each typed formula without one of its own is tied to. */
const ties = new WeakMap<WrittenFormula, number>();

/** Says which formula a cell has. */
export class CellFormulas {
  /** Stands for the present order of the rows. A typed formula that reads other rows ends with it. */
  order = ++lastOrder;
  /** The column that keeps typed formulas in the database. */
  readonly keeper: Column | undefined;
  readonly #data: SheetData;
  #lastKept: { text: Value | undefined; kept: Kept | null } | null = null;

  constructor(data: SheetData) {
    this.#data = data;
    this.keeper = data.stored.find(({ keepsFormulas }) => keepsFormulas);
  }

  renumbered(): void {
    this.order = ++lastOrder;
  }

  /**
   * A live formula has no value of its own to leave behind when its order ends. Without `order` it outlasts a sort,
   * a reload and the journal, and then shows an error in place of saving an old quote or NULL.
   */
  tied({ text, at }: WrittenFormula): WrittenFormula {
    const written = { text, at };
    ties.set(written, this.order);
    return written;
  }

  at(row: RowId, column: Column): CellFormula | null {
    if (column.formula) return { from: 'column', written: column.formula };
    const data = this.#data;
    const edit = data.log.rows.size > 0 ? data.log.rows.get(row)?.cells.get(column.name) : undefined;
    if (edit?.formula && (edit.formula.order ?? this.order) === this.order)
      return { from: 'typed', written: edit.formula, isAdrift: this.#isAdrift(edit.formula) };
    if (column.converts) {
      const start = edit ? edit.value : data.original(row, column.name, 2);
      const text = typeof start === 'string' && isFormulaText(start) ? data.entered(row, column.name) : null;
      if (typeof text === 'string') return { from: 'text', written: { text } };
    }
    const text = edit ? undefined : this.keptAt(row, column);
    return text === undefined ? null : { from: 'kept', written: { text } };
  }

  keptIn(row: RowId): Kept | null {
    const text = this.keeper && this.#data.original(row, this.keeper.name);
    if (!this.#lastKept || this.#lastKept.text !== text) this.#lastKept = { text, kept: readKept(text) };
    return this.#lastKept.kept;
  }

  /** Whatever edit lies over the cell. */
  keptAt(row: RowId, column: Column): string | undefined {
    const kept = this.keeper && !column.dropsFormulas ? this.keptIn(row)?.get(column.name) : undefined;
    const stored = kept && this.#data.original(row, column.name);
    return kept && stored !== undefined && sameMeaning(column.type, stored, kept.value) ? kept.formula : undefined;
  }

  #isAdrift(written: WrittenFormula & { order?: number }): boolean {
    if (written.order !== undefined || !written.at) return false;
    if (!ties.has(written)) ties.set(written, readsOtherRows(written) ? PAST_ORDER : ANY_ORDER);
    const order = ties.get(written);
    return order !== ANY_ORDER && order !== this.order;
  }
}
