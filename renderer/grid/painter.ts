import type { ICellRendererComp, ICellRendererParams } from 'ag-grid-community';
import { isNumeric } from '../../common/catalog.ts';
import { cssOf } from '../../common/format/css-of.ts';
import { placeOf } from '../../common/sheet/grid.ts';
import { longLists, shownColumn } from '../../common/sheet/labels.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { allRanges, type Cell, contains, mainRange, type Range } from '../../common/sheet/selection.ts';
import { app } from '../app/state.ts';
import type { Live } from '../formulas/formula-look.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { asElement } from '../ui/windows.ts';
import { classes } from '../ui/words.ts';
import { BLANK_LOOK, type Look, lookOf, rowLook } from './look.ts';
import { sparkline } from './sparkline.ts';

/** Stands for the column of row numbers wherever a column's position is expected. */
export const NUMBERS = -1;

/** Stands for the totals row wherever a row's index is expected. */
const TOTALS = -1;
const LABELS_DELAY_MS = 10;
const FLASH_MS = 300;

export interface CellParams {
  painter: Painter;
  /** Null for the row numbers. */
  name: string | null;
}

function setAttribute(element: Element, name: string, value: string | false): void {
  if (value === false || value === '') element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** One cell on the screen. The grid makes and drops these as it scrolls, and the painter says what they show. */
export class CellView implements ICellRendererComp {
  readonly element: HTMLElement = document.createElement('div');
  holder: HTMLElement = this.element;
  row = 0;
  name: string | null = null;
  #painter: Painter | null = null;
  #look = BLANK_LOOK;
  #css = '';
  /** The row that it last showed, since another row's number is no rise or fall. */
  shownRow: RowId | undefined;
  flash: { way: 'up' | 'down'; until: number } | null = null;

  init({ painter, name, node, eGridCell }: ICellRendererParams & CellParams): void {
    this.#painter = painter;
    this.holder = eGridCell;
    this.row = node.rowPinned ? TOTALS : (node.rowIndex ?? 0);
    this.name = name;
    // The grid keeps only rows with an id when their count changes.
    node.id ??= String(this.row);
    // The grid's own ids are neutral, since it would escape some names and stumble over others.
    setAttribute(eGridCell, 'col-id', name ?? false);
    if (name === null) eGridCell.setAttribute('role', 'rowheader');
    painter.attach(this);
  }

  getGui(): HTMLElement {
    return this.element;
  }

  refresh(): boolean {
    return true;
  }

  destroy(): void {
    this.#painter?.detach(this);
  }

  get live(): Live | undefined {
    return this.#look.live;
  }

  show(look: Look): void {
    const { element, holder } = this;
    const before = this.#look;
    const series = look.live?.series;
    this.#look = look;
    if (look.checked !== before.checked || look.text !== before.text || series?.bars !== before.live?.series?.bars) {
      // Changing a text node costs the browser less than replacing it.
      if (element.childNodes.length === 1 && element.firstChild?.nodeType === Node.TEXT_NODE)
        element.firstChild.nodeValue = look.text;
      else element.textContent = look.text;
      if (series) element.prepend(sparkline(series));
      if (look.checked !== undefined) {
        const box = element.appendChild(
          Object.assign(document.createElement('span'), { className: 'box', role: 'checkbox' }),
        );
        box.ariaChecked = String(look.checked);
        box.ariaLabel = this.name;
      }
    }
    const css = look.configured ? Object.entries(cssOf(look.configured, app().dark)) : [];
    if (css.join() !== this.#css) {
      element.removeAttribute('style');
      for (const [property, value] of css) element.style.setProperty(property, value);
      this.#css = css.join();
    }
    if (look.remark !== before.remark) setAttribute(holder, 'title', look.remark);
    if (look.invalid !== before.invalid) setAttribute(holder, 'aria-invalid', look.invalid && 'true');
    if (look.style !== before.style) setAttribute(holder, 'aria-readonly', look.style.includes('locked') && 'true');
  }

  mark(marks: string, selected: boolean): void {
    const className = classes(
      'cell',
      this.name === null && 'row-number',
      this.#look.style,
      this.live?.series && 'series',
      this.flash?.way,
      marks,
    );
    if (this.element.className === className) return;
    this.element.className = className;
    if (this.name !== null) setAttribute(this.holder, 'aria-selected', selected && 'true');
  }
}

function edgesOf(range: Range, { row, column }: Cell): string {
  return classes(
    row === range.top && 'top',
    row === range.bottom && 'bottom',
    column === range.left && 'left',
    column === range.right && 'right',
  );
}

/** Keeps the cells on the screen in step with the sheet, touching only those that differ. */
export class Painter {
  /** The range that the fill handle would fill if it were let go now. */
  fillPreview: Range | null = null;
  /** What the totals row shows, by column. */
  totals = new Map<string, Look>();
  /** The columns in which a simulated value has been shown. */
  readonly simulated = new Set<string>();
  #labelsDue = false;
  #fading: ReturnType<typeof setTimeout> | undefined;
  readonly #sheet: Sheet;
  readonly #views = new Map<Element, CellView>();
  readonly #onActiveShown: () => void;
  readonly #onLongerNumber: (name: string, text: string) => void;
  /** By column, the length of the longest number shown so far. */
  readonly #longest = new Map<string, number>();
  #positions = new Map<string, number>();
  #positionsOf: unknown = null;

  constructor(sheet: Sheet, onActiveShown: () => void, onLongerNumber: (name: string, text: string) => void) {
    this.#onLongerNumber = onLongerNumber;
    this.#sheet = sheet;
    this.#onActiveShown = onActiveShown;
  }

  /** Undefined for a column that is no longer shown. */
  positionOf(name: string | null): number | undefined {
    const { columns } = this.#sheet.state;
    if (this.#positionsOf !== columns)
      this.#positions = new Map(columns.map((column, position) => [column.name, position]));
    this.#positionsOf = columns;
    return name === null ? NUMBERS : this.#positions.get(name);
  }

  attach(view: CellView): void {
    this.#views.set(view.holder, view);
    this.#paint(view, true, allRanges(this.#sheet.state.selection));
    const { active } = this.#sheet.state.selection;
    if (view.row === active.row && this.positionOf(view.name) === active.column) this.#onActiveShown();
  }

  detach(view: CellView): void {
    if (this.#views.get(view.holder) === view) this.#views.delete(view.holder);
  }

  repaint(content: boolean): void {
    if (content) this.simulated.clear();
    const ranges = allRanges(this.#sheet.state.selection);
    for (const view of this.#views.values()) this.#paint(view, content, ranges);
  }

  /** Draws the cells that rest on quotes, and flashes those whose number has changed. */
  repaintLive(): void {
    const ranges = allRanges(this.#sheet.state.selection);
    const now = performance.now();
    const hasRules = Boolean(this.#sheet.state.data.description?.setup?.format.rules.length);
    for (const view of this.#views.values()) {
      if (view.flash && view.flash.until <= now) view.flash = null;
      // A format rule may paint any cell by a live one.
      if (view.live || hasRules) this.#paint(view, true, ranges, now);
    }
    clearTimeout(this.#fading);
    if ([...this.#views.values()].some(({ flash }) => flash))
      this.#fading = setTimeout(() => this.repaintLive(), FLASH_MS / 2);
  }

  cellAt(target: EventTarget | null): Cell | null {
    const holder = asElement(target)?.closest('.ag-cell');
    const view = holder && this.#views.get(holder);
    const column = view ? this.positionOf(view.name) : undefined;
    return view && view.row !== TOTALS && column !== undefined ? { row: view.row, column } : null;
  }

  elementOf({ row, column }: Cell): HTMLElement | null {
    for (const view of this.#views.values())
      if (view.row === row && this.positionOf(view.name) === column) return view.holder;
    return null;
  }

  /** Asks for the labels that the cells just painted had to do without. */
  #fetchLabelsSoon(): void {
    if (this.#labelsDue) return;
    this.#labelsDue = true;
    setTimeout(() => {
      this.#labelsDue = false;
      const sheet = this.#sheet;
      const wanting = longLists(sheet.state.data.columns).filter(({ isWanting }) => isWanting);
      // After a failure the cells keep waiting, and the next paint asks again.
      if (wanting.length > 0)
        Promise.all(wanting.map((labels) => labels.fetch())).then(
          () => {
            sheet.state.data.calculator?.touch('labels');
            sheet.refresh();
          },
          () => {},
        );
    }, LABELS_DELAY_MS);
  }

  #noteNumber(name: string, text: string): void {
    if (text.length <= (this.#longest.get(name) ?? 0) || !/\d/.test(text)) return;
    this.#longest.set(name, text.length);
    this.#onLongerNumber(name, text);
  }

  #paint(view: CellView, content: boolean, ranges: Range[], tickedAt?: number): void {
    const { state, host } = this.#sheet;
    const column = this.positionOf(view.name);
    if (column === undefined) return;
    if (view.row === TOTALS) {
      view.show(view.name === null ? { ...BLANK_LOOK, text: 'Total' } : (this.totals.get(view.name) ?? BLANK_LOOK));
      view.mark('total', false);
      return;
    }
    if (column === NUMBERS) {
      if (content) view.show(rowLook(state, view.row));
      view.mark(classes(ranges.some(({ top, bottom }) => view.row >= top && view.row <= bottom) && 'lit'), false);
      return;
    }
    const cell = { row: view.row, column };
    if (content) {
      const place = placeOf(state, cell);
      const look = place ? lookOf(state, place, host.locale(), view.row) : BLANK_LOOK;
      const rise = (look.live?.number ?? Number.NaN) - (view.live?.number ?? Number.NaN);
      if (view.shownRow !== place?.row || !look.live || look.live.series) view.flash = null;
      else if (rise && tickedAt) view.flash = { way: rise > 0 ? 'up' : 'down', until: tickedAt + FLASH_MS };
      view.shownRow = place?.row;
      view.show(look);
      if (place && look.live?.simulated) this.simulated.add(place.column.name);
      if (place?.column.list?.lookup || (place && look.text === '…')) this.#fetchLabelsSoon();
      if (place && isNumeric(shownColumn(place.column).type) && !look.invalid)
        this.#noteNumber(place.column.name, look.text);
    }
    const { selection, data } = state;
    const main = mainRange(selection);
    const outline = this.fillPreview ?? main;
    const selected = ranges.some((range) => contains(range, cell));
    const isActive = cell.row === selection.active.row && column === selection.active.column;
    const hasHandle =
      cell.row === main.bottom && column === main.right && ranges.length === 1 && !data.description?.readOnlyReason;
    view.mark(
      classes(
        selected && !isActive && 'selected',
        contains(outline, cell) && classes('outlined', edgesOf(outline, cell)),
        hasHandle && 'handle',
      ),
      selected,
    );
  }
}
