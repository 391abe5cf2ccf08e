import { type ColumnType, isNumeric, isTemporal } from '../catalog.ts';
import type { Locale } from '../locale/locale.ts';
import { parseTemporal } from '../values/temporal-text.ts';
import type { Value } from '../values/value.ts';
import { numberSeries } from './number-series.ts';
import type { Direction, Series } from './progression.ts';
import { temporalSeries } from './temporal-series.ts';
import { counterSeries, nameSeries } from './text-series.ts';

/** Longer text is prose or data, and not a label to count up. */
const MAX_LENGTH = 500;

/**
 * The `count` values that follow the seed, or with `backwards` precede it, nearest first.
 * The seed is in the sheet's order either way. One that forms no series repeats as a pattern.
 */
export function continueSeries(
  type: ColumnType,
  seed: readonly Value[],
  count: number,
  backwards: boolean,
  locale: Locale,
): Value[] {
  const ordered = backwards ? seed.toReversed() : seed;
  const series = ordered.every(isShortText) ? seriesOf(type, ordered, backwards ? -1n : 1n, locale) : null;
  return Array.from({ length: count }, (_, index) =>
    series ? series(index + 1) : (ordered[index % ordered.length] ?? null),
  );
}

function isShortText(value: Value): value is string {
  return typeof value === 'string' && value.length <= MAX_LENGTH;
}

function seriesOf(type: ColumnType, seed: readonly string[], direction: Direction, locale: Locale): Series | null {
  if (seed.length === 0) return null;
  if (isNumeric(type)) return numberSeries(seed);
  if (isTemporal(type)) return temporalSeries(seed, direction, type.elapsed ?? false);
  if (type.kind !== 'text') return null;
  // SQLite often keeps dates in text columns, where counting would lead to the 32nd.
  if (seed.every((text) => parseTemporal(text))) return temporalSeries(seed, direction, false);
  return nameSeries(seed, direction, locale) ?? counterSeries(seed, direction);
}
