import { LIVE, STALE } from '../../common/calc/graph.ts';
import { isNumeric } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import type { Job } from '../../common/job.ts';
import { showValue } from '../../common/locale/show-value.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import { columnTotal, type TotalKind } from '../../common/sheet/totals.ts';
import type { Sheet } from '../sheet/sheet.ts';
import type { SheetState } from '../sheet/state.ts';
import { classes } from '../ui/words.ts';
import { formatted, layoutEntry } from './configured-look.ts';
import { BLANK_LOOK, type Look } from './look.ts';

export const TOTAL_NAMES: Record<TotalKind, string> = {
  sum: 'Sum',
  average: 'Average',
  count: 'Count',
  min: 'Smallest',
  max: 'Largest',
};

export function hasTotals({ layout }: Pick<SheetState, 'layout'>): boolean {
  return layout.columns.some(({ total }) => total !== undefined);
}

/** The totals row's cells, by column. */
export function* totalLooks(sheet: Sheet): Job<Map<string, Look>> {
  const { grid } = sheet;
  const { layout } = sheet.state;
  const looks = new Map<string, Look>();
  for (const [position, column] of grid.columns.map(shownColumn).entries()) {
    const kind = layoutEntry(layout, column.name)?.total;
    if (!kind) continue;
    const { text: total, error, marks = 0 } = yield* columnTotal(grid, position, kind);
    if (!total) continue;
    if (error) {
      const look = error.code === '#BUSY!' ? { text: '…', style: 'number' } : { text: total, style: 'error' };
      looks.set(column.name, {
        ...BLANK_LOOK,
        ...look,
        remark: `A cell of ${column.label} has no value: ${error.reason}.`,
      });
      continue;
    }
    const text =
      kind === 'count'
        ? formatCount(Number(total))
        : (formatted(layout, column, total, grid.locale)?.text ?? showValue(column, total, grid.locale));
    const style = classes(
      (kind === 'count' || isNumeric(column.type)) && 'number',
      (marks & LIVE) !== 0 && 'live',
      (marks & STALE) !== 0 && 'stale',
    );
    looks.set(column.name, { ...BLANK_LOOK, text, style, remark: `${TOTAL_NAMES[kind]} of ${column.label}: ${text}` });
  }
  return looks;
}
