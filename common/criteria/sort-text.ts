import { OFFSET_MASK } from '../chunk.ts';
import type { Job } from '../job.ts';
import { type Alphabet, alphabetOf, DEEPEST, markIrregular } from './alphabet.ts';
import { insertionSort, mergeParts, mergeSort, runEnd, sortByKeys } from './ordering.ts';
import type { Cells } from './segments.ts';

const STRIDE = 20_000;

function fillKeys(
  cells: Cells,
  { ranks, base, perKey }: Alphabet,
  items: Uint32Array,
  low: number,
  high: number,
  depth: number,
  sign: number,
  keys: Float64Array,
): void {
  for (let index = low; index < high; index++) {
    const position = items[index] as number;
    const { text, ends, first } = cells.segmentAt(position);
    const row = position - first;
    const start = (row === 0 ? 0 : (ends[row - 1] as number) & OFFSET_MASK) + depth;
    const end = (ends[row] as number) & OFFSET_MASK;
    let key = 0;
    for (let at = start; at < start + perKey; at++)
      key = key * base + (at < end ? (ranks[text.charCodeAt(at)] as number) : 0);
    keys[position] = 0 + sign * key;
  }
}

function allAlike(cells: Cells, items: Uint32Array, low: number, high: number, model: string): boolean {
  for (let index = low; index < high; index++) if (cells.textAt(items[index] as number) !== model) return false;
  return true;
}

/** Sorts as the locale's collator would, without calling it millions of times. */
export function* sortText(items: Uint32Array, cells: Cells, size: number, sign: 1 | -1, tag: string): Job {
  const alphabet = yield* alphabetOf(cells, tag);
  const collator = new Intl.Collator(tag);
  const irregular = yield* markIrregular(cells, alphabet, size);
  const keys = new Float64Array(size);
  if (!irregular) return yield* sortByLetters(items, cells, alphabet, keys, sign, collator);
  const arrival = new Uint32Array(size);
  const others = new Uint32Array(items.length);
  let split = 0;
  for (let index = 0; index < items.length; index++) {
    const position = items[index] as number;
    arrival[position] = index;
    if (irregular[position]) others[index - split] = position;
    else items[split++] = position;
  }
  items.set(others.subarray(0, items.length - split), split);
  for (const part of [items.subarray(0, split), items.subarray(split)])
    if (part.length > 1) yield* sortByLetters(part, cells, alphabet, keys, sign, collator);
  // The irregular texts are nearly in order by now, which leaves the collator little to do.
  const compare = (a: number, b: number): number =>
    sign * collator.compare(cells.textAt(a), cells.textAt(b)) || (arrival[a] as number) - (arrival[b] as number);
  yield* mergeSort(items.subarray(split), compare);
  yield* mergeParts(items, split, compare);
}

/** Several letters' ranks are packed into a number, and only rows that tie on those go on to the next letters. */
function* sortByLetters(
  items: Uint32Array,
  cells: Cells,
  alphabet: Alphabet,
  keys: Float64Array,
  sign: 1 | -1,
  collator: Intl.Collator,
): Job {
  const ties: number[] = [0, items.length, 0];
  let work = 0;
  while (ties.length > 0) {
    const depth = ties.pop() as number;
    const high = ties.pop() as number;
    const low = ties.pop() as number;
    work += high - low;
    if (work > STRIDE) {
      work = 0;
      yield;
    }
    if (depth >= DEEPEST) {
      const model = cells.textAt(items[low] as number);
      let alike = true;
      for (let start = low + 1; alike && start < high; start += STRIDE) {
        if (start > low + 1) yield;
        alike = allAlike(cells, items, start, Math.min(high, start + STRIDE), model);
      }
      if (!alike)
        yield* mergeSort(
          items.subarray(low, high),
          (a, b) => sign * collator.compare(cells.textAt(a), cells.textAt(b)),
        );
      continue;
    }
    for (let start = low; start < high; start += STRIDE) {
      if (start > low) yield;
      fillKeys(cells, alphabet, items, start, Math.min(high, start + STRIDE), depth, sign, keys);
    }
    if (high - low <= 64) insertionSort(items, low, high, keys);
    else if (runEnd(items, low, high, keys) < high) yield* sortByKeys(items.subarray(low, high), keys);
    for (let start = low; start < high; ) {
      const end = runEnd(items, start, high, keys);
      // A key that ends in zero has reached the end of the text.
      if (end - start > 1)
        ties.push(
          start,
          end,
          (keys[items[start] as number] as number) % alphabet.base === 0 ? DEEPEST : depth + alphabet.perKey,
        );
      start = end;
    }
  }
}
