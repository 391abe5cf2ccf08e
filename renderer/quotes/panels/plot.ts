/** Bars on a canvas. They stand side by side whatever their times, so that nights and weekends leave no gaps. */
import 'uplot/dist/uPlot.min.css';
import uPlot from 'uplot';
import type { Bar } from '../../../common/quotes/quote.ts';

export type ChartStyle = 'Line' | 'Candles';

interface PlotOptions {
  style: ChartStyle;
  /** The locale of the axes. */
  tag: string;
  /** The bar under the cursor. */
  onPoint(index: number | null): void;
}

const DAY_MS = 86_400_000;
const BAR_STEPS = [1, 10, 100, 1000, 10_000, 100_000].flatMap((power) => [power, 2 * power, 3 * power, 6 * power]);
const AWAY = { left: -10, top: -10 };

export class Plot {
  readonly #plot: uPlot;
  readonly #sizes: ResizeObserver;
  #bars: Bar[] = [];

  constructor(frame: HTMLElement, { style, tag, onPoint }: PlotOptions) {
    const tokens = getComputedStyle(frame);
    const token = (name: string): string => tokens.getPropertyValue(name);
    const axis: uPlot.Axis = {
      stroke: token('--muted'),
      font: `11px ${token('--font')}`,
      grid: { stroke: token('--grid-line'), width: 1 },
      ticks: { show: false },
    };
    const size = () => ({ width: frame.clientWidth, height: frame.clientHeight });
    const isLine = style === 'Line';
    const [rising, falling] = [token('--added-mark'), token('--danger')];
    const line = { stroke: token('--accent'), fill: token('--selection'), width: 1.5, points: { show: false } };
    const options: uPlot.Options = {
      ...size(),
      padding: [10, 0, 0, 24],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { size: 7, fill: token('--accent') } },
      scales: {
        x: { time: false, range: () => [-0.5, this.#bars.length - 0.5] },
        y: { range: () => this.#range(isLine) },
      },
      axes: [
        { ...axis, size: 26, space: 70, incrs: BAR_STEPS, values: (_, places) => this.#times(places, tag) },
        {
          ...axis,
          side: 1,
          size: (_, texts: string[] | null) => 16 + 6.5 * Math.max(4, ...(texts ?? []).map(({ length }) => length)),
          values: (_, prices) => priceTexts(prices, tag),
        },
      ],
      series: [{}, isLine ? line : { paths: () => null, points: { show: false } }],
      hooks: {
        draw: isLine ? [] : [(plot) => this.#drawCandles(plot, rising, falling)],
        setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)],
      },
    };
    this.#plot = new uPlot(options, [[], []], frame);
    this.#sizes = new ResizeObserver(() => this.#plot.setSize(size()));
    this.#sizes.observe(frame);
  }

  show(bars: Bar[]): void {
    this.#bars = bars;
    this.#plot.setData([bars.map((_, index) => index), bars.map(({ close }) => Number(close))]);
  }

  /** Moves the cursor for the keyboard. */
  point(index: number | null): void {
    this.#plot.setCursor(index === null ? AWAY : { left: this.#plot.valToPos(index, 'x'), top: 1 });
  }

  destroy(): void {
    this.#sizes.disconnect();
    this.#plot.destroy();
  }

  #range(isLine: boolean): [number, number] {
    if (this.#bars.length === 0) return [0, 1];
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (const { low, high, close } of this.#bars) {
      least = Math.min(least, Number(isLine ? close : low));
      most = Math.max(most, Number(isLine ? close : high));
    }
    const margin = (most - least || Math.abs(most) / 100 || 1) * 0.08;
    return [least - margin, most + margin];
  }

  #times(places: number[], tag: string): string[] {
    const span = (this.#bars.at(-1)?.at ?? 0) - (this.#bars[0]?.at ?? 0);
    const format = new Intl.DateTimeFormat(
      tag,
      span > DAY_MS ? { month: 'short', day: 'numeric' } : { timeStyle: 'short' },
    );
    return places.map((place) => {
      const bar = this.#bars[place];
      return bar ? format.format(bar.at) : '';
    });
  }

  /** A rising candle is hollow, so that colour is not all that tells it from a falling one. */
  #drawCandles(plot: uPlot, rising: string, falling: string): void {
    const { ctx, bbox } = plot;
    const thin = Math.max(1, Math.round(devicePixelRatio));
    const reach = Math.min(7 * thin, Math.floor((0.3 * bbox.width) / this.#bars.length));
    const yOf = (price: string): number => Math.round(plot.valToPos(Number(price), 'y', true));
    ctx.save();
    for (const [index, { open, high, low, close }] of this.#bars.entries()) {
      const x = Math.round(plot.valToPos(index, 'x', true));
      const isRising = Number(close) >= Number(open);
      const top = yOf(isRising ? close : open);
      const [width, height] = [2 * reach + thin, Math.max(thin, yOf(isRising ? open : close) - top)];
      ctx.fillStyle = isRising ? rising : falling;
      ctx.fillRect(x, yOf(high), thin, yOf(low) - yOf(high));
      ctx.fillRect(x - reach, top, width, height);
      if (isRising && reach >= thin && height > 2 * thin)
        ctx.clearRect(x - reach + thin, top + thin, width - 2 * thin, height - 2 * thin);
    }
    ctx.restore();
  }
}

/** All with the places that the finest of them needs. */
function priceTexts(prices: number[], tag: string): string[] {
  const places = Math.max(0, ...prices.map((price) => price.toFixed(8).replace(/^.*\.|0+$/g, '').length));
  const format = new Intl.NumberFormat(tag, { minimumFractionDigits: places, maximumFractionDigits: places });
  return prices.map((price) => format.format(price));
}
