/** What the user can do to a selection. Each fills a draft, and may say what to select afterwards. */
import { filledEntry } from '../calc/entry.ts';
import type { Column } from '../catalog.ts';
import { continueSeries } from '../fill/series.ts';
import type { Job } from '../job.ts';
import { hasDefault } from '../values/check.ts';
import { DEFAULT, type Input, isDefault } from '../values/value.ts';
import { type Draft, type Entry, entryOf, typedEntry } from './draft.ts';
import { cellText, checkGestureSize, type Grid, type Place, placeOf, textOf, totalCells } from './grid.ts';
import { sharesKeys } from './list-entry.ts';
import type { RowId } from './row-store.ts';
import { cellCount, cellsOf, linesOf, type Range } from './selection.ts';

interface Outcome {
  select?: Range;
  message?: string;
}

export type Gesture = (grid: Grid, draft: Draft) => Job<Outcome | undefined>;

const CELLS_PER_SLICE = 200;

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
function copyCell(grid: Grid, draft: Draft, from: Place, { row, column }: Place): void {
  // Between columns that hold formulas as text, it is the text that is copied.
  const input = grid.data[column.converts ? 'entered' : 'current'](from.row, from.column.name);
  const flagged = grid.data.log.rows.get(from.row)?.cells.get(from.column.name)?.typed !== undefined;
  const formula = filledEntry(grid, from, column);
  if (formula) draft.set(row, column, formula);
  else if (input === undefined) draft.skip('The row to copy from is not loaded.');
  else if (flagged) draft.set(row, column, typedEntry(column, cellText(grid.data, from, grid.locale), grid.locale));
  else draft.set(row, column, convertedEntry(grid, input, from.column, column));
}

/** Ctrl+D and Ctrl+R: copies a range's first line over the rest or, into a single line, the one before it. */
export function fillFromFirst(ranges: Range[], way: 'down' | 'right'): Gesture {
  return function* (grid, draft) {
    checkGestureSize(totalCells(ranges));
    let count = 0;
    for (const range of ranges) {
      const [first, last] = way === 'down' ? [range.top, range.bottom] : [range.left, range.right];
      const source = first === last ? first - 1 : first;
      for (const cell of source < 0 ? [] : cellsOf([range])) {
        if (++count % CELLS_PER_SLICE === 0) yield count / totalCells(ranges);
        const from = placeOf(grid, way === 'down' ? { ...cell, row: source } : { ...cell, column: source });
        const to = cell.row < grid.view.count || cell.row === range.top ? placeOf(grid, cell) : null;
        if (from && to && (way === 'down' ? cell.row : cell.column) !== source) copyCell(grid, draft, from, to);
      }
    }
    return undefined;
  };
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

/** The fill handle: continues the seed's series over `whole`, which extends it on one side. */
export function fillSeries(seed: Range, whole: Range): Gesture {
  return function* (grid, draft) {
    checkGestureSize(cellCount(whole));
    const vertical = whole.top !== seed.top || whole.bottom !== seed.bottom;
    const [first, last, start, end] = vertical
      ? [seed.top, seed.bottom, whole.top, whole.bottom]
      : [seed.left, seed.right, whole.left, whole.right];
    const backwards = start < first;
    const length = backwards ? first - start : end - last;
    const rowAt = rowsForWriting(grid, draft);
    for (const line of linesOf([seed], vertical ? 'columns' : 'rows')) {
      const cellAt = (along: number): { row: number; column: number } =>
        vertical ? { row: along, column: line } : { row: line, column: along };
      const sources = linesOf([seed], vertical ? 'rows' : 'columns').flatMap(
        (along) => placeOf(grid, cellAt(along)) ?? [],
      );
      const from = sources[0]?.column;
      const plain = sources.every(({ row, column }) => {
        const flagged =
          grid.data.log.rows.get(row)?.cells.get(column.name)?.problem ??
          grid.data.calculator?.formulas.at(row, column);
        const input = grid.data.current(row, column.name);
        return (
          column.type.kind === from?.type.kind && !column.list && !flagged && input !== undefined && !isDefault(input)
        );
      });
      const values = sources.map(({ row, column }) => grid.data.value(row, column.name));
      const series = from && plain ? continueSeries(from.type, values, length, backwards, grid.locale) : null;
      for (let step = 0; step < length; step++) {
        if (step % CELLS_PER_SLICE === 0) yield;
        const cell = cellAt(backwards ? first - 1 - step : last + 1 + step);
        const [row, column] = [rowAt(cell.row), grid.columns[cell.column]];
        const source = sources.at(backwards ? -1 - (step % sources.length) : step % sources.length);
        if (row === null || !column || !source) continue;
        if (series) draft.set(row, column, convertedEntry(grid, series[step], source.column, column));
        else copyCell(grid, draft, source, { row, column });
      }
    }
    return { select: whole };
  };
}

function* eachRow(grid: Grid, ranges: Range[], visit: (row: RowId) => void): Job {
  const indexes = linesOf(ranges, 'rows').filter((index) => index < grid.view.count);
  for (const [count, index] of indexes.entries()) {
    if (count % CELLS_PER_SLICE === 0) yield count / indexes.length;
    const row = grid.view.rowAt(index);
    if (row !== undefined) visit(row);
  }
}

function firstToFill(grid: Grid): number {
  return Math.max(
    0,
    grid.columns.findIndex(
      (column) => column.canInsert && !column.generated && !column.formula && column.preset === undefined,
    ),
  );
}

export const addRow: Gesture = function* (grid, draft) {
  yield;
  const [row, column] = [grid.view.count, firstToFill(grid)];
  return draft.addRow() === null ? undefined : { select: { top: row, bottom: row, left: column, right: column } };
};

/** The copies leave out what the database generates, and a key that has a default. */
export function duplicateRows(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    const { data, view } = grid;
    const key = data.description?.key ?? [];
    const copied = data.columns.filter(
      (column) =>
        column.canInsert &&
        !column.generated &&
        !column.formula &&
        !column.keepsFormulas &&
        !(key.length === 1 && key[0] === column.name && column.default !== null),
    );
    checkGestureSize(linesOf(ranges, 'rows').length * copied.length);
    let count = 0;
    yield* eachRow(grid, ranges, (source) => {
      const row = draft.addRow();
      if (row === null) return;
      count++;
      for (const column of copied) copyCell(grid, draft, { row: source, column }, { row, column });
    });
    const column = firstToFill(grid);
    return count === 0
      ? undefined
      : { select: { top: view.count, bottom: view.count + count - 1, left: column, right: column } };
  };
}

export function deleteRows(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    yield* eachRow(grid, ranges, (row) => draft.deleteRow(row));
    return undefined;
  };
}

/** Takes back the selected cells' edits, restores deleted rows, and drops new rows that are selected whole. */
export function revertCells(ranges: Range[]): Gesture {
  return function* (grid, draft) {
    for (const range of ranges) {
      const columns = grid.columns.slice(range.left, range.right + 1);
      yield* eachRow(grid, [range], (row) => {
        const op = grid.data.log.rows.get(row)?.op;
        if (op && columns.length === grid.columns.length) draft.revertRow(row);
        else if (op === 'delete') draft.restoreRow(row);
        else if (op) for (const { name } of columns) draft.revertCell(row, name);
      });
    }
    return undefined;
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

export const revertAll: Gesture = simply((draft) => {
  for (const row of draft.data.log.rows.keys()) draft.revertRow(row);
});
