import type { Job } from '../job.ts';
import {
  type Cell,
  cellCount,
  clampCell,
  mainRange,
  type Range,
  type Selection,
  type Size,
  selectCell,
} from './selection.ts';

/** Where Enter (`down`) or Tab (`across`) leads, as in Excel: round a selected range, or on to the next cell. */
export function advance(selection: Selection, way: 'down' | 'across', step: 1 | -1, size: Size): Selection {
  const { active, tabOrigin } = selection;
  const range = mainRange(selection);
  if (cellCount(range) > 1) return { ...selection, active: nextWithin(range, active, way, step) };
  if (way === 'down')
    return selectCell(clampCell({ row: active.row + step, column: tabOrigin ?? active.column }, size));
  const column = active.column + step;
  if (column >= 0 && column < size.columns)
    return { ...selectCell({ row: active.row, column }), tabOrigin: tabOrigin ?? active.column };
  const row = active.row + step;
  return row < 0 || row >= size.rows ? selection : selectCell({ row, column: step > 0 ? 0 : size.columns - 1 });
}

function nextWithin({ top, left, bottom, right }: Range, cell: Cell, way: 'down' | 'across', step: number): Cell {
  const [height, width] = [bottom - top + 1, right - left + 1];
  const [row, column] = [cell.row - top, cell.column - left];
  const place =
    ((way === 'down' ? column * height + row : row * width + column) + step + height * width) % (height * width);
  return way === 'down'
    ? { row: top + (place % height), column: left + Math.floor(place / height) }
    : { row: top + Math.floor(place / width), column: left + (place % width) };
}

/** Where Ctrl and an arrow lead: to the end of a run of filled cells, or over a gap to the next one. */
export function* edgeFrom(start: Cell, direction: Cell, size: Size, isFilled: (cell: Cell) => boolean): Job<Cell> {
  const after = ({ row, column }: Cell): Cell | null => {
    const next = { row: row + direction.row, column: column + direction.column };
    const inside =
      next.row >= 0 && next.column >= 0 && next.column < size.columns && (next.row < size.rows || direction.row <= 0);
    return inside ? next : null;
  };
  let cell = after(start);
  if (!cell) return start;
  const inRun = isFilled(start) && isFilled(cell);
  if (!inRun && isFilled(cell)) return cell;
  for (let count = 1, next = after(cell); next; cell = next, next = after(next), count++) {
    if (count % 20_000 === 0) yield;
    if (isFilled(next) !== inRun) return inRun ? cell : next;
  }
  return cell;
}
