import type { Cell } from '../../common/sheet/selection.ts';
import type { GridBinding } from './binding.ts';

/** The part in sight of the range between two cells; null when `last` is not drawn. */
export function boxOfRange(grid: GridBinding, first: Cell, last: Cell): DOMRect | null {
  const boxOf = (cell: Cell): DOMRect | undefined => grid.painter.elementOf(cell)?.getBoundingClientRect();
  const near = boxOf(last);
  if (!near) return null;
  const area = grid.visibleArea(Math.min(first.column, last.column));
  // A line that has scrolled away lies beyond the edge on its side.
  const [across, down] = [boxOf({ ...last, column: first.column }), boxOf({ ...last, row: first.row })];
  const left = first.column < last.column ? (across ?? area).left : near.left;
  const right = first.column > last.column ? (across ?? area).right : near.right;
  const top = first.row < last.row ? (down ?? area).top : near.top;
  const bottom = first.row > last.row ? (down ?? area).bottom : near.bottom;
  const [x, y] = [Math.max(left, area.left), Math.max(top, area.top)];
  const [width, height] = [Math.min(right, area.right) - x, Math.min(bottom, area.bottom) - y];
  return width > 0 && height > 0 ? new DOMRect(x, y, width, height) : null;
}
