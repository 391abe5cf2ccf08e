import { createElement } from 'react';
import { fileName } from '../../common/address.ts';
import { counted } from '../../common/counts.ts';
import { keptRows } from '../../common/sheet/export-rows.ts';
import { isSingleCell, linesOf } from '../../common/sheet/selection.ts';
import { type Handlers, onSheet } from '../commands/handler.ts';
import { askWhereToWrite } from '../handlers/trust.tsx';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { showDialog } from '../ui/dialogs.tsx';
import { notify } from '../ui/notices.tsx';
import { type ExportChoice, ExportDialog, type Extent } from './ExportDialog.tsx';
import { exporting } from './write.ts';

/** Of several ranges, all their rows by all their columns. */
function selectedIn({ grid, ranges, state }: Sheet): Extent | null {
  if (isSingleCell(state.selection)) return null;
  const indexes = linesOf(ranges, 'rows').filter((index) => index < grid.view.count);
  return {
    rows: keptRows(grid, indexes.length, (place) => grid.view.rowAt(indexes[place] ?? -1)),
    columns: linesOf(ranges, 'columns').flatMap((place) => grid.columns[place] ?? []),
  };
}

async function exportSheet(sheet: Sheet): Promise<void> {
  const { grid } = sheet;
  const whole = { rows: keptRows(grid, grid.view.count, (index) => grid.view.rowAt(index)), columns: grid.columns };
  const selected = selectedIn(sheet);
  const choice = await showDialog<ExportChoice>((close) =>
    createElement(ExportDialog, { sheet, whole, selected, close }),
  );
  const path = choice && (await askWhereToWrite(choice.format, sheet.state.title));
  if (!choice || !path) return;
  const { extent, asShown, ...plan } = choice;
  const task = crypto.randomUUID();
  try {
    await sheet.exclusive('Exporting', (control) =>
      runJob(exporting(sheet, { grid, ...extent, asShown }, { ...plan, path }, task), control),
    );
  } finally {
    await sheet.host.api('task.cancel', { task });
  }
  notify(`Wrote ${counted(extent.rows.length, 'row')} to ${fileName(path)}.`);
}

export const exportHandlers = {
  'export.sheet': onSheet(
    async (sheet) => {
      if (sheet.state.loading && sheet.state.layout.reloadSeconds === 0)
        return notify('The rows are still loading. Export them when they are all here.');
      await sheet.exclusive('Finishing', () => Promise.resolve());
      // No reload may replace the rows between counting and writing them.
      const release = sheet.hold();
      await exportSheet(sheet).finally(release);
    },
    ({ state }) => state.columns.length > 0,
  ),
} satisfies Handlers;
