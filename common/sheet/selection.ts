/** A cell by its place in the grid as shown. */
export interface Cell {
  row: number;
  column: number;
}

export interface Range {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export interface Selection {
  /** Where typing goes. */
  active: Cell;
  /** The corners of the newest range: `extent` is the one that Shift moves. */
  anchor: Cell;
  extent: Cell;
  /** Earlier ranges, added with Ctrl. */
  others: Range[];
  /** The column where a run of Tabs began, to which Enter returns. */
  tabOrigin?: number;
}

export interface Size {
  rows: number;
  columns: number;
}

export function selectCell(cell: Cell): Selection {
  return { active: cell, anchor: cell, extent: cell, others: [] };
}

export function selectRange({ top, left, bottom, right }: Range, active: Cell = { row: top, column: left }): Selection {
  return { active, anchor: { row: top, column: left }, extent: { row: bottom, column: right }, others: [] };
}

export function mainRange({ anchor, extent }: Selection): Range {
  return {
    top: Math.min(anchor.row, extent.row),
    left: Math.min(anchor.column, extent.column),
    bottom: Math.max(anchor.row, extent.row),
    right: Math.max(anchor.column, extent.column),
  };
}

export function allRanges(selection: Selection): Range[] {
  return [...selection.others, mainRange(selection)];
}

export function contains(range: Range, { row, column }: Cell): boolean {
  return row >= range.top && row <= range.bottom && column >= range.left && column <= range.right;
}

export function cellCount({ top, left, bottom, right }: Range): number {
  return (bottom - top + 1) * (right - left + 1);
}

export function isSingleCell(selection: Selection): boolean {
  return selection.others.length === 0 && cellCount(mainRange(selection)) === 1;
}

export function clampCell({ row, column }: Cell, size: Size): Cell {
  return { row: Math.max(0, Math.min(row, size.rows - 1)), column: Math.max(0, Math.min(column, size.columns - 1)) };
}

/** The same object when it still fits, so that nothing repaints for it. */
export function clampSelection(selection: Selection, size: Size): Selection {
  const fits = ({ bottom, right }: Range): boolean =>
    bottom < Math.max(1, size.rows) && right < Math.max(1, size.columns);
  if (allRanges(selection).every(fits)) return selection;
  const { active, anchor, extent, others } = selection;
  return {
    active: clampCell(active, size),
    anchor: clampCell(anchor, size),
    extent: clampCell(extent, size),
    others: others.filter(fits),
  };
}

/** Each selected cell once, though ranges overlap. */
export function* cellsOf(ranges: Range[]): Generator<Cell> {
  for (const [index, range] of ranges.entries()) {
    const earlier = ranges.slice(0, index);
    for (let row = range.top; row <= range.bottom; row++) {
      for (let column = range.left; column <= range.right; column++) {
        const cell = { row, column };
        if (index === 0 || !earlier.some((other) => contains(other, cell))) yield cell;
      }
    }
  }
}

/** The rows, or the columns, that the ranges touch, in order. */
export function linesOf(ranges: Range[], axis: 'rows' | 'columns'): number[] {
  const spans = ranges.map((range) =>
    axis === 'rows' ? { from: range.top, to: range.bottom } : { from: range.left, to: range.right },
  );
  const lines: number[] = [];
  for (const { from, to } of spans.sort((a, b) => a.from - b.from)) {
    for (let line = Math.max(from, (lines.at(-1) ?? -1) + 1); line <= to; line++) lines.push(line);
  }
  return lines;
}
