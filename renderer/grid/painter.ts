import { calculatorOf } from '../../common/calc/attached.ts';
import { isNumeric } from '../../common/catalog.ts';
import { placeOf } from '../../common/sheet/grid.ts';
import { longLists, shownColumn } from '../../common/sheet/labels.ts';
import { allRanges, type Cell, contains, mainRange, type Range } from '../../common/sheet/selection.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { asElement } from '../ui/windows.ts';
import { classes } from '../ui/words.ts';
import { type CellView, TOTALS } from './cell-view.ts';
import { BLANK_LOOK, blankLook, type Look, lookOf, rowLook } from './look.ts';

/** Stands for the column of row numbers wherever a column's position is expected. */
export const NUMBERS = -1;
const LABELS_DELAY_MS = 10;
const FLASH_MS = 300;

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

  /** Draws the cells that rest on quotes, and if `mayFlash`, flashes those whose number has changed. */
  repaintLive(mayFlash: () => boolean): void {
    const ranges = allRanges(this.#sheet.state.selection);
    const now = performance.now();
    const tickedAt = mayFlash() ? now : undefined;
    const hasRules = Boolean(this.#sheet.state.data.description?.setup?.format.rules.length);
    for (const view of this.#views.values()) {
      const hasFaded = view.flash !== null && view.flash.until <= now;
      if (hasFaded) view.flash = null;
      // A format rule may paint any cell by a live one.
      const content = hasRules || view.live?.mayDiffer() === true;
      if (content || hasFaded) this.#paint(view, content, ranges, tickedAt);
    }
    clearTimeout(this.#fading);
    if ([...this.#views.values()].some(({ flash }) => flash))
      this.#fading = setTimeout(() => this.repaintLive(mayFlash), FLASH_MS / 2);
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
            calculatorOf(sheet.state.data)?.touch('labels');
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
      const look = place ? lookOf(state, place, host.locale(), view.row) : blankLook(state.columns[column]);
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
