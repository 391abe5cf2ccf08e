import type { ColDef, GridApi } from 'ag-grid-community';
import type { Cell } from '../../common/sheet/selection.ts';
import { useApp } from '../app/state.ts';
import { board } from '../quotes/quotes.ts';
import { setOrder, setWidths } from '../sheet/layout.ts';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';
import type { SheetState } from '../sheet/state.ts';
import { afterFrame } from '../ui/frames.ts';
import { lowness, windowOf } from '../ui/windows.ts';
import { type CellParams, CellView } from './cell-view.ts';
import { type HeaderParams, Headers, HeaderView } from './header.ts';
import { newGrid } from './library.ts';
import { NUMBERS, Painter } from './painter.ts';
import { spareStayingRows } from './row-order.ts';
import { hasTotals, totalLooks } from './totals-row.ts';
import { usualWidth, widthForNumber } from './widths.ts';

const USUAL_HEIGHTS = { rowHeight: 26, headerHeight: 46 };
const LOW_HEIGHTS = { rowHeight: 22, headerHeight: 34 };
const BLOCK_ROWS = 100;
const NUMBERS_ID = 'numbers';
/** Fits the most rows that a sheet holds. Growing during a load would shift every column and restyle every cell. */
const NUMBERS_WIDTH = 72;

const isAtRest = (): boolean => !board.isScrolling;

const scrollPositions = new WeakMap<Sheet, { top: number; left: number }>();

/** AG Grid as a scroller of cells. It holds no data and no selection: the painter draws both from the sheet. */
export class GridBinding {
  readonly painter: Painter;
  readonly headers: Headers;
  readonly viewport: HTMLElement;
  readonly #sheet: Sheet;
  readonly #api: GridApi;
  readonly #ids = new Map<string, string>();
  readonly #stops: (() => void)[];
  readonly #lowness: MediaQueryList;
  #settled = false;
  #rowCount = -1;
  /** The columns as the grid was last told them. */
  #shape = '';
  #totalling: AbortController | null = null;

  /** `onMoved` is told whenever the active cell may have moved on the screen. */
  constructor(container: HTMLElement, sheet: Sheet, onMoved: () => void) {
    this.#sheet = sheet;
    this.#lowness = lowness(windowOf(container));
    this.painter = new Painter(sheet, onMoved, (name, text) => queueMicrotask(() => this.#makeRoom(name, text)));
    this.headers = new Headers(sheet, this.painter);
    this.#api = newGrid(container, {
      getDocument: () => container.ownerDocument,
      pinnedBottomRowData: hasTotals(sheet.state) ? [{}] : [],
      cacheBlockSize: BLOCK_ROWS,
      maxBlocksInCache: 8,
      infiniteInitialRowCount: 1,
      // Never answered: the rows need no data, and an answer would have every cell made a second time.
      datasource: { getRows: () => {} },
      columnDefs: this.#columnDefs(),
      defaultColDef: {
        sortable: false,
        suppressAutoSize: true,
        lockPinned: true,
        minWidth: 32,
        cellRenderer: CellView,
        headerComponent: HeaderView,
      },
      ...this.heights,
      rowBuffer: 3,
      alwaysShowVerticalScroll: true,
      animateRows: false,
      suppressAnimationFrame: true,
      suppressCellFocus: true,
      suppressHeaderFocus: true,
      suppressRowHoverHighlight: true,
      suppressColumnMoveAnimation: true,
      suppressMoveWhenColumnDragging: true,
      suppressDragLeaveHidesColumns: true,
      suppressScrollOnNewData: true,
      suppressNoRowsOverlay: true,
      ensureDomOrder: true,
      tabIndex: -1,
      onBodyScroll: onMoved,
      onGridSizeChanged: onMoved,
      onColumnResized: ({ finished, source, column }) => {
        const name = (column?.getColDef().cellRendererParams as CellParams | undefined)?.name;
        if (finished && source === 'uiColumnResized' && column && typeof name === 'string')
          setWidths(sheet, new Map([[name, column.getActualWidth()]]));
        onMoved();
      },
      onColumnMoved: ({ finished, source }) => {
        if (!finished || source !== 'uiColumnMoved') return;
        setOrder(
          sheet,
          this.#api
            .getAllDisplayedColumns()
            .flatMap((column) => (column.getColDef().cellRendererParams as CellParams).name ?? []),
        );
      },
    });
    this.viewport = container.querySelector('.ag-grid-viewport') ?? container;
    spareStayingRows(container);
    container.querySelector('[role=grid], [role=treegrid]')?.setAttribute('aria-label', sheet.state.title);
    const position = scrollPositions.get(sheet);
    const firstReveal = sheet.state.reveal;
    // The grid restyles all that it holds as it settles, so the rows come after that.
    afterFrame(() => {
      if (this.#api.isDestroyed()) return;
      this.#settled = true;
      this.#count(sheet.state);
      if (position) this.viewport.scrollTo(position);
      if (sheet.state.reveal !== firstReveal) this.reveal(sheet.state.selection.active);
    });
    // Ahead of the grid's own listener, after which reading the position would force a layout.
    const onScroll = (): void => {
      scrollPositions.set(sheet, { top: this.viewport.scrollTop, left: this.viewport.scrollLeft });
      board.noteScrolling();
    };
    this.viewport.addEventListener('scroll', onScroll, { capture: true });
    const resize = (): void => {
      this.#changeHeights();
      onMoved();
    };
    this.#lowness.addEventListener('change', resize);
    this.#stops = [
      () => this.#lowness.removeEventListener('change', resize),
      sheet.store.subscribe((state, before) => this.#follow(state, before) && onMoved()),
      sheet.calculation.store.subscribe(
        ({ ticks }, before) => ticks !== before.ticks && this.painter.repaintLive(isAtRest),
      ),
      sheet.calculation.everySoOften(() => {
        this.headers.repaint();
        return this.#total();
      }),
      useApp.subscribe(({ dark }, before) => dark !== before.dark && this.painter.repaint(true)),
    ];
    void this.#total();
  }

  get heights(): typeof USUAL_HEIGHTS {
    return this.#lowness.matches ? LOW_HEIGHTS : USUAL_HEIGHTS;
  }

  /** How many whole rows are in sight. */
  get pageRows(): number {
    const { rowHeight, headerHeight } = this.heights;
    const rows = Math.floor((this.viewport.clientHeight - headerHeight) / rowHeight);
    return Math.max(1, rows - Number(hasTotals(this.#sheet.state)));
  }

  /** The part of the window in which a column's cells can be seen. */
  visibleArea(column: number): DOMRect {
    const { left, top } = this.viewport.getBoundingClientRect();
    const pinned = this.#api.getDisplayedLeftColumns();
    const covered = column < pinned.length - 1 ? 0 : pinned.reduce((sum, each) => sum + each.getActualWidth(), 0);
    const { headerHeight } = this.heights;
    return new DOMRect(
      left + covered,
      top + headerHeight,
      this.viewport.clientWidth - covered,
      this.viewport.clientHeight - headerHeight,
    );
  }

  reveal({ row, column }: Cell, axes: { rows: boolean; columns: boolean } = { rows: true, columns: true }): void {
    const { view, columns } = this.#sheet.state;
    const id = this.#ids.get(columns[column]?.name ?? '');
    if (axes.columns && id && column !== NUMBERS) this.#api.ensureColumnVisible(id);
    if (axes.rows && row < view.height && this.#settled) this.#api.ensureIndexVisible(row);
  }

  destroy(): void {
    for (const stop of this.#stops) stop();
    this.#totalling?.abort();
    this.#api.destroy();
  }

  /** Keeps the place: the active cell if it was in sight, or else the first row. */
  #changeHeights(): void {
    const { active } = this.#sheet.state.selection;
    const wasInSight = this.painter.elementOf(active) !== null;
    const scrolled = this.viewport.scrollTop / this.viewport.scrollHeight;
    this.#api.updateGridOptions(this.heights);
    this.viewport.scrollTop = scrolled * this.viewport.scrollHeight;
    if (wasInSight) this.reveal(active);
  }

  /** True when anything was drawn anew. */
  #follow(state: SheetState, before: SheetState): boolean {
    const reshaped = state.columns !== before.columns || state.layout.frozen !== before.layout.frozen;
    // Recovered edits are shown before their rows, which the widths should fit.
    const gotRows = state.data !== before.data && before.data.store.loadedCount === 0;
    if (reshaped || gotRows) this.#reshape();
    if (hasTotals(state) !== hasTotals(before))
      this.#api.setGridOption('pinnedBottomRowData', hasTotals(state) ? [{}] : []);
    if (state.revision !== before.revision) void this.#total();
    this.#count(state);
    // Before the painting, after which it would have to lay the page out.
    if (state.reveal !== before.reveal) this.#revealMove(state, before);
    const content = state.revision !== before.revision || state.refusal !== before.refusal;
    const changed = content || state.selection !== before.selection || state.layout !== before.layout;
    if (changed) {
      this.painter.repaint(content);
      this.headers.repaint();
    }
    return changed || state.reveal !== before.reveal;
  }

  #revealMove({ selection, reveal }: SheetState, { selection: before }: SheetState): void {
    // Extending whole rows or columns must not scroll to their far end.
    const hasMoved = (axis: keyof Cell): boolean =>
      reveal.cell !== 'extent' ||
      selection.extent[axis] !== before.extent[axis] ||
      selection.anchor[axis] !== before.anchor[axis];
    this.reveal(selection[reveal.cell], { rows: hasMoved('row'), columns: hasMoved('column') });
  }

  /** Between two rows' details the empty cells stay, since making them again would take longer than the query. */
  #count({ view: { height }, loading, pane }: SheetState): void {
    const isBetween = pane !== undefined && loading !== null && height < this.#rowCount;
    if (!this.#settled || height === this.#rowCount || isBetween) return;
    this.#rowCount = height;
    this.#api.setRowCount(height, true);
  }

  /** A detail pane gets the same columns again and again, and the grid is slow to take them. */
  #reshape(): void {
    const before = this.#shape;
    const columnDefs = this.#columnDefs();
    if (this.#shape !== before) this.#api.setGridOption('columnDefs', columnDefs);
  }

  async #total(): Promise<void> {
    this.#totalling?.abort();
    if (!hasTotals(this.#sheet.state)) return;
    const totalling = new AbortController();
    this.#totalling = totalling;
    const show = (totals: Painter['totals']): void => {
      if (totalling.signal.aborted) return;
      this.painter.totals = totals;
      this.painter.repaint(false);
      for (const [name, { text }] of totals) this.#makeRoom(name, text);
    };
    await runJob(totalLooks(this.#sheet), totalling).then(show, () => {});
  }

  /** Not to be called while the grid is making cells. */
  #makeRoom(name: string, text: string): void {
    const key = this.#api.isDestroyed() ? null : this.#api.getColumn(this.#ids.get(name) ?? '');
    const newWidth = key && widthForNumber(this.#sheet, name, text, key.getActualWidth());
    if (key && newWidth) this.#api.setColumnWidths([{ key, newWidth }]);
  }

  #columnDefs(): ColDef[] {
    const { columns, layout } = this.#sheet.state;
    const widths = new Map(layout.columns.map(({ name, width }) => [name, width]));
    const paramsFor = (name: string | null): Pick<ColDef, 'cellRendererParams' | 'headerComponentParams'> => ({
      cellRendererParams: { painter: this.painter, name } satisfies CellParams,
      headerComponentParams: { headers: this.headers, name } satisfies HeaderParams,
    });
    const numbers: ColDef = {
      colId: NUMBERS_ID,
      width: NUMBERS_WIDTH,
      pinned: 'left',
      lockPosition: 'left',
      resizable: false,
      suppressMovable: true,
    };
    const columnDefs = [
      { ...numbers, ...paramsFor(null) },
      ...columns.map((column, position): ColDef => {
        const colId = this.#ids.get(column.name) ?? `c${this.#ids.size}`;
        this.#ids.set(column.name, colId);
        const width = widths.get(column.name) ?? usualWidth(this.#sheet, column);
        return {
          colId,
          headerName: column.label,
          width,
          pinned: position < layout.frozen ? 'left' : null,
          ...paramsFor(column.name),
        };
      }),
    ];
    this.#shape = JSON.stringify(
      columnDefs.map(({ colId, headerName, width, pinned }) => [colId, headerName, width, pinned]),
    );
    return columnDefs;
  }
}
