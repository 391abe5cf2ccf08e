/** The baseline for sorting and filtering: the same rows in AG Grid's client-side model, in the same Electron. */
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { _electron, type ElectronApplication } from '@playwright/test';
import type * as AgGrid from 'ag-grid-community';
import { ROOT } from '../test/support/window.ts';

export type Arrangement = 'text' | 'number' | 'filter';

/** Runs in the page. */
async function arrangeInGrid(): Promise<Record<Arrangement, number>> {
  const { agGrid, rows } = globalThis as unknown as { agGrid: typeof AgGrid; rows: Record<string, unknown>[] };
  const painted = (): Promise<unknown> => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  document.body.style.height = '700px';
  const columnDefs = Object.keys(rows[0] ?? {}).map((field) => ({ field, filter: true }));
  const grid = agGrid.createGrid(document.body, { columnDefs, rowData: rows, animateRows: false });
  const timed = async (act: () => unknown): Promise<number> => {
    grid.applyColumnState({ defaultState: { sort: null } });
    await new Promise((resolve) => setTimeout(resolve, 500));
    const start = performance.now();
    await act();
    await painted();
    return performance.now() - start;
  };
  const sortBy = (colId: string): Promise<number> =>
    timed(() => grid.applyColumnState({ state: [{ colId, sort: 'asc' }] }));
  const filter = async (): Promise<void> => {
    await grid.setColumnFilterModel('customer', { filterType: 'text', type: 'contains', filter: '777' });
    grid.onFilterChanged();
  };
  return { text: await sortBy('customer'), number: await sortBy('price'), filter: await timed(filter) };
}

export async function clientSideModel(url: string): Promise<Record<Arrangement, number>> {
  const query = [join(ROOT, 'dist/node/cli.js'), 'query', url, 'bench'];
  const { stdout } = await promisify(execFile)(process.execPath, query, { maxBuffer: 2 ** 29 });
  const table: { columns: string[]; rows: string[][] } = JSON.parse(stdout);
  const app = await launchEmptyWindow();
  try {
    const page = await app.firstWindow();
    await page.addScriptTag({ path: join(ROOT, 'node_modules/ag-grid-community/dist/ag-grid-community.min.js') });
    for (let start = 0; start < table.rows.length; start += 50_000) {
      const rows = table.rows.slice(start, start + 50_000).map((row) => {
        const record = Object.fromEntries(table.columns.map((name, index) => [name, row[index]]));
        return { ...record, price: Number(record.price) };
      });
      await page.evaluate((json) => {
        const page = globalThis as { rows?: unknown[] };
        page.rows = (page.rows ?? []).concat(JSON.parse(json));
      }, JSON.stringify(rows));
    }
    return await page.evaluate(arrangeInGrid);
  } finally {
    await app.close();
  }
}

export function launchEmptyWindow(): Promise<ElectronApplication> {
  return _electron.launch({
    executablePath: createRequire(import.meta.url)('electron'),
    args: [join(ROOT, 'bench/client-side/main.cjs'), ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])],
  });
}
