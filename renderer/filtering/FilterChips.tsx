import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import type { Column } from '../../common/catalog.ts';
import type { Locale } from '../../common/locale/locale.ts';
import type { Filter } from '../../common/query.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import { briefText } from '../grid/look.ts';
import { setFilter } from '../sheet/criteria.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet } from '../ui/focus.ts';
import { OPERATORS } from './ConditionFields.tsx';
import { showFilter } from './FilterDialog.tsx';

function wordsFor(filter: Filter, column: Column, locale: Locale): string {
  if (filter.kind === 'values') {
    const listed = filter.values.slice(0, 3).map((value) => briefText(column, value, locale));
    const more = filter.values.length > 3 ? ` and ${filter.values.length - 3} more` : '';
    return `${filter.exclude ? 'is not' : 'is'} ${listed.join(', ') || 'nothing'}${more}`;
  }
  const parts = filter.conditions.map(
    ({ op, operand }) =>
      `${OPERATORS.find(([known]) => known === op)?.[1]} ${operand && briefText(shownColumn(column), operand, locale)}`,
  );
  return parts.join(filter.any ? ' or ' : ' and ');
}

/** Keeps every filter in sight, also one on a column that is hidden or scrolled away. */
export function FilterChips({ sheet }: { sheet: Sheet }): ReactElement | null {
  const filters = useStore(sheet.store, (state) => state.layout.criteria.filters);
  const data = useStore(sheet.store, (state) => state.data);
  const chips = filters.flatMap((filter) => {
    const column = data.column(filter.column);
    return column ? [{ filter, column }] : [];
  });
  if (chips.length === 0) return null;
  return (
    <div className="bar chips">
      {chips.map(({ filter, column }) => (
        <span key={column.name} className="chip">
          <button type="button" className="clip" onClick={() => showFilter(sheet, column)}>
            {column.label} {wordsFor(filter, column, sheet.host.locale())}
          </button>
          <button
            type="button"
            aria-label={`Remove the filter on ${column.label}`}
            onClick={() => setFilter(sheet, column.name, null).then(focusSheet)}
          >
            <X aria-hidden />
          </button>
        </span>
      ))}
    </div>
  );
}
