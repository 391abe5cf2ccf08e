import { Activity, FlaskConical, Pause, Play, ShieldQuestion, Unplug } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { counted, formatCount } from '../../common/counts.ts';
import { runCommand } from '../commands/registry.ts';
import { tooltipOf } from '../commands/shortcuts.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet } from '../ui/focus.ts';
import { report } from '../ui/notices.tsx';
import { board } from './quotes.ts';

/** The status bar's part about quotes. */
export function LiveStatus({ sheet }: { sheet: Sheet }): ReactElement | null {
  const paused = useStore(board.store, (state) => state.paused);
  const { quotes, stale, simulated } = useStore(
    sheet.calculation.store,
    useShallow(({ quotes, stale, simulated }) => ({ quotes, stale, simulated })),
  );
  if (quotes === 0) return null;
  const Icon = paused ? Play : Pause;
  return (
    <>
      <button type="button" className="button small quiet" title="Feeds" onClick={() => runCommand('quotes.feeds')}>
        {stale > 0 ? <Unplug aria-hidden /> : <Activity aria-hidden />}
        {stale > 0 ? `${formatCount(stale)} of ${counted(quotes, 'quote')} out of date` : counted(quotes, 'quote')}
      </button>
      <button
        type="button"
        className={paused ? 'button small primary' : 'button small quiet'}
        title={tooltipOf('quotes.pause')}
        onMouseDown={(event) => event.preventDefault()}
        onClick={() => runCommand('quotes.pause')}
      >
        <Icon aria-hidden /> {paused ? 'Resume quotes' : 'Pause'}
      </button>
      {simulated && (
        <span className="fact simulated-note" title="These quotes are made up by the simulator.">
          <FlaskConical aria-hidden /> Simulated
        </span>
      )}
    </>
  );
}

/** Formulas may come from a database or from someone's workbook, so a feed hears from them only with consent. */
export function FeedConsent({ sheet }: { sheet: Sheet }): ReactElement[] {
  const feeds = useStore(sheet.calculation.store, (state) => state.unapproved);
  return feeds.slice(0, 2).map((feed) => (
    <div key={feed} className="bar banner">
      <ShieldQuestion aria-hidden />
      <span className="spacer">
        Formulas here want to use your feed “{feed}”. It would receive values from this database, and they would receive
        its data.
      </span>
      <button
        type="button"
        className="button small"
        onClick={() => sheet.host.api('feeds.approve', { connection: sheet.connection, feed }).then(focusSheet, report)}
      >
        Allow for this connection
      </button>
    </div>
  ));
}
