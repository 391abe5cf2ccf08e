import { fillSeries } from '../../common/sheet/fill-gestures.ts';
import {
  allRanges,
  type Cell,
  contains,
  mainRange,
  type Range,
  type Selection,
  selectCell,
} from '../../common/sheet/selection.ts';
import type { CellEditor } from '../editing/cell-editor.ts';
import { toggleBooleans } from '../editing/enter.ts';
import { isMac } from '../host/api.ts';
import { cycleSort } from '../sheet/criteria.ts';
import { setWidths } from '../sheet/layout.ts';
import type { Sheet } from '../sheet/sheet.ts';
import type { Point } from '../ui/menus.tsx';
import { asElement } from '../ui/windows.ts';
import type { GridBinding } from './binding.ts';
import { lastRow, selectWhole } from './moves.ts';
import { NUMBERS } from './painter.ts';
import { fittedWidths } from './widths.ts';

const HANDLE_SIZE = 8;
const SCROLL_EVERY_MS = 30;

export interface GridMenus {
  cells(at: Point): void;
  header(at: Point): void;
  filter(): void;
  /** True when a handler or a link took the double click. */
  doubleClick(): boolean;
  openLink(): void;
}

type Kind = 'cells' | 'rows' | 'columns';

/** Selecting, filling, sorting and menus, by mouse. */
export class GridMouse {
  readonly #sheet: Sheet;
  readonly #grid: GridBinding;
  readonly #editor: CellEditor;
  readonly #menus: GridMenus;
  #pressedAt = 0;

  constructor(container: HTMLElement, sheet: Sheet, grid: GridBinding, editor: CellEditor, menus: GridMenus) {
    this.#sheet = sheet;
    this.#grid = grid;
    this.#editor = editor;
    this.#menus = menus;
    container.addEventListener(
      'pointerdown',
      (event) => {
        this.#pressedAt = event.clientX;
      },
      true,
    );
    container.addEventListener('mousedown', (event) => this.#press(event), true);
    container.addEventListener('click', (event) => this.#click(event));
    container.addEventListener('dblclick', (event) => this.#doubleClick(event));
    container.addEventListener('contextmenu', (event) => {
      event.preventDefault();
      this.#menus[grid.headers.viewAt(event.target) ? 'header' : 'cells']({
        x: event.clientX,
        y: event.clientY,
        view: event.view,
      });
    });
  }

  #headerColumn(event: MouseEvent): number | undefined {
    const header = this.#grid.headers.viewAt(event.target);
    return header && this.#grid.painter.positionOf(header.name);
  }

  #isOn(event: MouseEvent, selector: string): boolean {
    return Boolean(asElement(event.target)?.closest(selector));
  }

  #isOnHandle(event: MouseEvent): boolean {
    const box = asElement(event.target)?.closest('.handle')?.getBoundingClientRect();
    return box !== undefined && event.clientX >= box.right - HANDLE_SIZE && event.clientY >= box.bottom - HANDLE_SIZE;
  }

  #press(event: MouseEvent): void {
    const sheet = this.#sheet;
    const headerColumn = this.#headerColumn(event);
    const cell =
      headerColumn === undefined ? this.#grid.painter.cellAt(event.target) : { row: 0, column: headerColumn };
    // The keyboard stays with the editor, whatever is clicked.
    event.preventDefault();
    this.#editor.focus();
    if (!cell) return;
    const isOnCell = headerColumn === undefined && cell.column !== NUMBERS && event.button === 0;
    if (isOnCell && this.#editor.point(cell, event.shiftKey))
      return void this.#track(event, 'cells', (to) => this.#editor.point(to, true));
    sheet.settle();
    const kind = headerColumn !== undefined ? 'columns' : cell.column === NUMBERS ? 'rows' : 'cells';
    if (event.button === 2) {
      const probe = { row: cell.row, column: Math.max(0, cell.column) };
      if (!sheet.ranges.some((range) => contains(range, probe))) sheet.select(this.#span(kind, probe, probe), null);
    } else if (event.button !== 0 || (kind === 'columns' && cell.column !== NUMBERS && !this.#isOn(event, '.letter'))) {
      return;
    } else if (kind === 'columns' && cell.column === NUMBERS) selectWhole(sheet, 'all');
    else if (this.#isOnHandle(event)) this.#dragHandle(event);
    else if (this.#isOn(event, '.cell.link') && (isMac ? event.metaKey : event.ctrlKey)) {
      sheet.select(selectCell(cell), null);
      this.#menus.openLink();
    } else this.#dragSelection(event, kind, cell);
  }

  #span(kind: Kind, from: Cell, to: Cell): Selection {
    const right = this.#sheet.size.columns - 1;
    if (kind === 'cells') return { ...selectCell(from), extent: to };
    if (kind === 'rows') return { ...selectCell({ row: from.row, column: 0 }), extent: { row: to.row, column: right } };
    return { ...selectCell({ row: 0, column: from.column }), extent: { row: lastRow(this.#sheet), column: to.column } };
  }

  #dragSelection(event: MouseEvent, kind: Kind, cell: Cell): void {
    const sheet = this.#sheet;
    const before = sheet.state.selection;
    const from = event.shiftKey ? before.anchor : cell;
    const others = (isMac ? event.metaKey : event.ctrlKey) ? allRanges(before) : event.shiftKey ? before.others : [];
    sheet.select({ ...this.#span(kind, from, cell), others }, null);
    if (this.#isOn(event, '.box') && !event.shiftKey && others.length === 0) toggleBooleans(sheet);
    else this.#track(event, kind, (to) => sheet.select({ ...this.#span(kind, from, to), others }, null));
  }

  #dragHandle(event: MouseEvent): void {
    const sheet = this.#sheet;
    const { painter } = this.#grid;
    const seed = mainRange(sheet.state.selection);
    const preview = (range: Range | null): void => {
      painter.fillPreview = range;
      painter.repaint(false);
    };
    const stretch = ({ row, column }: Cell): void => {
      const down = Math.max(seed.top - row, row - seed.bottom);
      const across = Math.max(seed.left - column, column - seed.right);
      if (Math.max(down, across) <= 0) preview(null);
      else if (down >= across) preview({ ...seed, top: Math.min(seed.top, row), bottom: Math.max(seed.bottom, row) });
      else preview({ ...seed, left: Math.min(seed.left, column), right: Math.max(seed.right, column) });
    };
    this.#track(event, 'cells', stretch, () => {
      const whole = painter.fillPreview;
      preview(null);
      if (whole) void sheet.edit(fillSeries(seed, whole), 'Filling');
    });
  }

  /** Follows a drag until the button is let go, scrolling while the pointer is outside the grid. */
  #track(start: MouseEvent, kind: Kind, onCell: (cell: Cell) => void, onEnd?: () => void): void {
    const grid = this.#grid;
    const view = start.view ?? window;
    const done = new AbortController();
    let pointer = start;
    let last = '';
    const locate = (): void => {
      const area = grid.visibleArea(NUMBERS);
      const numbers = grid.viewport.querySelector('.row-number')?.getBoundingClientRect().right ?? area.left;
      const contentRight = Math.max(
        ...[...grid.headers.views].map(({ holder }) => holder.getBoundingClientRect().right),
      );
      const contentBottom = area.top + this.#sheet.size.rows * grid.heights.rowHeight;
      const x = Math.max(numbers + 2, Math.min(pointer.clientX, Math.min(area.right, contentRight) - 2));
      const y = Math.max(area.top + 2, Math.min(pointer.clientY, Math.min(area.bottom, contentBottom) - 2));
      const cell = view.document.elementsFromPoint(x, y).flatMap((element) => grid.painter.cellAt(element) ?? [])[0];
      if (!cell || cell.column === NUMBERS || `${cell.row} ${cell.column}` === last) return;
      last = `${cell.row} ${cell.column}`;
      onCell(cell);
    };
    const scroller = setInterval(() => {
      const area = grid.visibleArea(NUMBERS);
      const beyond = (at: number, low: number, high: number): number =>
        at < low ? at - low : at > high ? at - high : 0;
      const left = kind === 'rows' ? 0 : beyond(pointer.clientX, area.left + 40, area.right - 4);
      const top = kind === 'columns' ? 0 : beyond(pointer.clientY, area.top, area.bottom - 4);
      if (pointer === start || (left === 0 && top === 0)) return;
      grid.viewport.scrollBy(left, top);
      locate();
    }, SCROLL_EVERY_MS);
    const moved = (event: MouseEvent): void => {
      pointer = event;
      locate();
    };
    const released = (): void => {
      clearInterval(scroller);
      done.abort();
      onEnd?.();
    };
    view.addEventListener('mousemove', moved, done);
    view.addEventListener('mouseup', released, done);
  }

  #click(event: MouseEvent): void {
    const position = this.#headerColumn(event) ?? NUMBERS;
    const column = this.#sheet.state.columns[position];
    const wasDrag = Math.abs(event.clientX - this.#pressedAt) > 4;
    if (!column || wasDrag || !this.#isOn(event, '.title')) return;
    if (!this.#isOn(event, '.filter')) return void cycleSort(this.#sheet, column.name, event.shiftKey);
    this.#sheet.select(selectCell({ row: this.#sheet.state.selection.active.row, column: position }), null);
    this.#menus.filter();
  }

  #doubleClick(event: MouseEvent): void {
    const sheet = this.#sheet;
    const column = sheet.state.columns[this.#headerColumn(event) ?? NUMBERS];
    const seed = mainRange(sheet.state.selection);
    if (column && this.#isOn(event, '.ag-header-cell-resize')) setWidths(sheet, fittedWidths(sheet, [column]));
    else if (this.#isOnHandle(event)) {
      if (seed.bottom < lastRow(sheet))
        void sheet.edit(fillSeries(seed, { ...seed, bottom: lastRow(sheet) }), 'Filling');
    } else if ((this.#grid.painter.cellAt(event.target)?.column ?? NUMBERS) !== NUMBERS && !this.#isOn(event, '.box')) {
      if (!this.#menus.doubleClick()) this.#editor.open('edit');
    }
  }
}
