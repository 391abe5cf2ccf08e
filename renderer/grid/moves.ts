import { placeOf } from '../../common/sheet/grid.ts';
import { edgeFrom } from '../../common/sheet/navigation.ts';
import { type Cell, clampCell, mainRange, selectCell, selectRange } from '../../common/sheet/selection.ts';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** Moves to the cell or, with `extend`, stretches the range to it. */
export function moveTo(sheet: Sheet, target: Cell, extend: boolean): void {
  const cell = clampCell(target, sheet.size);
  if (extend) sheet.select({ ...sheet.state.selection, extent: cell }, 'extent');
  else sheet.select(selectCell(cell));
}

export function movingCorner(sheet: Sheet, extend: boolean): Cell {
  return sheet.state.selection[extend ? 'extent' : 'active'];
}

export function lastRow(sheet: Sheet): number {
  return Math.max(0, sheet.state.view.count - 1);
}

export function jumpToEdge(sheet: Sheet, direction: Cell, extend: boolean): void {
  const { data, view, columns, selection } = sheet.state;
  const isFilled = (cell: Cell): boolean => {
    const place = placeOf({ view, columns }, cell);
    return place !== null && Boolean(data.value(place.row, place.column.name, 1));
  };
  const size = { rows: view.count, columns: columns.length };
  void runJob(
    (function* () {
      const edge = yield* edgeFrom(movingCorner(sheet, extend), direction, size, isFilled);
      if (sheet.state.selection === selection) moveTo(sheet, edge, extend);
    })(),
  );
}

export function selectWhole(sheet: Sheet, what: 'rows' | 'columns' | 'all'): void {
  const { selection, columns } = sheet.state;
  const rows = what === 'rows' ? {} : { top: 0, bottom: lastRow(sheet) };
  const across = what === 'columns' ? {} : { left: 0, right: columns.length - 1 };
  const active =
    what === 'rows' ? selection.active : { ...selection.active, row: Math.min(selection.active.row, lastRow(sheet)) };
  sheet.select(selectRange({ ...mainRange(selection), ...rows, ...across }, active), null);
}
