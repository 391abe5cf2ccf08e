/** Formulas as they go into cells, and as an editor shows them. */

import type { Column } from '../catalog.ts';
import { tidyFormula } from '../formula/tidy.ts';
import type { Locale } from '../locale/locale.ts';
import type { Entry } from '../sheet/draft.ts';
import { cellText, type Grid, type Place } from '../sheet/grid.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { WrittenFormula } from '../workbook.ts';
import { calculatorOf } from './attached.ts';
import { isFormulaText, readsOtherRows, type Spot, shownAt, textAt, writtenAt } from './written.ts';

/** A row that is not in sight yet is about to be added at the end. */
export function spotOf({ view, columns }: Grid, row: RowId): Spot {
  const index = view.indexOf(row);
  return { row: (index < 0 ? view.count : index) + 1, columns: columns.map(({ name }) => name) };
}

/** Code is never a formula, and a column that stores formulas takes them as the text that they are. */
export function takesFormulas({ code, converts, type }: Column): boolean {
  return !code && converts !== 'stored' && type.kind !== 'bytes';
}

/** The value follows once the edit is in place. */
export function formulaEntry({ data }: Pick<Grid, 'data'>, written: WrittenFormula): Entry {
  const order = readsOtherRows(written) ? calculatorOf(data)?.formulas.order : undefined;
  return { value: null, formula: order === undefined ? written : { ...written, order } };
}

/** Null for a cell with no formula. */
export function formulaText(grid: Grid, { row, column }: Place): string | null {
  const written = column.formula?.once ? undefined : calculatorOf(grid.data)?.formulas.at(row, column)?.written;
  return written ? (written.at ? shownAt(written, spotOf(grid, row)).text : written.text) : null;
}

/** As in Excel, an apostrophe keeps text that starts with `=` from being taken for a formula. */
export function editorText(grid: Grid, place: Place): string {
  const formula = formulaText(grid, place);
  if (formula !== null) return formula;
  const text = cellText(grid.data, place, grid.locale);
  return takesFormulas(place.column) && /^'*=./s.test(text) ? `'${text}` : text;
}

/** What an editor's text stands for: a formula, or the text to read as a value. */
export function readEditorText(column: Column, text: string, locale: Locale): { formula: string } | { text: string } {
  if (!takesFormulas(column)) return { text };
  return isFormulaText(text)
    ? { formula: tidyFormula(text, locale.decimal) }
    : { text: text.replace(/^'(?='*=.)/s, '') };
}

/** The formula that a fill or a copy takes from a cell. That of a whole column, or of the database's text, stays. */
export function carriedFormula({ data }: Grid, { row, column }: Place): WrittenFormula | null {
  const found = calculatorOf(data)?.formulas.at(row, column);
  return found?.from === 'typed' || found?.from === 'kept' ? found.written : null;
}

/** A typed formula as it is filled into another cell; null where there is none, and the value is to be copied. */
export function filledEntry(grid: Grid, from: Place, to: Column): Entry | null {
  const written = carriedFormula(grid, from);
  return written && takesFormulas(to) ? formulaEntry(grid, movedAcross(grid, written, from.column, to)) : null;
}

/** The formula as another column would have it: its relative letters move along. */
export function movedAcross({ columns }: Grid, written: WrittenFormula, from: Column, to: Column): WrittenFormula {
  if (!written.at || from === to) return written;
  const spot = { row: written.at.row, columns: columns.map(({ name }) => name) };
  return writtenAt(textAt(written, spot, columns.indexOf(to) - columns.indexOf(from)), spot);
}
