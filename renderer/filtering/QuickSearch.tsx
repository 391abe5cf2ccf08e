import { type ReactElement, useEffect, useState } from 'react';
import { useStore } from 'zustand';
import { setCriteria } from '../sheet/criteria.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet } from '../ui/focus.ts';
import { SearchBox } from '../ui/SearchBox.tsx';

/** A pause in typing starts the search; a longer one where each search is a query. */
const PAUSE_MS = { here: 120, database: 600 };

export function QuickSearch({ sheet }: { sheet: Sheet }): ReactElement {
  const applied = useStore(sheet.store, (state) => state.layout.criteria.search);
  const [text, setText] = useState(applied);
  useEffect(() => setText(applied), [applied]);
  useEffect(() => {
    if (text === sheet.state.layout.criteria.search) return;
    const timer = setTimeout(
      () => setCriteria(sheet, { search: text }),
      PAUSE_MS[sheet.state.large ? 'database' : 'here'],
    );
    return () => clearTimeout(timer);
  }, [sheet, text]);
  return (
    <SearchBox
      className="quick-search"
      label="Search rows"
      value={text}
      onChange={setText}
      onKeyDown={(event) => {
        if (event.nativeEvent.isComposing || !['Enter', 'Escape', 'ArrowDown'].includes(event.key)) return;
        event.preventDefault();
        const search = event.key === 'Escape' ? '' : text;
        setText(search);
        if (search !== applied) void setCriteria(sheet, { search });
        focusSheet();
      }}
    />
  );
}
