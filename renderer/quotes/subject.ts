/** The symbol that a chart or a ladder is about. */
import { calculatorOf } from '../../common/calc/attached.ts';
import type { Column } from '../../common/catalog.ts';
import type { QuoteRequest } from '../../common/quotes/request.ts';
import type { Sheet } from '../sheet/sheet.ts';

export type Subject = Extract<QuoteRequest, { type: 'quote' | 'series' | 'depth' }>;

function subjectsIn({ state, activePlace }: Sheet, column: Column | undefined): Subject[] {
  const topics = activePlace && column ? calculatorOf(state.data)?.topicsAt(activePlace.row, column) : undefined;
  return (topics ?? [])
    .map(({ request }) => request)
    .filter((request) => request.type === 'quote' || request.type === 'series' || request.type === 'depth');
}

/** What the active cell's own formula reads. */
export function ownSubjects(sheet: Sheet): Subject[] {
  return subjectsIn(sheet, sheet.activePlace?.column);
}

/** The active cell's, or else that of another live cell in its row; of these, one of the `favoured` type. */
export function subjectOf(sheet: Sheet, favoured?: Subject['type']): Subject | undefined {
  const own = ownSubjects(sheet);
  const subjects = own.length > 0 ? own : sheet.state.columns.flatMap((column) => subjectsIn(sheet, column));
  return subjects.find(({ type }) => type === favoured) ?? subjects[0];
}
