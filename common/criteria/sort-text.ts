import { OFFSET_MASK } from '../chunk.ts';
import type { Job } from '../job.ts';
import { insertionSort, mergeSort, runEnd, sortByKeys } from './ordering.ts';
import type { Cells, Segment } from './segments.ts';

/** Text that is alike for longer than this is left to the collator. */
const DEEPEST = 200;
const STRIDE = 20_000;

/** Each character's rank in the locale's alphabet, case and accents aside. Zero is the end of the text. */
interface Alphabet {
  ranks: Uint32Array;
  base: number;
  /** How many ranks fit one double exactly. */
  perKey: number;
}

function noteCharacters({ text, ends, count }: Segment, seen: Uint8Array): void {
  for (let row = 0, start = 0; row < count; row++) {
    const end = (ends[row] as number) & OFFSET_MASK;
    for (let at = start, last = Math.min(end, start + 2 * DEEPEST); at < last; at++) seen[text.charCodeAt(at)] = 1;
    start = end;
  }
}

function* alphabetOf(cells: Cells, tag: string): Job<Alphabet> {
  const seen = new Uint8Array(0x10000);
  for (const segment of cells.segments) {
    noteCharacters(segment, seen);
    yield;
  }
  const codes = Uint32Array.from(seen.keys()).filter((code) => seen[code]);
  const collator = new Intl.Collator(tag, { sensitivity: 'base' });
  const compare = (a: number, b: number): number => collator.compare(String.fromCharCode(a), String.fromCharCode(b));
  yield* mergeSort(codes, compare);
  const ranks = new Uint32Array(0x10000);
  let rank = 0;
  for (const [index, code] of codes.entries()) {
    if (index === 0 || compare(codes[index - 1] ?? 0, code) !== 0) rank++;
    ranks[code] = rank;
  }
  const base = Math.max(2, rank + 1);
  return { ranks, base, perKey: Math.floor(52 / Math.log2(base)) };
}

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

/**
 * Sorts as the locale's collator would, letter by letter, without calling it millions of times: several letters'
 * ranks are packed into a number, and only rows that tie on those go on to the next letters.
 */
export function* sortText(items: Uint32Array, cells: Cells, size: number, sign: 1 | -1, tag: string): Job {
  const alphabet = yield* alphabetOf(cells, tag);
  const collator = new Intl.Collator(tag);
  const keys = new Float64Array(size);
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
