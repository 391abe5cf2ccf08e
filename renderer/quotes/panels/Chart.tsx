import { type KeyboardEvent, type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import type { Bar } from '../../../common/quotes/quote.ts';
import { currentLocale, useApp } from '../../app/state.ts';
import { numberWriter, placesOf } from '../numbers.ts';
import { type ChartStyle, Plot } from './plot.ts';

const DAY = 86_400;
const PRICES = ['open', 'high', 'low', 'close'] as const;
const STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageUp: -10,
  PageDown: 10,
  Home: Number.NEGATIVE_INFINITY,
  End: Number.POSITIVE_INFINITY,
};

export function Chart(props: { name: string; bars: Bar[]; seconds: number; style: ChartStyle }): ReactElement | null {
  const { name, bars, seconds, style } = props;
  const frame = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<Plot>();
  const [pointed, setPointed] = useState<number | null>(null);
  const isDark = useApp((state) => state.dark);
  const { tag } = currentLocale();
  const clock = useMemo(
    () =>
      new Intl.DateTimeFormat(tag, {
        dateStyle: 'medium',
        timeStyle: seconds >= DAY ? undefined : seconds < 60 ? 'medium' : 'short',
      }),
    [tag, seconds],
  );

  // A canvas takes the theme's colours only when it is made.
  useEffect(() => {
    if (!frame.current) return;
    const made = new Plot(frame.current, { style, tag, onPoint: setPointed });
    setPlot(made);
    return () => made.destroy();
  }, [style, tag, isDark]);
  useEffect(() => plot?.show(bars), [plot, bars]);

  const index = Math.min(pointed ?? bars.length, bars.length - 1);
  const [first, last, bar] = [bars[0], bars.at(-1), bars[index]];
  if (!first || !last || !bar) return null;
  const write = numberWriter(placesOf([first, last].flatMap((one) => PRICES.map((price) => one[price]))));
  const low = bars.reduce((least, one) => Math.min(least, Number(one.low)), Number(first.low));
  const high = bars.reduce((most, one) => Math.max(most, Number(one.high)), Number(first.high));
  const change = Number(last.close) - Number(first.open);
  const movement = change === 0 ? 'unchanged' : `${change < 0 ? 'down' : 'up'} ${write(Math.abs(change))}`;
  const step = (event: KeyboardEvent): void => {
    const by = STEPS[event.key];
    if (by === undefined || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    plot?.point(Math.max(0, Math.min(bars.length - 1, index + by)));
  };
  return (
    <div className="chart">
      <dl className="chart-values">
        <div>
          <dt>{pointed === null ? 'Latest bar' : 'Bar'}</dt>
          <dd>{clock.format(bar.at)}</dd>
        </div>
        <div>
          <dt>Volume</dt>
          <dd>{numberWriter(placesOf([bar.volume]))(bar.volume)}</dd>
        </div>
        {PRICES.map((price) => (
          <div key={price}>
            <dt>{price}</dt>
            <dd>{write(bar[price])}</dd>
          </div>
        ))}
      </dl>
      <div
        ref={frame}
        className="chart-plot"
        role="slider"
        tabIndex={0}
        aria-label={name}
        aria-valuemin={1}
        aria-valuemax={bars.length}
        aria-valuenow={index + 1}
        aria-valuetext={`${clock.format(bar.at)}, close ${write(bar.close)}`}
        onKeyDown={step}
        onBlur={() => plot?.point(null)}
      />
      <p className="chart-summary muted">
        Last {write(last.close)}, {movement} since {clock.format(first.at)}. Low {write(low)}, high {write(high)}.
      </p>
    </div>
  );
}
