/** What every editor does with the text typed into it. */
import { editorText, formulaEntry, movedAcross, readEditorText, spotOf } from '../../common/calc/entry.ts';
import { writtenAt } from '../../common/calc/written.ts';
import type { Column } from '../../common/catalog.ts';
import type { Locale } from '../../common/locale/locale.ts';
import { type Entry, entryOf, typedEntry } from '../../common/sheet/draft.ts';
import { eachPlace, setCells, simply } from '../../common/sheet/gestures.ts';
import { checkGestureSize, type Grid, type Place, totalCells } from '../../common/sheet/grid.ts';
import { truthOf } from '../../common/values/meaning.ts';
import { isBytes } from '../../common/values/value.ts';
import { approveFeedsAt, changeCalculatedColumn } from '../formulas/columns.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** Longer text is edited in a window of its own. */
const LONGEST_INLINE = 5000;

/** A text field turns every line ending into \n, so a value that used \r\n throughout gets those back. */
export function withLineEndingsOf(original: string, text: string): string {
  return original.includes('\r\n') && !/(?<!\r)\n/.test(original) ? text.replace(/\r?\n/g, '\r\n') : text;
}

export function asShownInField(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Text that is edited down to nothing is the empty string. NULL comes from the Delete key or its command. */
export function editorEntry(column: Column, text: string, locale: Locale): Entry {
  return text === '' && column.type.kind === 'text' && !column.list?.strict && !column.list?.labelled
    ? entryOf(column, '')
    : typedEntry(column, text, locale);
}

export function enterAt(sheet: Sheet, { row, column }: Place, entry: Entry): Promise<void> {
  return sheet.edit(simply((draft) => draft.set(row, column, entry)));
}

/** The text is read as part of the edit, which can wait for a label to be looked up. */
export function enterText(sheet: Sheet, { row, column }: Place, text: string): Promise<void> {
  return sheet.edit(simply((draft, { locale }) => draft.set(row, column, editorEntry(column, text, locale))));
}

/** What is typed into a cell or the formula bar, where `=` starts a formula. */
export async function enterTyped(sheet: Sheet, place: Place, typed: string): Promise<void> {
  const { row, column } = place;
  const read = readEditorText(column, typed, sheet.grid.locale);
  if ('text' in read) return enterText(sheet, place, read.text);
  if (column.calculated) return changeCalculatedColumn(sheet, place, column.name, read.formula);
  await sheet.edit(
    simply((draft, grid) => draft.set(row, column, formulaEntry(grid, writtenAt(read.formula, spotOf(grid, row))))),
  );
  approveFeedsAt(sheet, place);
}

/** Why nothing can be typed into the cell. A calculated column takes a new formula. */
export function typingLock({ state }: Sheet, { row, column }: Place): string | null {
  return column.calculated ? null : state.data.lockReason(row, column);
}

export function enterInSelection(sheet: Sheet, text: string, picked?: Entry): Promise<void> {
  const active = sheet.activePlace;
  const entryFor = (column: Column, grid: Grid): Entry => {
    const read = readEditorText(column, text, grid.locale);
    if (picked && column === active?.column) return picked;
    if ('text' in read || !active) return editorEntry(column, 'text' in read ? read.text : text, grid.locale);
    const written = writtenAt(read.formula, spotOf(grid, active.row));
    return formulaEntry(grid, movedAcross(grid, written, active.column, column));
  };
  return sheet.edit(setCells(sheet.ranges, entryFor), 'Filling');
}

/** The text to edit in place; null when the value needs a window. */
export function inlineText(sheet: Sheet, place: Place): string | null {
  const { data } = sheet.state;
  const start = data.current(place.row, place.column.name, LONGEST_INLINE + 1);
  const length = isBytes(start) ? start.hex.length : typeof start === 'string' ? start.length : 0;
  const isForeign = isBytes(start) && place.column.type.kind !== 'bytes';
  return length > LONGEST_INLINE || isForeign ? null : editorText(sheet.grid, place);
}

/** Sets the selected checkboxes to the opposite of the active one. */
export function toggleBooleans(sheet: Sheet): void {
  const { activePlace: place, ranges } = sheet;
  if (!place) return;
  void sheet.edit(function* (grid, draft) {
    checkGestureSize(totalCells(ranges));
    const value = grid.data.value(place.row, place.column.name);
    const next = typeof value === 'string' && truthOf(value) ? 0 : 1;
    yield* eachPlace(grid, ranges, ({ row, column }) => {
      const spelling = column.type.booleans?.[next];
      if (spelling !== undefined) draft.set(row, column, { value: spelling });
    });
    return undefined;
  });
}
