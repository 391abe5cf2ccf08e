import { isNumeric, isTemporal } from '../catalog.ts';
import { counted } from '../counts.ts';
import { escapePattern } from '../criteria/filter.ts';
import type { Job } from '../job.ts';
import { isBytes } from '../values/value.ts';
import { typedEntry } from './draft.ts';
import type { Gesture } from './gestures.ts';
import { cellText, checkGestureSize, type Grid, placeOf } from './grid.ts';
import { shownColumn, withLabels } from './labels.ts';
import { type Cell, cellsOf, type Range } from './selection.ts';

export interface Needle {
  text: string;
  matchCase: boolean;
  wholeCell: boolean;
}

const CELLS_PER_SLICE = 5000;

/** Gives a cell's text where it matches, and null otherwise. */
function matcher(grid: Grid, needle: Needle): { pattern: RegExp; matching: (cell: Cell) => string | null } {
  const source = escapePattern(needle.text);
  const pattern = new RegExp(needle.wholeCell ? `^${source}$` : source, needle.matchCase ? 'gu' : 'giu');
  // Words are not looked for among numbers and dates, unless some were typed there.
  const letters = needle.text
    .replaceAll(grid.locale.decimal, '')
    .replace(/[\d\s.,:+-]/g, '')
    .toLowerCase();
  const wordy = !/^[etz]*$/.test(letters) && !'infinity nan bc'.includes(letters) && grid.data.log.rows.size === 0;
  const searched = grid.columns.map(shownColumn).map(({ type }) => {
    return (
      needle.text !== '' &&
      type.kind !== 'bytes' &&
      !(wordy && !type.holdsAnything && (isNumeric(type) || isTemporal(type)))
    );
  });
  const matching = (cell: Cell): string | null => {
    const place = searched[cell.column] ? placeOf(grid, cell) : null;
    const text = place && cellText(grid.data, place, grid.locale);
    if (!place || !text || text.search(pattern) < 0) return null;
    // Replacing within the hex of bytes would turn them into text.
    return isBytes(grid.data.current(place.row, place.column.name, 1)) ? null : text;
  };
  return { pattern, matching };
}

/** The next match after `from`, row by row and round the end. */
export function findNext(grid: Grid, needle: Needle, from: Cell, step: 1 | -1): Job<Cell | null> {
  return withLabels(grid.columns, () => searching(grid, needle, from, step));
}

function* searching(grid: Grid, needle: Needle, from: Cell, step: 1 | -1): Job<Cell | null> {
  const { matching } = matcher(grid, needle);
  const width = grid.columns.length;
  const total = grid.view.count * width;
  const start = Math.min(from.row * width + from.column, step > 0 ? total - 1 : total);
  for (let count = 1; count <= total; count++) {
    if (count % CELLS_PER_SLICE === 0) yield count / total;
    const position = (start + step * count + total) % total;
    const cell = { row: Math.floor(position / width), column: position % width };
    if (matching(cell) !== null) return cell;
  }
  return null;
}

export function replaceIn(ranges: Range[], needle: Needle, replacement: string): Gesture {
  return function* (grid, draft) {
    const { pattern, matching } = matcher(grid, needle);
    let [count, replaced] = [0, 0];
    for (const cell of cellsOf(ranges)) {
      if (++count % 500 === 0) yield cell.row / grid.view.count;
      const text = cell.row < grid.view.count ? matching(cell) : null;
      const place = text === null ? null : placeOf(grid, cell);
      if (text === null || !place) continue;
      if (grid.data.lockReason(place.row, place.column) === null) checkGestureSize(++replaced);
      // By a function, since `$&` in a replacement string would be expanded.
      draft.set(
        place.row,
        place.column,
        typedEntry(
          place.column,
          text.replace(pattern, () => replacement),
          grid.locale,
        ),
      );
    }
    return {
      message: replaced === 0 ? 'Nothing was replaced.' : `Replaced in ${counted(replaced, 'cell')}.`,
    };
  };
}
