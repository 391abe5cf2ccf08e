/** What the user can do to a selection. Each fills a draft, and may say what to select afterwards. */
import { filledEntry } from '../calc/entry.ts';
import type { Column } from '../catalog.ts';
import type { Job } from '../job.ts';
import { hasDefault } from '../values/check.ts';
import { DEFAULT, type Input, isDefault } from '../values/value.ts';
import { type Draft, type Entry, entryOf, typedEntry } from './draft.ts';
import { cellText, checkGestureSize, type Grid, type Place, placeOf, textOf, totalCells } from './grid.ts';
import { sharesKeys } from './list-entry.ts';
import type { RowId } from './row-store.ts';
import { cellsOf, type Range } from './selection.ts';

interface Outcome {
  select?: Range;
  message?: string;
}

export type Gesture = (grid: Grid, draft: Draft) => Job<Outcome | undefined>;

export const CELLS_PER_SLICE = 200;

/** Visits the selected cells. The blank row counts only when the selection starts in it. */
export function* eachPlace(grid: Grid, ranges: Range[], visit: (place: Place) => void): Job {
  const total = totalCells(ranges);
  const withBlank = ranges.some((range) => range.top === grid.view.count);
  let count = 0;
  for (const cell of cellsOf(ranges)) {
    if (++count % CELLS_PER_SLICE === 0) yield count / total;
    const place = cell.row < grid.view.count || withBlank ? placeOf(grid, cell) : null;
    if (place) visit(place);
  }
}

/** Puts into each selected cell what `entryFor` gives for its column. */
export function setCells(ranges: Range[], entryFor: (column: Column, grid: Grid) => Entry): Gesture {
  return function* (grid, draft) {
    checkGestureSize(totalCells(ranges));
    const entries = new Map<Column, Entry>();
    yield* eachPlace(grid, ranges, ({ row, column }) => {
      const entry = entries.get(column) ?? entryFor(column, grid);
      entries.set(column, entry);
      draft.set(row, column, entry);
    });
    return undefined;
  };
}

export function setInput(ranges: Range[], input: Input): Gesture {
  return setCells(ranges, (column) => entryOf(column, input));
}

/** An emptied cell of a new row goes back to its default, unless that would put a value into it. */
export function emptyEntry(grid: Grid, { row, column }: Place): Entry {
  const keepsDefault = !column.nullable || (column.default === null && hasDefault(column));
  return grid.data.isNew(row) && keepsDefault ? { value: DEFAULT } : typedEntry(column, '', grid.locale);
}

export function clearCells(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    checkGestureSize(totalCells(ranges));
    yield* eachPlace(grid, ranges, (place) => {
      if (place.row !== grid.view.blankRow) draft.set(place.row, place.column, emptyEntry(grid, place));
    });
    return undefined;
  };
}

/** A value moved to a column of another kind goes by way of its text, as if it were typed there. */
export function convertedEntry(grid: Grid, input: Input | undefined, from: Column, to: Column): Entry {
  if (input === undefined || input === null || isDefault(input)) return entryOf(to, input ?? null);
  const alike =
    from.type.kind === to.type.kind && from.type.booleans?.[1] === to.type.booleans?.[1] && sharesKeys(from, to);
  return alike ? entryOf(to, input) : typedEntry(to, textOf(from, input, grid.locale), grid.locale);
}

/** A flagged cell is copied as it was typed, so that it stays flagged. */
export function copyCell(grid: Grid, draft: Draft, from: Place, { row, column }: Place): void {
  // Between columns that hold formulas as text, it is the text that is copied.
  const input = grid.data[column.converts ? 'entered' : 'current'](from.row, from.column.name);
  const flagged = grid.data.log.rows.get(from.row)?.cells.get(from.column.name)?.typed !== undefined;
  const formula = filledEntry(grid, from, column);
  if (formula) draft.set(row, column, formula);
  else if (input === undefined) draft.skip('The row to copy from is not loaded.');
  else if (flagged) draft.set(row, column, typedEntry(column, cellText(grid.data, from, grid.locale), grid.locale));
  else draft.set(row, column, convertedEntry(grid, input, from.column, column));
}

/** The row at an index, adding one where the index is past the end. Call it with rising indexes. */
export function rowsForWriting(grid: Grid, draft: Draft): (index: number) => RowId | null {
  const added = new Map<number, RowId | null>();
  return (index) => {
    if (index < grid.view.count) return grid.view.rowAt(index) ?? null;
    if (!added.has(index)) added.set(index, draft.addRow());
    return added.get(index) ?? null;
  };
}

/** For a change that is too small to need slicing. */
export function simply(change: (draft: Draft, grid: Grid) => void): Gesture {
  return function* (grid, draft) {
    change(draft, grid);
    yield;
    return undefined;
  };
}
