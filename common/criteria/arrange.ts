import { calculatorOf } from '../calc/attached.ts';
import { type Column, isNumeric, isTemporal } from '../catalog.ts';
import { cellOf } from '../chunk.ts';
import type { Job } from '../job.ts';
import type { Locale } from '../locale/locale.ts';
import { readInput } from '../locale/read-input.ts';
import type { Criteria } from '../query.ts';
import { labelFor, longLists, shownColumn, withLabels } from '../sheet/labels.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import { isBytes, type Value } from '../values/value.ts';
import { filterMarkers, type Marker, shownMarker } from './filter.ts';
import { scaleOf } from './magnitude.ts';
import { type Segment, Snapshot } from './segments.ts';
import { sortByColumn } from './sort.ts';

export const NO_CRITERIA: Criteria = { sort: [], filters: [], search: '' };

export function hasCriteria({ sort, filters, search }: Criteria): boolean {
  return sort.length > 0 || filters.length > 0 || search !== '';
}

function* mark(segments: Segment[], marker: Marker, hits: Uint8Array): Job {
  for (const segment of segments) {
    marker(segment, hits.subarray(segment.first, segment.first + segment.count));
    yield;
  }
}

function narrow(mask: Uint8Array, hits: Uint8Array): void {
  for (let position = 0; position < mask.length; position++) (mask[position] as number) &= hits[position] as number;
}

/** The search text in the column's own spelling, so that `12,5` and `31.12.2026` find their values. */
function needleFor(column: Column, search: string, locale: Locale): string {
  if (isNumeric(column.type)) return search.replace(locale.decimal, '.');
  if (!isTemporal(column.type) || !/^\d{1,2}([./])\d{1,2}\1\d{4}$/.test(search)) return search;
  const { value, problem } = readInput(column, search, locale);
  return typeof value === 'string' && !problem ? value.slice(0, 10) : search;
}

/** A 1 for each position that passes the filters and the search. */
function* passing(data: SheetData, snapshot: Snapshot, { filters, search }: Criteria, locale: Locale): Job<Uint8Array> {
  const mask = snapshot.fullMask();
  const hits = new Uint8Array(snapshot.size);
  for (const filter of filters) {
    const column = data.column(filter.column);
    if (!column) continue;
    const byValue = filter.kind === 'values';
    const segments = yield* byValue ? snapshot.segments(column.name) : snapshot.shownSegments(column.name);
    for (const marker of filterMarkers(byValue ? column : shownColumn(column), filter, locale.tag)) {
      yield* mark(segments, marker, hits.fill(0));
      narrow(mask, hits);
    }
  }
  if (search === '') return mask;
  hits.fill(0);
  for (const column of data.columns.map(shownColumn)) {
    if (column.type.kind === 'bytes' || column.type.kind === 'boolean') continue;
    yield* mark(
      yield* snapshot.shownSegments(column.name),
      shownMarker(column, needleFor(column, search, locale)),
      hits,
    );
  }
  narrow(mask, hits);
  return mask;
}

function positionsIn(mask: Uint8Array): Uint32Array {
  let count = 0;
  for (let position = 0; position < mask.length; position++) count += mask[position] as number;
  const positions = new Uint32Array(count);
  for (let position = 0, next = 0; next < count; position++) if (mask[position]) positions[next++] = position;
  return positions;
}

/** The stored rows that the criteria keep, in their order: a `View`'s body. */
export function* arrange(data: SheetData, criteria: Criteria, locale: Locale): Job<Uint32Array | number> {
  if (!data.columns.some(({ formula }) => formula)) return yield* arrangeOnce(data, criteria, locale);
  // A formula may read labels that have yet to be fetched.
  return yield* withLabels(data.stored, () => {
    if (longLists(data.stored).length > 0) calculatorOf(data)?.touch('labels');
    return arrangeOnce(data, criteria, locale);
  });
}

function* arrangeOnce(data: SheetData, criteria: Criteria, locale: Locale): Job<Uint32Array | number> {
  const { store } = data;
  const snapshot = new Snapshot(data);
  const loaded = store.loadedCount;
  if (!hasCriteria(criteria) && store.removed.size === 0 && snapshot.size === loaded) return loaded;
  const order = positionsIn(yield* passing(data, snapshot, criteria, locale));
  for (const { column: name, descending } of criteria.sort.toReversed()) {
    const column = data.column(name);
    if (column) yield* sortByColumn(order, snapshot, column, descending, locale.tag);
  }
  return snapshot.size === loaded ? order : order.map((position) => snapshot.rowAt(position));
}

export interface Distinct {
  values: { value: Value; count: number }[];
  /** There are more than are listed. */
  more: boolean;
}

const MOST_DISTINCT = 1000;
const LONGEST_LISTED = 500;

/** The values of a column among the rows that the other filters keep, for its filter's list. */
export function* distinctValues(
  data: SheetData,
  column: Column,
  criteria: Criteria,
  needle: string,
  locale: Locale,
): Job<Distinct> {
  const snapshot = new Snapshot(data);
  const filters = criteria.filters.filter((filter) => filter.column !== column.name);
  if (needle !== '') {
    const operand = needleFor(shownColumn(column), needle, locale);
    filters.push({ kind: 'conditions', column: column.name, conditions: [{ op: 'contains', operand }], any: false });
  }
  const mask = yield* passing(data, snapshot, { ...criteria, filters }, locale);
  const counts = new Map<string | null, number>();
  let more = false;
  for (const segment of yield* snapshot.segments(column.name)) {
    for (let row = 0; row < segment.count; row++) {
      if (!mask[segment.first + row]) continue;
      const value = cellOf(segment, row, LONGEST_LISTED + 1);
      const listable = !isBytes(value) && (value?.length ?? 0) <= LONGEST_LISTED;
      const count = listable ? counts.get(value) : undefined;
      if (listable && (count !== undefined || value === null || counts.size < MOST_DISTINCT))
        counts.set(value, (count ?? 0) + 1);
      else more = true;
    }
    yield;
  }
  const labels = yield* withLabels([column], function* () {
    yield;
    return new Map([...counts.keys()].map((key) => [key, labelFor(column, key)]));
  });
  const scale = scaleOf(shownColumn(column).type);
  const collator = new Intl.Collator(locale.tag);
  const compare = (a: string | null, b: string | null): number => {
    if (a === null || b === null) return a === null ? -1 : 1;
    if (!scale) return collator.compare(labels.get(a) ?? a, labels.get(b) ?? b);
    const [first, second] = [scale.measure(a, 0, a.length), scale.measure(b, 0, b.length)];
    const order = first === second ? scale.refine(a, b) : first - second;
    return order || Number(Number.isNaN(first)) - Number(Number.isNaN(second)) || collator.compare(a, b);
  };
  return { values: [...counts].sort(([a], [b]) => compare(a, b)).map(([value, count]) => ({ value, count })), more };
}
