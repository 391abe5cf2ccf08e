/** What a locale's collator makes of the characters in a column. */
import { OFFSET_MASK } from '../chunk.ts';
import type { Job } from '../job.ts';
import { mergeSort } from './ordering.ts';
import type { Cells, Segment } from './segments.ts';

/** Text that is alike for longer than this is left to the collator. */
export const DEEPEST = 200;

export interface Alphabet {
  /** Each character's rank, case and accents aside. Zero is the end of the text. */
  ranks: Uint32Array;
  base: number;
  /** How many ranks fit one double exactly. */
  perKey: number;
  /** For each character, whether it defies ranking; null when none does. */
  quirks: Uint8Array | null;
  /** Two characters that count as one letter, such as Czech `ch`. */
  pairs: Set<number>;
}

const [IRREGULAR, STARTS_PAIR] = [1, 2];
/** Collators put this after every other character. */
const LAST = '\uffff';
const LATIN_END = 0x250;
/** Characters whose place depends on their neighbours. */
const DEPENDENT = /[\p{M}\p{Lm}\p{Surrogate}\p{Logical_Order_Exception}\u00b7\u0387\u1100-\u11ff]/u;

function noteCharacters({ text, ends, count }: Segment, seen: Uint8Array): void {
  for (let row = 0, start = 0; row < count; row++) {
    const end = (ends[row] as number) & OFFSET_MASK;
    for (let at = start, last = Math.min(end, start + 2 * DEEPEST); at < last; at++) seen[text.charCodeAt(at)] = 1;
    start = end;
  }
}

export function* alphabetOf(cells: Cells, tag: string): Job<Alphabet> {
  const seen = new Uint8Array(0x10000);
  for (const segment of cells.segments) {
    noteCharacters(segment, seen);
    yield;
  }
  const codes = Uint32Array.from(seen.keys()).filter((code) => seen[code]);
  const { compare } = new Intl.Collator(tag, { sensitivity: 'base' });
  yield* mergeSort(codes, (a, b) => compare(String.fromCharCode(a), String.fromCharCode(b)));
  const ranks = new Uint32Array(0x10000);
  const quirks = new Uint8Array(0x10000);
  let [rank, previous, regular] = [0, '', ''];
  for (const code of codes) {
    const character = String.fromCharCode(code);
    if (rank === 0 || compare(previous, character) !== 0) rank++;
    ranks[code] = rank;
    previous = character;
    // A character may stand for several, as ß does for ss, or be ignored.
    const expands = regular !== '' && compare(character, regular) > 0 && compare(character, regular + LAST) < 0;
    if (expands || compare(character, '') === 0 || DEPENDENT.test(character)) quirks[code] = IRREGULAR;
    else regular = character;
  }
  const pairs = new Set<number>();
  const latin = codes.filter((code) => code < LATIN_END && !quirks[code]);
  for (const first of latin) {
    const letter = String.fromCharCode(first);
    for (const second of latin) {
      const pair = String.fromCharCode(first, second);
      if (compare(pair, letter) > 0 && compare(pair, letter + LAST) < 0) continue;
      quirks[first] = STARTS_PAIR;
      pairs.add(first * 0x10000 + second);
    }
    yield;
  }
  const base = Math.max(2, rank + 1);
  return { ranks, base, perKey: Math.floor(52 / Math.log2(base)), quirks: quirks.some(Boolean) ? quirks : null, pairs };
}

function markSegment(
  { text, ends, first, count }: Segment,
  quirks: Uint8Array,
  pairs: Set<number>,
  marks: Uint8Array,
): void {
  for (let row = 0, start = 0; row < count; row++) {
    const end = (ends[row] as number) & OFFSET_MASK;
    for (let at = start, last = Math.min(end, start + 2 * DEEPEST); at < last; at++) {
      const code = text.charCodeAt(at);
      if (quirks[code] === 0) continue;
      if (quirks[code] === STARTS_PAIR && !(at + 1 < end && pairs.has(code * 0x10000 + text.charCodeAt(at + 1))))
        continue;
      marks[first + row] = 1;
      break;
    }
    start = end;
  }
}

/** A 1 for each position whose text cannot be ordered letter by letter; null when the alphabet allows none. */
export function* markIrregular(cells: Cells, { quirks, pairs }: Alphabet, size: number): Job<Uint8Array | null> {
  if (!quirks) return null;
  const marks = new Uint8Array(size);
  for (const segment of cells.segments) {
    markSegment(segment, quirks, pairs, marks);
    yield;
  }
  return marks;
}
