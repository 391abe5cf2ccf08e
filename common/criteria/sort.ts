import type { Column } from '../catalog.ts';
import { BYTES_FLAG, NULL_FLAG, OFFSET_MASK } from '../chunk.ts';
import type { Job } from '../job.ts';
import { shownColumn } from '../sheet/labels.ts';
import { type Scale, scaleOf } from './magnitude.ts';
import { mergeSort, runEnd, sortByKeys } from './ordering.ts';
import { Cells, type Segment, type Snapshot } from './segments.ts';
import { sortText } from './sort-text.ts';

/** As in Excel: numbers, then text, and NULL last whichever way the sort goes. */
const [MEASURED, TEXT, NULL] = [0, 1, 2];

/** Returns whether any cell is too long for its measure to be exact. */
function classify(
  { text, ends, first, count }: Segment,
  scale: Scale | null,
  sign: number,
  classes: Uint8Array,
  keys: Float64Array,
): boolean {
  let inexact = false;
  for (let row = 0, start = 0; row < count; row++) {
    const marked = ends[row] as number;
    const end = marked & OFFSET_MASK;
    if (marked & NULL_FLAG) {
      classes[first + row] = NULL;
    } else {
      const measure = scale && !(marked & BYTES_FLAG) ? scale.measure(text, start, end) : Number.NaN;
      if (Number.isNaN(measure)) classes[first + row] = TEXT;
      else keys[first + row] = 0 + sign * measure;
      if (scale && end - start > scale.exactLength) inexact = true;
    }
    start = end;
  }
  return inexact;
}

/** Groups the items by class in the given order, keeping their order within each, and returns each group. */
function partition(items: Uint32Array, classes: Uint8Array, order: number[]): Uint32Array[] {
  const sizes = new Uint32Array(3);
  for (let index = 0; index < items.length; index++) (sizes[classes[items[index] as number] as number] as number)++;
  const next = new Uint32Array(3);
  const groups: Uint32Array[] = [];
  let start = 0;
  for (const kind of order) {
    next[kind] = start;
    groups[kind] = items.subarray(start, start + (sizes[kind] ?? 0));
    start += sizes[kind] ?? 0;
  }
  if (sizes.includes(items.length)) return groups;
  const unsorted = items.slice();
  for (let index = 0; index < unsorted.length; index++) {
    const item = unsorted[index] as number;
    items[(next[classes[item] as number] as number)++] = item;
  }
  return groups;
}

function* sortNumbers(items: Uint32Array, numbers: Float64Array, sign: number): Job {
  const classes = new Uint8Array(numbers.length);
  for (let position = 0; position < numbers.length; position++) {
    const number = numbers[position] as number;
    if (Number.isNaN(number)) classes[position] = NULL;
    else numbers[position] = 0 + sign * number;
  }
  const [measured] = partition(items, classes, [MEASURED, TEXT, NULL]);
  if (measured) yield* sortByKeys(measured, numbers);
}

/** Sorts positions by one column. It is stable, so sorting by each key from the last to the first sorts by all. */
export function* sortByColumn(
  items: Uint32Array,
  snapshot: Snapshot,
  column: Column,
  descending: boolean,
  tag: string,
): Job {
  const sign = descending ? -1 : 1;
  const numbers = yield* snapshot.numbers(column);
  if (numbers) return yield* sortNumbers(items, numbers, sign);
  const scale = scaleOf(shownColumn(column).type);
  const cells = new Cells(yield* snapshot.shownSegments(column.name), snapshot.size);
  const classes = new Uint8Array(snapshot.size);
  const keys = new Float64Array(scale ? snapshot.size : 0);
  let inexact = false;
  for (const segment of cells.segments) {
    inexact = classify(segment, scale, sign, classes, keys) || inexact;
    yield;
  }
  const [measured, texts] = partition(items, classes, descending ? [TEXT, MEASURED, NULL] : [MEASURED, TEXT, NULL]);
  if (texts && texts.length > 1) yield* sortText(texts, cells, snapshot.size, sign, tag);
  if (!scale || !measured) return;
  yield* sortByKeys(measured, keys);
  for (let start = 0; inexact && start < measured.length; ) {
    if (start % 20_000 === 0) yield;
    const end = runEnd(measured, start, measured.length, keys);
    if (end - start > 1) {
      yield* mergeSort(measured.subarray(start, end), (a, b) => sign * scale.refine(cells.textAt(a), cells.textAt(b)));
      yield;
    }
    start = end;
  }
}
