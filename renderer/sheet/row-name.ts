import { formatCount } from '../../common/counts.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { briefText } from '../grid/look.ts';
import type { Sheet } from './sheet.ts';

/** "Row 12", as the grid numbers it. */
export function rowNumber(sheet: Sheet, row: RowId): string {
  const index = sheet.state.view.indexOf(row);
  return index >= 0 ? `Row ${formatCount(index + 1)}` : 'A filtered-out row';
}

/** The number, with the key that tells which row it is. */
export function rowName(sheet: Sheet, row: RowId): string {
  const { data, locale } = sheet.grid;
  const fields = data.identity(row).slice(0, 2);
  const key = fields
    .map(([name, value]) => `${name} ${briefText(data.column(name), value, locale).slice(0, 30)}`)
    .join(', ');
  return key ? `${rowNumber(sheet, row)} (${key})` : rowNumber(sheet, row);
}
