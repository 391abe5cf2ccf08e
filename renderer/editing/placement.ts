import type { Cell } from '../../common/sheet/selection.ts';
import type { GridBinding } from '../grid/binding.ts';

const WIDEST = 520;

/** Moves and sizes the field within its `frame`. Gives the part of the cell that is in sight, or null for none. */
export function layOverCell(field: HTMLElement, frame: DOMRect, grid: GridBinding, active: Cell): DOMRect | null {
  const cell = grid.painter.elementOf(active)?.getBoundingClientRect();
  const area = grid.visibleArea(active.column);
  const inSight =
    cell &&
    cell.bottom > area.top + 4 &&
    cell.top < area.bottom - 4 &&
    cell.right > area.left + 4 &&
    cell.left < area.right - 4;
  field.classList.toggle('away', !inSight);
  if (!cell || !inSight) return null;
  const left = Math.max(cell.left, area.left);
  Object.assign(field.style, {
    left: `${left - frame.left}px`,
    top: `${cell.top - frame.top}px`,
    minWidth: `${Math.min(cell.right, area.right) - left}px`,
    minHeight: `${cell.height}px`,
    maxWidth: `${Math.min(Math.max(WIDEST, cell.width), area.right - left)}px`,
    maxHeight: `${Math.max(cell.height, Math.min(240, area.bottom - cell.top))}px`,
  });
  const top = Math.max(cell.top, area.top);
  return new DOMRect(left, top, Math.min(cell.right, area.right) - left, Math.min(cell.bottom, area.bottom) - top);
}
