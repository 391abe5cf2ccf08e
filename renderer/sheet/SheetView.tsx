import './sheet.css';
import { CircleAlert, CircleCheck, LoaderCircle, SquareTerminal, Unplug } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { counted } from '../../common/counts.ts';
import { useApp } from '../app/state.ts';
import { runCommand } from '../commands/registry.ts';
import { FilterChips } from '../filtering/FilterChips.tsx';
import { FindBar } from '../filtering/FindBar.tsx';
import { GridView } from '../grid/GridView.tsx';
import { FormPanel } from '../panels/FormPanel.tsx';
import { PendingPanel } from '../panels/PendingPanel.tsx';
import { SqlPane } from '../sql/SqlPane.tsx';
import { EmptyState } from '../ui/EmptyState.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { Banners, isOffline } from './Banners.tsx';
import { FormulaBar } from './FormulaBar.tsx';
import { StatusBar } from './StatusBar.tsx';
import type { Sheet } from './sheet.ts';
import { Toolbar } from './Toolbar.tsx';

/** What stands in for the grid while there is none. */
function NoGrid({ sheet }: { sheet: Sheet }): ReactElement {
  const { loading, failure, data, source, changed, unsaved } = useStore(sheet.store);
  const retry = (label: string): ReactElement | false =>
    (source.kind === 'object' || unsaved > 0) && (
      <button type="button" className="button" onClick={() => runCommand('data.reload')}>
        {label}
      </button>
    );
  if (loading)
    return <EmptyState icon={LoaderCircle} title={source.kind === 'sql' ? 'Running…' : 'Loading…'} waiting />;
  if (failure) {
    const title = isOffline(failure)
      ? 'Not connected'
      : source.kind === 'sql'
        ? 'The SQL failed'
        : 'This sheet cannot be loaded';
    return (
      <EmptyState icon={isOffline(failure) ? Unplug : CircleAlert} title={title} alert>
        <FailureText failure={failure} />
        {unsaved > 0 && <p>Your changes to {counted(unsaved, 'row')} are kept.</p>}
        {retry('Try again')}
      </EmptyState>
    );
  }
  if (data.description) {
    return (
      <EmptyState icon={CircleCheck} title="Done">
        {source.kind === 'sql' ? `${counted(changed, 'row')} changed.` : 'There are no columns to show.'}
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={SquareTerminal} title={source.kind === 'sql' ? 'Results appear here' : 'Loading was stopped'}>
      {source.kind === 'sql' && <p>Rows from one table can be edited, when its key is among the columns.</p>}
      {retry('Load')}
    </EmptyState>
  );
}

function NoRows({ sheet }: { sheet: Sheet }): ReactElement | null {
  const text = useStore(sheet.store, ({ view, loading, layout: { criteria }, part }) => {
    if (view.count > 0 || loading || part === 'stopped') return null;
    if (criteria.filters.length > 0 || criteria.search !== '') return 'No rows match.';
    return view.blankRow === null ? 'There are no rows.' : 'There are no rows yet. Type or paste into the first one.';
  });
  return text ? <p className="no-rows">{text}</p> : null;
}

export function SheetView({ sheet }: { sheet: Sheet }): ReactElement {
  const { hasGrid, isSql, finding } = useStore(
    sheet.store,
    useShallow(({ columns, source, finding }) => ({
      hasGrid: columns.length > 0,
      isSql: source.kind === 'sql',
      finding,
    })),
  );
  const panel = useApp((state) => state.panel);
  return (
    <div className="sheet" id="sheet" role="tabpanel" aria-label={sheet.state.title}>
      <Toolbar sheet={sheet} />
      {isSql && <SqlPane sheet={sheet} />}
      {(hasGrid || !isSql) && <FormulaBar sheet={sheet} />}
      {finding && hasGrid && <FindBar sheet={sheet} replacing={finding === 'replace'} />}
      <FilterChips sheet={sheet} />
      <div className="sheet-body">
        {hasGrid ? <GridView sheet={sheet} /> : <NoGrid sheet={sheet} />}
        {hasGrid && <NoRows sheet={sheet} />}
        {panel === 'form' && hasGrid && <FormPanel sheet={sheet} />}
        {panel === 'pending' && <PendingPanel sheet={sheet} />}
      </div>
      <Banners sheet={sheet} />
      <StatusBar sheet={sheet} />
    </div>
  );
}
