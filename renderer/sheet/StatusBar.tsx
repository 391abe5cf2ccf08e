import { CircleAlert, EyeOff, Lock, Timer, TriangleAlert } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { counted, formatCount } from '../../common/counts.ts';
import { problemsOf } from '../../common/sheet/problems.ts';
import { isSingleCell } from '../../common/sheet/selection.ts';
import { type Totals, totalsOf } from '../../common/sheet/totals.ts';
import { useUnsaved } from '../app/family.ts';
import { runCommand } from '../commands/registry.ts';
import { shortcutOf, tooltipOf } from '../commands/shortcuts.ts';
import { LiveStatus } from '../quotes/LiveStatus.tsx';
import { localCriteria } from './loading.ts';
import { runJob } from './run-job.ts';
import type { Sheet } from './sheet.ts';
import type { SheetState } from './state.ts';
import { intervalName } from './TimerDialog.tsx';

function rowsText(state: SheetState): string {
  const { loading, data, view, part, changed, failure, layout } = state;
  const isBackground = layout.reloadSeconds > 0 && data.store.loadedCount > 0;
  if (loading && !isBackground) return loading.rows > 0 ? `Loading… ${formatCount(loading.rows)}` : 'Loading…';
  if (!data.description) return failure ? 'Failed' : '';
  if (data.columns.length === 0) return `${counted(changed, 'row')} changed`;
  const { filters, search } = localCriteria(state);
  const stored = data.store.loadedCount + data.store.addedRows().length - data.store.removed.size;
  const pending = view.count - (typeof view.body === 'number' ? view.body : view.body.length);
  const shown =
    filters.length > 0 || search !== ''
      ? `${formatCount(view.count)} of ${counted(stored + pending, 'row')}`
      : counted(view.count, 'row');
  return part === null ? shown : `${shown}: only a part`;
}

/** An exact decimal in the locale's way of writing, with grouping. */
function showTotal(text: string, places: number, tag: string): string {
  const digits = Math.min(100, Math.max(places, text.split('.')[1]?.length ?? 0));
  // Given as text, the number keeps every digit.
  return new Intl.NumberFormat(tag, { minimumFractionDigits: digits, maximumFractionDigits: digits }).format(
    text as `${number}`,
  );
}

function SelectionTotals({ sheet }: { sheet: Sheet }): ReactElement | null {
  const selection = useStore(sheet.store, (state) => state.selection);
  const view = useStore(sheet.store, (state) => state.view);
  const [totals, setTotals] = useState<Totals | null>(null);
  useEffect(() => {
    setTotals(null);
    if (isSingleCell(selection) || view.count === 0) return;
    const counting = new AbortController();
    const count = (): Promise<void> => runJob(totalsOf(sheet.grid, sheet.ranges), counting).then(setTotals, () => {});
    const stopTicks = sheet.calculation.everySoOften(count);
    const timer = setTimeout(count, 40);
    return () => {
      stopTicks();
      clearTimeout(timer);
      counting.abort();
    };
  }, [sheet, selection, view]);
  if (!totals) return null;
  const { count, sum, average, displayScale } = totals;
  const { tag } = sheet.host.locale();
  return (
    <span className="totals">
      {average !== null && <span>Average {showTotal(average, displayScale, tag)} </span>}
      <span>Count {showTotal(String(count), 0, tag)} </span>
      {sum !== null && <span>Sum {showTotal(sum, displayScale, tag)}</span>}
    </span>
  );
}

function ProblemCount({ sheet }: { sheet: Sheet }): ReactElement | null {
  const view = useStore(sheet.store, (state) => state.view);
  const faults = useStore(sheet.store, (state) => state.refusal?.faults);
  const [count, setCount] = useState(0);
  useEffect(() => {
    const counting = new AbortController();
    runJob(problemsOf(sheet.state.data, faults ?? []), counting).then(
      ({ length }) => setCount(length),
      () => {},
    );
    return () => counting.abort();
  }, [sheet, view, faults]);
  if (count === 0) return null;
  return (
    <button
      type="button"
      className="button small quiet danger"
      title={tooltipOf('problem.next')}
      onClick={() => runCommand('problem.next')}
    >
      <CircleAlert aria-hidden /> {formatCount(count)} to correct ({shortcutOf('problem.next')})
    </button>
  );
}

const PATIENCE_MS = 20_000;

/** A network that has gone silent looks just like slow work, and may for many minutes. */
function Busy({ label, progress }: { label: string; progress: number | null }): ReactElement {
  const [isStalled, setStalled] = useState(false);
  useEffect(() => {
    setStalled(false);
    if (label !== 'Saving') return;
    const timer = setTimeout(setStalled, PATIENCE_MS, true);
    return () => clearTimeout(timer);
  }, [label, progress]);
  return (
    <span className="clip" aria-live="polite">
      {label}…{isStalled && ' No answer yet. Cancel keeps your edits.'}
    </span>
  );
}

export function StatusBar({ sheet }: { sheet: Sheet }): ReactElement {
  const unsaved = useUnsaved(sheet);
  const { rows, warnings, busy, cancel, reason, hidden, seconds } = useStore(
    sheet.store,
    useShallow((state) => ({
      rows: rowsText(state),
      warnings: state.data.description?.setup?.warnings.length ?? 0,
      busy: state.busy ?? state.running,
      cancel:
        (state.busy ?? state.running)?.cancel ??
        (state.layout.reloadSeconds === 0 || !state.data.description ? state.loading?.cancel : undefined),
      reason: state.data.columns.length > 0 ? state.data.description?.readOnlyReason : null,
      hidden: state.data.columns.length - state.columns.length,
      seconds: state.layout.reloadSeconds,
    })),
  );
  return (
    <div className="bar status-bar">
      <div role="status">
        <span>{rows}</span> {unsaved > 0 && <span className="unsaved">{formatCount(unsaved)} unsaved</span>}
      </div>
      <ProblemCount sheet={sheet} />
      {busy && <Busy label={busy.label} progress={busy.progress} />}
      {cancel && (
        <>
          <progress aria-label="Progress" value={busy?.progress ?? undefined} />
          <button type="button" className="button small" onClick={cancel}>
            Cancel
          </button>
        </>
      )}
      {reason && (
        <span className="fact clip" title={reason}>
          <Lock aria-hidden /> <span className="clip">Read-only. {reason}</span>
        </span>
      )}
      {hidden > 0 && (
        <button
          type="button"
          className="button small quiet"
          title="Show all columns"
          onClick={() => runCommand('column.showAll')}
        >
          <EyeOff aria-hidden /> {counted(hidden, 'hidden column')}
        </button>
      )}
      {warnings > 0 && (
        <button type="button" className="button small quiet" onClick={() => runCommand('developer.information')}>
          <TriangleAlert aria-hidden /> {counted(warnings, 'warning')}
        </button>
      )}
      {seconds > 0 && (
        <button type="button" className="button small quiet" onClick={() => runCommand('data.timer')}>
          <Timer aria-hidden /> {intervalName(seconds)}
        </button>
      )}
      <LiveStatus sheet={sheet} />
      <span className="spacer" />
      <SelectionTotals sheet={sheet} />
    </div>
  );
}
