import type { Column } from '../catalog.ts';
import { tsvLine, tsvRows } from '../clipboard/tsv.ts';
import { counted } from '../counts.ts';
import { DbeditError } from '../errors.ts';
import type { Job } from '../job.ts';
import { Notation } from '../locale/notation.ts';
import { type Input, isDefault } from '../values/value.ts';
import { type Entry, entryOfReading } from './draft.ts';
import { convertedEntry, emptyEntry, type Gesture, rowsForWriting, setCells } from './gestures.ts';
import { cellText, checkGestureSize, type Grid, type Place, totalCells } from './grid.ts';
import { readListed } from './list-entry.ts';
import { pastedHeader } from './pasted-header.ts';
import type { RowId } from './row-store.ts';
import { linesOf, type Range } from './selection.ts';

/** Copied cells with their exact values, since text cannot tell NULL from the empty string. */
export interface Copied {
  text: string;
  columns: Column[];
  /** Undefined for a flagged cell, whose text is all there is. */
  rows: (Input | undefined)[][];
}

/** The selected rows and columns. Several ranges must line up, as in Excel. */
export function selectedBlock(grid: Grid, ranges: Range[]): { rows: RowId[]; columns: Column[] } {
  const [first] = ranges;
  const sameRows = ranges.every(({ top, bottom }) => top === first?.top && bottom === first.bottom);
  const sameColumns = ranges.every(({ left, right }) => left === first?.left && right === first.right);
  if (!sameRows && !sameColumns)
    throw new DbeditError('invalid', 'Several ranges can be copied only if they share their rows or their columns.');
  checkGestureSize(totalCells(ranges));
  return {
    rows: linesOf(ranges, 'rows').flatMap((index) => (index < grid.view.count ? (grid.view.rowAt(index) ?? []) : [])),
    columns: linesOf(ranges, 'columns').flatMap((index) => grid.columns[index] ?? []),
  };
}

export function* copyCells(grid: Grid, ranges: Range[], withNames: boolean): Job<Copied> {
  const { data, locale } = grid;
  const { rows, columns } = selectedBlock(grid, ranges);
  const lines = withNames ? [tsvLine(columns.map((column) => column.label))] : [];
  const inputs: Copied['rows'] = withNames ? [columns.map(() => undefined)] : [];
  for (const [count, row] of rows.entries()) {
    if (count % 50 === 0) yield count / rows.length;
    const cells = data.log.rows.get(row)?.cells;
    lines.push(tsvLine(columns.map((column) => cellText(data, { row, column }, locale))));
    inputs.push(
      columns.map(({ name }) => (cells?.get(name)?.typed === undefined ? data.current(row, name) : undefined)),
    );
  }
  // The last line break is dropped on reading, so an empty last line needs one more.
  return { text: lines.join('\r\n') + (lines.length > 1 && lines.at(-1) === '' ? '\r\n' : ''), columns, rows: inputs };
}

/** What goes into a column in place of a copied cell's value, if anything does. */
export type Substitute = (line: number, position: number, column: Column) => Entry | null;

/** Pastes at the last range. `own` is what this window last copied, used when the text is still that. */
export function paste(ranges: Range[], text: string, own: Copied | null, substitute?: Substitute): Gesture {
  return function* (grid, draft) {
    const range = ranges.at(-1);
    if (!range) return undefined;
    const block: string[][] = [];
    let width = 0;
    for (const cells of tsvRows(text)) {
      if (block.push(cells) % 500 === 0) yield;
      width = Math.max(width, cells.length);
      checkGestureSize(block.length * width);
    }
    const exact = own?.text.replaceAll('\r\n', '\n') === text.replaceAll('\r\n', '\n') ? own : null;
    if (block.length === 0) [block[0], width] = [[''], 1];
    const notation = new Notation(grid.locale);
    const entryAt = (line: number, position: number, place: Place): Entry | null => {
      const other = substitute?.(line, position, place.column);
      if (other) return other;
      const [input, from] = [exact?.rows[line]?.[position], exact?.columns[position]];
      if (from && input !== undefined && (input !== null || place.column.nullable))
        return convertedEntry(grid, input, from, place.column);
      const cell = block[line]?.[position];
      if (cell === undefined) return null;
      if (cell === '') return emptyEntry(grid, place);
      return entryOfReading(
        readListed(place.column, cell, () => notation.read(place.column, cell)),
        cell,
      );
    };
    if (block.length === 1 && width === 1 && (block[0]?.[0] !== '' || substitute)) {
      return yield* setCells(ranges, (column) => entryAt(0, 0, { row: 0, column }) ?? { value: null })(grid, draft);
    }

    const startsWithData = exact?.rows[0]?.some((input) => input !== undefined);
    const header =
      block.length > 1 && !startsWithData ? pastedHeader(block[0] ?? [], grid.columns, range.left, grid.locale) : null;
    const skip = header?.leftOut ? 1 : 0;
    const height = block.length - skip;
    // A selection that the block fits a whole number of times is tiled with it.
    const [selectedRows, selectedColumns] = [range.bottom - range.top + 1, range.right - range.left + 1];
    const wholeRows = selectedColumns === grid.columns.length && width > 1;
    const rowCount = selectedRows % height === 0 ? selectedRows : height;
    const wanted = selectedColumns % width === 0 && !wholeRows ? selectedColumns : width;
    const columns = grid.columns.slice(range.left, range.left + wanted);
    checkGestureSize(rowCount * columns.length);
    for (const [line, cells] of block.entries()) {
      if (line % 200 === 0) yield;
      for (const [position, column] of columns.entries()) {
        if (!column.list?.labelled) notation.observe(column, cells[position % width] ?? '');
      }
    }
    const rowAt = rowsForWriting(grid, draft);
    let flagged = 0;
    let written = 0;
    // A missing date that becomes today's would otherwise go unnoticed.
    const defaulted = new Map<Column, number>();
    for (let offset = 0; offset < rowCount; offset++) {
      if (offset % 20 === 0) yield offset / rowCount;
      const line = skip + (offset % height);
      const isPastEnd = range.top + offset >= grid.view.count;
      if (isPastEnd && block[line]?.every((cell) => cell === '')) continue;
      const row = rowAt(range.top + written++);
      if (row === null) continue;
      for (const [position, column] of columns.entries()) {
        const entry = entryAt(line, position % width, { row, column });
        if (!entry || (isPastEnd && !column.canInsert && block[line]?.[position % width] === '')) continue;
        if (entry.problem && grid.data.lockReason(row, column) === null) flagged++;
        if (isDefault(entry.value) && column.default !== null && !column.generated && !exact)
          defaulted.set(column, (defaulted.get(column) ?? 0) + 1);
        draft.set(row, column, entry);
      }
    }
    const notes = [
      header?.remark,
      wanted > columns.length &&
        `${counted(wanted - columns.length, 'column')} did not fit, and ${wanted - columns.length > 1 ? 'were' : 'was'} left out.`,
      ...notation.remarks,
      ...Array.from(
        defaulted,
        ([{ label }, count]) => `${counted(count, 'empty cell')} in ${label} will get the default.`,
      ).slice(0, 3),
      flagged > 0 && `${counted(flagged, 'cell')} must be corrected before saving.`,
    ];
    const select = { ...range, bottom: range.top + Math.max(1, written) - 1, right: range.left + columns.length - 1 };
    return { select, message: notes.filter(Boolean).join(' ') || undefined };
  };
}
