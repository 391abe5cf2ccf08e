/** The gestures that fill cells from their neighbours. */
import { calculatorOf } from '../calc/attached.ts';
import { continueSeries } from '../fill/series.ts';
import { isDefault } from '../values/value.ts';
import { CELLS_PER_SLICE, convertedEntry, copyCell, type Gesture, rowsForWriting } from './gestures.ts';
import { checkGestureSize, placeOf, totalCells } from './grid.ts';
import { cellCount, cellsOf, linesOf, type Range } from './selection.ts';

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
          calculatorOf(grid.data)?.formulas.at(row, column);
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
