import { CircleAlert, CircleCheck, LoaderCircle, SquareTerminal, Table2, Unplug } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { counted } from '../../common/counts.ts';
import { activate } from '../app/sheets.ts';
import { app, useApp } from '../app/state.ts';
import { runCommand } from '../commands/registry.ts';
import { PaneHeader } from '../details/PaneHeader.tsx';
import { FilterChips } from '../filtering/FilterChips.tsx';
import { FindBar } from '../filtering/FindBar.tsx';
import { GridView } from '../grid/GridView.tsx';
import { TaskPane } from '../handlers/Popups.tsx';
import { ParameterBar } from '../parameters/ParameterBar.tsx';
import { ConsentState } from '../sources/Consent.tsx';
import { readsOutside } from '../sources/outside.ts';
import { EmptyState } from '../ui/EmptyState.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { Banners, isOffline } from './Banners.tsx';
import type { Sheet } from './sheet.ts';

/** What stands in for the grid while there is none. */
function NoGrid({ sheet }: { sheet: Sheet }): ReactElement {
  const { loading, failure, data, source, changed, unsaved, waiting } = useStore(sheet.store);
  const retry = (label: string): ReactElement | false =>
    (source.kind !== 'sql' || unsaved > 0) && (
      <button type="button" className="button" onClick={() => runCommand('data.reload')}>
        {label}
      </button>
    );
  if (waiting !== null) return <p className="empty-state">{waiting}</p>;
  if (loading)
    return <EmptyState icon={LoaderCircle} title={source.kind === 'sql' ? 'Running…' : 'Loading…'} waiting />;
  if (failure?.approval !== undefined) return <ConsentState sheet={sheet} approval={failure.approval} />;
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
        {['invalid', 'file', 'not-found'].includes(failure.code) && readsOutside(sheet) && (
          <button type="button" className="button quiet" onClick={() => runCommand('source.options')}>
            Reading options…
          </button>
        )}
      </EmptyState>
    );
  }
  if (data.description?.setup?.outside)
    return (
      <EmptyState icon={Table2} title="There are no rows">
        {retry('Load again')}
      </EmptyState>
    );
  if (data.description) {
    return (
      <EmptyState icon={CircleCheck} title="Done">
        {source.kind === 'object'
          ? 'It gives no rows. To keep what a routine changes, call it from a SQL sheet or a menu item.'
          : `${counted(changed, 'row')} changed.`}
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
  const text = useStore(sheet.store, ({ view, loading, layout: { criteria }, part, waiting, failure }) => {
    if (waiting !== null) return waiting;
    if (view.count > 0 || loading || failure || part === 'stopped') return null;
    if (criteria.filters.length > 0 || criteria.search !== '') return 'No rows match.';
    return view.blankRow === null ? 'There are no rows.' : 'There are no rows yet. Type or paste into the first one.';
  });
  return text ? <p className="no-rows">{text}</p> : null;
}

/** A tab's own grid, or a pane's, with what belongs to that grid alone. The toolbar acts on the one that was last used. */
export function SheetArea({ sheet }: { sheet: Sheet }): ReactElement {
  const hasGrid = useStore(sheet.store, (state) => state.columns.length > 0);
  const finding = useStore(sheet.store, (state) => state.finding);
  const title = useStore(sheet.store, (state) => state.pane && state.title);
  const isActive = useApp((state) => state.active === sheet);
  const enter = (): void => {
    if (app().active !== sheet && !sheet.state.parked) activate(sheet);
  };
  return (
    <section
      className="sheet-area"
      aria-label={title}
      data-active={isActive || undefined}
      onFocusCapture={enter}
      onPointerDownCapture={enter}
    >
      {title !== undefined && <PaneHeader sheet={sheet} />}
      {title !== undefined && <ParameterBar sheet={sheet} />}
      {finding && hasGrid && <FindBar key={sheet.id} sheet={sheet} replacing={finding === 'replace'} />}
      <FilterChips sheet={sheet} />
      <div className="sheet-body">
        {hasGrid ? <GridView key={sheet.id} sheet={sheet} /> : <NoGrid sheet={sheet} />}
        {hasGrid && <NoRows sheet={sheet} />}
        <TaskPane sheet={sheet} />
      </div>
      <Banners sheet={sheet} />
    </section>
  );
}
