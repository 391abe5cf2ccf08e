import type { RowId } from '../../common/sheet/row-store.ts';
import { setCriteria } from './criteria.ts';
import { setHidden } from './layout.ts';
import type { Sheet } from './sheet.ts';

/** Selects a cell, lifting whatever hides it. */
export async function revealCell(sheet: Sheet, row: RowId, column?: string): Promise<void> {
  const isHidden = sheet.state.layout.columns.some(({ name, hidden }) => hidden && name === column);
  if (column !== undefined && isHidden) setHidden(sheet, [column], false);
  if (sheet.goTo(row, column) || sheet.state.large) return;
  await setCriteria(sheet, { filters: [], search: '' });
  sheet.goTo(row, column);
}
