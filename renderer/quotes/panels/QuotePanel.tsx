import './quote-panels.css';
import { CircleAlert, Loader, MousePointerClick, Pause, ShieldQuestion, Unplug } from 'lucide-react';
import { type ReactElement, type ReactNode, useEffect, useState } from 'react';
import { useStore } from 'zustand';
import type { Quote } from '../../../common/quotes/quote.ts';
import { api } from '../../host/api.ts';
import { Panel } from '../../panels/Panel.tsx';
import type { Sheet } from '../../sheet/sheet.ts';
import { EmptyState } from '../../ui/EmptyState.tsx';
import { afterFrame } from '../../ui/frames.ts';
import { report } from '../../ui/notices.tsx';
import { Splitter } from '../../ui/Splitter.tsx';
import { classes } from '../../ui/words.ts';
import { showFeeds } from '../feeds/FeedsPage.tsx';
import { board } from '../quotes.ts';
import { Simulated } from '../Simulated.tsx';
import { type Subject, subjectOf } from '../subject.ts';

interface QuotePanelProps {
  sheet: Sheet;
  label: string;
  width: number;
  subject: Subject | undefined;
  quote: Quote | undefined;
  controls?: ReactNode;
  /** Nothing while the quote has nothing to draw. */
  children: ReactNode;
}

/** Follows the active row. */
export function useSubject(sheet: Sheet, favoured: Subject['type']): Subject | undefined {
  useStore(sheet.store);
  return subjectOf(sheet, favoured);
}

function Action({ label, run }: { label: string; run(): unknown }): ReactElement {
  return (
    <button type="button" className="button small" onClick={() => run()}>
      {label}
    </button>
  );
}

function Absence({ sheet, label, subject, quote, isPaused }: QuotePanelProps & { isPaused: boolean }): ReactElement {
  if (!subject) {
    return (
      <EmptyState icon={MousePointerClick} title="No symbol in this row">
        <p>Go to a row that has a live quote.</p>
      </EmptyState>
    );
  }
  if (!quote && isPaused) {
    return (
      <EmptyState icon={Pause} title="Quotes are paused">
        <Action label="Resume" run={() => board.setPaused(false)} />
      </EmptyState>
    );
  }
  if (!quote) return <EmptyState icon={Loader} title="Waiting for the feed" waiting />;
  const { unapproved: feed, problem, stale } = quote;
  if (feed !== undefined) {
    const allow = () => api('feeds.approve', { connection: sheet.connection, feed }).catch(report);
    return (
      <EmptyState icon={ShieldQuestion} title={`${feed} needs your consent`}>
        <p>{problem}</p>
        <Action label={`Allow ${feed}`} run={allow} />
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={CircleAlert} title={`No ${label.toLowerCase()} for ${subject.symbol}`} alert>
      <p>{problem ?? stale ?? 'The feed has nothing to show.'}</p>
      <Action label="Feeds…" run={showFeeds} />
    </EmptyState>
  );
}

/** What a chart and a ladder share: their frame, and every state but the current one. */
export function QuotePanel(props: QuotePanelProps): ReactElement {
  const { sheet, label, subject, quote, controls, children } = props;
  const [width, setWidth] = useState(props.width);
  const isPaused = useStore(board.store, (state) => state.paused);
  // The panel opens over the last columns, which is where live ones usually are.
  useEffect(() => {
    afterFrame(() => sheet.select(sheet.state.selection));
  }, [sheet]);
  const stale = quote?.stale;
  const title = subject ? `${subject.symbol} · ${subject.feed ?? 'current feed'}` : label;
  return (
    <>
      <Splitter label={`${label} width`} axis="x" after size={width} min={260} max={900} onResize={setWidth} />
      <div className={classes('quote-panel', (isPaused || stale !== undefined) && 'not-current')} style={{ width }}>
        <Panel label={label} title={title} tools={quote?.simulated && <Simulated />}>
          {subject && controls}
          <div aria-live="polite" className="quote-notes">
            {children && stale !== undefined && (
              <p>
                <Unplug aria-hidden /> <span className="spacer">Out of date. {stale}</span>
                <Action label="Feeds…" run={showFeeds} />
              </p>
            )}
            {children && isPaused && (
              <p>
                <Pause aria-hidden /> <span className="spacer">Quotes are paused.</span>
                <Action label="Resume" run={() => board.setPaused(false)} />
              </p>
            )}
          </div>
          {children || <Absence {...props} isPaused={isPaused} />}
        </Panel>
      </div>
    </>
  );
}
