import { formatCount } from '../counts.ts';
import { quoteValue } from '../values/value.ts';
import type { RowProblem } from './plan.ts';

/** Such as `Line 12, price “abc”`. Empty where the fault belongs to no row. */
export function placeOfProblem({ line, cells = [] }: RowProblem): string {
  if (line === undefined) return '';
  return [
    `Line ${line}`,
    ...cells.map(([column, cell]) => `${column} ${cell === null ? '(empty)' : quoteValue(cell)}`),
  ].join(', ');
}

export function whatWasWritten(written: number): string {
  if (written === 0) return 'Nothing was written.';
  return `This import cannot be rolled back, so ${formatCount(written)} of its rows ${written === 1 ? 'stays' : 'stay'} written.`;
}

/** How many rows at fault a refusal knows of beyond those whose problems it lists. */
export function unlistedRows({ problems, lines = [] }: { problems: RowProblem[]; lines?: number[] }): number {
  return lines.filter((line) => !problems.some((problem) => problem.line === line)).length;
}
