/** Typed formulas go along with copied cells, as they do in a fill. */

import type { Job } from '../job.ts';
import { type Copied, paste, type Substitute, selectedBlock } from '../sheet/clipboard.ts';
import type { Gesture } from '../sheet/gestures.ts';
import type { Grid } from '../sheet/grid.ts';
import type { Range } from '../sheet/selection.ts';
import type { WrittenFormula } from '../workbook.ts';
import { calculatorOf } from './attached.ts';
import { carriedFormula, formulaEntry, movedAcross, takesFormulas } from './entry.ts';

/** By line and position in the copied block. A line with no formula is left out. */
export type CopiedFormulas = Map<number, (WrittenFormula | null)[]>;

export function* copyFormulas(grid: Grid, ranges: Range[]): Job<CopiedFormulas> {
  const found: CopiedFormulas = new Map();
  const { log } = grid.data;
  const calculator = calculatorOf(grid.data);
  const { rows, columns } = selectedBlock(grid, ranges);
  for (const [line, row] of rows.entries()) {
    if (line % 200 === 0) yield;
    if (!log.rows.has(row) && !calculator?.formulas.keeper) continue;
    const formulas = columns.map((column) => carriedFormula(grid, { row, column }));
    if (formulas.some(Boolean)) found.set(line, formulas);
  }
  return found;
}

export function pasteWithFormulas(ranges: Range[], copied: Copied, formulas: CopiedFormulas): Gesture {
  return (grid, draft) => {
    const formulaAt: Substitute = (line, position, column) => {
      const [written, source] = [formulas.get(line)?.[position], copied.columns[position]];
      const from = source && grid.data.column(source.name);
      return written && from && takesFormulas(column)
        ? formulaEntry(grid, movedAcross(grid, written, from, column))
        : null;
    };
    return paste(ranges, copied.text, copied, formulaAt)(grid, draft);
  };
}
