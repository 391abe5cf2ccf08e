import { ENGLISH_MONTHS, ENGLISH_WEEKDAYS } from '../locale/calendar.ts';
import { dateNamesOf } from '../locale/date-names.ts';
import type { Locale } from '../locale/locale.ts';
import { type Direction, progression, type Series, wrap } from './progression.ts';

const CYCLES = [
  ...[ENGLISH_WEEKDAYS, ENGLISH_MONTHS].flatMap((names) => [names, names.map((name) => name.slice(0, 3))]),
  ['Q1', 'Q2', 'Q3', 'Q4'],
];

/** Weekdays, months and quarters, in the case of the last one given. */
export function nameSeries(seed: readonly string[], direction: Direction, locale: Locale): Series | null {
  const last = seed.at(-1) ?? '';
  for (const cycle of [...dateNamesOf(locale).nameCycles, ...CYCLES]) {
    const positions = seed.map((text) => cycle.findIndex((name) => name.toLowerCase() === text.toLowerCase()));
    if (positions.includes(-1)) continue;
    const period = BigInt(cycle.length);
    const [first = 0n, ...rest] = positions.map(BigInt);
    const step = rest[0] === undefined ? direction : rest[0] - first;
    const positionAt = (index: number): bigint => wrap(first + step * BigInt(index), period);
    if (rest.some((position, index) => position !== positionAt(index + 1))) return null;
    const names = cycle.map((name) => inCaseOf(last, name));
    return (steps) => names[Number(positionAt(rest.length + steps))] ?? last;
  }
  return null;
}

function inCaseOf(model: string, name: string): string {
  if (model === model.toUpperCase()) return name.toUpperCase();
  return model === model.toLowerCase() ? name.toLowerCase() : name.charAt(0).toUpperCase() + name.slice(1);
}

/** Texts that differ in one run of digits. In a lone text, the last run counts. */
export function counterSeries(seed: readonly string[], direction: Direction): Series | null {
  // The runs of digits land on the odd positions.
  const pieces = seed.map((text) => text.split(/(\d+)/));
  const [model = [], next] = pieces;
  const at = next ? model.findIndex((piece, index) => piece !== next[index]) : model.length - 2;
  if (at % 2 !== 1) return null;
  const matchesModel = (other: readonly string[]): boolean =>
    other.length === model.length && other.every((piece, index) => index === at || piece === model[index]);
  if (!pieces.every(matchesModel)) return null;
  const counters = pieces.map((other) => other[at] ?? '');
  const termAt = progression(counters.map(BigInt), direction);
  const width = counters.find((counter) => counter.startsWith('0'))?.length ?? 0;
  const [before, after] = [model.slice(0, at).join(''), model.slice(at + 1).join('')];
  // As in Excel, a counter that passes zero climbs again, since a minus would read as part of the text.
  return termAt && ((steps) => before + String(termAt(steps)).replace('-', '').padStart(width, '0') + after);
}
