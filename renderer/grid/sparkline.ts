import type { Bar } from '../../common/quotes/quote.ts';

const SVG = 'http://www.w3.org/2000/svg';
const MOST_POINTS = 60;
const HEIGHT = 100;
const FIELDS: Record<string, Exclude<keyof Bar, 'at'>> = { OPEN: 'open', HIGH: 'high', LOW: 'low', VOLUME: 'volume' };

/** A series in a few strokes. It always has the newest bar. */
export function sparkline({ bars, field }: { bars: Bar[]; field: string }): SVGElement {
  const count = Math.min(MOST_POINTS, bars.length);
  const values = Array.from({ length: count }, (_, point) => {
    const bar = bars[Math.round((point * (bars.length - 1)) / Math.max(1, count - 1))];
    return Number(bar?.[FIELDS[field] ?? 'close']) || 0;
  });
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const heightOf = (value: number): number =>
    Math.round(high > low ? (HEIGHT * (high - value)) / (high - low) : HEIGHT / 2);
  const svg = document.createElementNS(SVG, 'svg');
  svg.setAttribute('class', `sparkline ${(values.at(-1) ?? 0) < (values[0] ?? 0) ? 'falling' : 'rising'}`);
  svg.setAttribute('viewBox', `0 0 ${Math.max(1, count - 1)} ${HEIGHT}`);
  svg.setAttribute('preserveAspectRatio', 'none');
  svg.ariaHidden = 'true';
  svg
    .appendChild(document.createElementNS(SVG, 'polyline'))
    .setAttribute('points', values.map((value, point) => `${point},${heightOf(value)}`).join(' '));
  return svg;
}
