import { nextProblem, problemsOf } from '../../common/sheet/problems.ts';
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

export async function revealProblem(sheet: Sheet, step: 1 | -1): Promise<void> {
  // In turn with the edits, so that a cell that has just been corrected no longer counts.
  const problems = await sheet.perform('Finding', () =>
    problemsOf(sheet.state.data, sheet.state.refusal?.faults ?? []),
  );
  const problem = problems && nextProblem(sheet.grid, problems, sheet.state.selection.active, step);
  if (problem) await revealCell(sheet, problem.row, problem.column);
  else if (problems) sheet.host.tell('No cell is left to correct.');
}
