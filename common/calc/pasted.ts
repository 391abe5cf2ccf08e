/** Typed formulas go along with copied cells, as they do in a fill. */
import { tsvRows } from '../clipboard/tsv.ts';
import type { Job } from '../job.ts';
import { type Copied, paste, selectedBlock } from '../sheet/clipboard.ts';
import { eachPlace, type Gesture } from '../sheet/gestures.ts';
import type { Grid, Place } from '../sheet/grid.ts';
import type { Range } from '../sheet/selection.ts';
import type { WrittenFormula } from '../workbook.ts';
import { carriedFormula, formulaEntry, movedAcross, takesFormulas } from './entry.ts';

/** By line and position in the copied block. A line with no formula is left out. */
export type CopiedFormulas = Map<number, (WrittenFormula | null)[]>;

export function* copyFormulas(grid: Grid, ranges: Range[]): Job<CopiedFormulas> {
  const found: CopiedFormulas = new Map();
  const { log, calculator } = grid.data;
  const { rows, columns } = selectedBlock(grid, ranges);
  for (const [line, row] of rows.entries()) {
    if (line % 200 === 0) yield;
    if (!log.rows.has(row) && !calculator?.formulas.keeper) continue;
    const formulas = columns.map((column) => carriedFormula(grid, { row, column }));
    if (formulas.some(Boolean)) found.set(line, formulas);
  }
  return found;
}

/** Pastes the values, and then lays the formulas over the cells that they went to. */
export function pasteWithFormulas(ranges: Range[], copied: Copied, formulas: CopiedFormulas): Gesture {
  return function* (grid, draft) {
    const outcome = yield* paste(ranges, copied.text, copied)(grid, draft);
    const lay = (line: number, position: number, { row, column }: Place): void => {
      const [written, source] = [formulas.get(line)?.[position], copied.columns[position]];
      const from = source && grid.data.column(source.name);
      if (written && from && takesFormulas(column) && grid.data.lockReason(row, column) === null)
        draft.set(row, column, formulaEntry(grid, movedAcross(grid, written, from, column)));
    };
    const block = outcome?.select;
    if (!block) {
      yield* eachPlace(grid, ranges, (place) => lay(0, 0, place));
      return outcome;
    }
    const isBlank = Array.from(tsvRows(copied.text), (cells) => cells.every((cell) => cell === ''));
    const added = [...draft.step.keys()].filter((row) => row >= grid.data.nextRow);
    const columns = grid.columns.slice(block.left, block.right + 1);
    for (let [index, offset] = [block.top, 0]; index <= block.bottom; offset++) {
      if (offset % 20 === 0) yield;
      const line = offset % copied.rows.length;
      const isPastEnd = index >= grid.view.count;
      const row = isPastEnd ? added[index - grid.view.count] : grid.view.rowAt(index);
      if (row === undefined) break;
      // A blank line adds no row.
      if (isPastEnd && isBlank[line]) continue;
      for (const [position, column] of columns.entries()) lay(line, position % copied.columns.length, { row, column });
      index++;
    }
    return outcome;
  };
}
