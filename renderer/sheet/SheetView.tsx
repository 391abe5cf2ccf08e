import './sheet.css';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { useApp } from '../app/state.ts';
import { Docked } from '../details/Docked.tsx';
import { FormPanel } from '../panels/FormPanel.tsx';
import { PendingPanel } from '../panels/PendingPanel.tsx';
import { ParameterBar } from '../parameters/ParameterBar.tsx';
import { ChartPanel } from '../quotes/panels/ChartPanel.tsx';
import { LadderPanel } from '../quotes/panels/LadderPanel.tsx';
import { SqlPane } from '../sql/SqlPane.tsx';
import { FormulaBar } from './FormulaBar.tsx';
import { StatusBar } from './StatusBar.tsx';
import type { Sheet } from './sheet.ts';
import { Toolbar } from './Toolbar.tsx';

/** A tab. `active` is the tab's own sheet or one of its panes. */
export function SheetView({ tab, active }: { tab: Sheet; active: Sheet }): ReactElement {
  const hasGrid = useStore(active.store, ({ columns }) => columns.length > 0);
  const title = useStore(tab.store, (state) => state.title);
  const isSql = tab.state.source.kind === 'sql';
  const panel = useApp((state) => state.panel);
  return (
    <div className="sheet" id="sheet" role="tabpanel" aria-label={title}>
      <Toolbar sheet={active} />
      {isSql ? <SqlPane sheet={tab} /> : <ParameterBar sheet={tab} />}
      {(hasGrid || !isSql) && <FormulaBar key={active.id} sheet={active} />}
      <div className="sheet-body">
        <Docked sheet={tab} />
        {panel === 'form' && hasGrid && <FormPanel key={active.id} sheet={active} />}
        {panel === 'pending' && <PendingPanel key={active.id} sheet={active} />}
        {panel === 'chart' && hasGrid && <ChartPanel sheet={active} />}
        {panel === 'ladder' && hasGrid && <LadderPanel sheet={active} />}
      </div>
      <StatusBar sheet={active} />
    </div>
  );
}
