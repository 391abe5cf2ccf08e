/** The parts of AG Grid that are used, and its theme. */
import {
  ColumnApiModule,
  createGrid,
  createTheme,
  type GridApi,
  type GridOptions,
  InfiniteRowModelModule,
  PinnedRowModule,
  ScrollApiModule,
} from 'ag-grid-community';

/** With none of the grid's parts for icons and controls, whose rules every cell would be matched against. */
const theme = createTheme().withParams({
  fontFamily: 'inherit',
  fontSize: 13,
  accentColor: 'var(--accent)',
  backgroundColor: 'var(--surface)',
  foregroundColor: 'var(--text)',
  borderColor: 'var(--line)',
  headerBackgroundColor: 'var(--chrome)',
  browserColorScheme: 'inherit',
  cellHorizontalPadding: 0,
  rowBorder: false,
  wrapperBorder: false,
  wrapperBorderRadius: 0,
  headerColumnResizeHandleColor: 'transparent',
});

const MODULES = [InfiniteRowModelModule, ScrollApiModule, ColumnApiModule, PinnedRowModule];

export function newGrid(container: HTMLElement, options: GridOptions): GridApi {
  return createGrid(container, { theme, rowModelType: 'infinite', ...options }, { modules: MODULES });
}

/**
 * Makes an empty grid that stays for good. The first grid is slow to make, and AG Grid takes its style sheets out with
 * its last, after which the next has the whole page laid out again.
 */
export function prepareGrids(): void {
  const holder = document.body.appendChild(Object.assign(document.createElement('div'), { hidden: true }));
  newGrid(holder, { columnDefs: [] });
}
