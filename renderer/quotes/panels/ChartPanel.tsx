import { lazy, type ReactElement, Suspense, useState } from 'react';
import type { Sheet } from '../../sheet/sheet.ts';
import { PeriodSelect } from '../PeriodSelect.tsx';
import { type Period, periodName, USUAL_PERIOD } from '../periods.ts';
import { useQuotes } from '../use-quotes.ts';
import type { ChartStyle } from './plot.ts';
import { QuotePanel, useSubject } from './QuotePanel.tsx';

const Chart = lazy(async () => ({ default: (await import('./Chart.tsx')).Chart }));

const STYLES: ChartStyle[] = ['Line', 'Candles'];

export function ChartPanel({ sheet }: { sheet: Sheet }): ReactElement {
  const subject = useSubject(sheet, 'series');
  const [style, setStyle] = useState<ChartStyle>('Line');
  const [chosen, setChosen] = useState<Period>();
  const own = subject?.type === 'series' ? subject : undefined;
  const { seconds, days } = chosen ?? own ?? USUAL_PERIOD;
  const wanted = { field: 'CLOSE', index: null, seconds, days, start: own?.start ?? null, stream: true };
  const [quote] = useQuotes(
    sheet.connection,
    subject ? [{ type: 'series', feed: subject.feed, symbol: subject.symbol, ...wanted }] : [],
  );
  const controls = (
    <div className="chart-controls">
      <PeriodSelect hideLabel value={{ seconds, days }} also={own} onChange={setChosen} />
      {STYLES.map((one) => (
        <button key={one} type="button" className="button" aria-pressed={one === style} onClick={() => setStyle(one)}>
          {one}
        </button>
      ))}
    </div>
  );
  const bars = quote?.bars ?? [];
  const name = `${subject?.symbol}, ${periodName({ seconds, days })}`;
  return (
    <QuotePanel label="Chart" width={440} {...{ sheet, subject, quote, controls }}>
      {bars.length > 0 && (
        <Suspense>
          <Chart key={name} {...{ name, bars, seconds, style }} />
        </Suspense>
      )}
    </QuotePanel>
  );
}
