/** Stable sorts of a stretch of positions, written as jobs since `Array.sort` cannot pause. */
import type { Job } from '../job.ts';

const STRIDE = 1 << 17;
const SMALL = 64;

export function* mergeSort(items: Uint32Array, compare: (a: number, b: number) => number): Job {
  let from = items;
  let to: Uint32Array = new Uint32Array(items.length);
  let work = 0;
  for (let width = 1; width < items.length; width *= 2, [from, to] = [to, from]) {
    for (let low = 0; low < items.length; low += 2 * width) {
      const middle = Math.min(low + width, items.length);
      const high = Math.min(middle + width, items.length);
      // Runs that are in order already cost one comparison.
      const inOrder = width > 1 && middle < high && compare(from[middle - 1] as number, from[middle] as number) <= 0;
      for (let left = low, right = middle, out = low; out < high; out++) {
        if (++work % 2000 === 0) yield;
        const takeLeft =
          right >= high || (left < middle && (inOrder || compare(from[left] as number, from[right] as number) <= 0));
        to[out] = from[takeLeft ? left++ : right++] as number;
      }
    }
  }
  if (from !== items) items.set(from);
}

/** Merges the sorted `items[0..split]` and `items[split..]`, with few comparisons where the second part is short. */
export function* mergeParts(items: Uint32Array, split: number, compare: (a: number, b: number) => number): Job {
  const second = items.slice(split);
  let end = split;
  for (let index = second.length - 1; index >= 0; index--) {
    if (index % 200 === 0) yield;
    const item = second[index] as number;
    let [low, high] = [end - 1, end];
    for (let step = 1; low >= 0 && compare(items[low] as number, item) > 0; step *= 2) [low, high] = [low - step, low];
    for (low = Math.max(0, low + 1); low < high; ) {
      const middle = (low + high) >> 1;
      if (compare(items[middle] as number, item) > 0) high = middle;
      else low = middle + 1;
    }
    items.copyWithin(high + index + 1, high, end);
    items[high + index] = item;
    end = high;
  }
}

export function insertionSort(items: Uint32Array, low: number, high: number, keys: Float64Array): void {
  for (let next = low + 1; next < high; next++) {
    const item = items[next] as number;
    const key = keys[item] as number;
    let at = next;
    for (; at > low && (keys[items[at - 1] as number] as number) > key; at--) items[at] = items[at - 1] as number;
    items[at] = item;
  }
}

/** Sorts by `keys[position]`, which is never NaN or -0. It goes by the bits of the doubles, a digit at a time. */
export function* sortByKeys(items: Uint32Array, keys: Float64Array): Job {
  const size = items.length;
  if (size <= SMALL) return insertionSort(items, 0, size, keys);
  const bits = size > 20_000 ? 16 : 8;
  const words = new Uint32Array(keys.buffer, keys.byteOffset, keys.length * 2);
  const counts = new Uint32Array(1 << bits);
  let [from, to]: [Uint32Array, Uint32Array] = [items, new Uint32Array(size)];
  let [digits, spare]: [Uint32Array, Uint32Array] = [new Uint32Array(size), new Uint32Array(size)];
  for (const half of [0, 1]) {
    let varying = 0;
    for (let start = 0; start < size; start += STRIDE) {
      varying |= gather(words, half, from, digits, start, Math.min(size, start + STRIDE));
      yield;
    }
    for (let shift = 0; shift < 32; shift += bits) {
      if (((varying >>> shift) & (counts.length - 1)) === 0) continue;
      tally(digits, shift, counts);
      for (let start = 0; start < size; start += STRIDE) {
        scatter(from, digits, to, spare, shift, counts, start, Math.min(size, start + STRIDE));
        yield;
      }
      [from, to, digits, spare] = [to, from, spare, digits];
    }
  }
  if (from !== items) items.set(from);
}

/** Reads half of each double, flipped so that unsigned order is numeric order. Returns the bits that vary. */
function gather(
  words: Uint32Array,
  half: number,
  items: Uint32Array,
  digits: Uint32Array,
  start: number,
  end: number,
): number {
  let varying = 0;
  for (let index = start; index < end; index++) {
    const at = 2 * (items[index] as number);
    const flip = ((words[at + 1] as number) >> 31) | (half << 31);
    digits[index] = (words[at + half] as number) ^ flip;
    varying |= (digits[index] as number) ^ (digits[0] as number);
  }
  return varying;
}

/** Leaves in `counts` where each digit's run starts. */
function tally(digits: Uint32Array, shift: number, counts: Uint32Array): void {
  const mask = counts.length - 1;
  counts.fill(0);
  for (let index = 0; index < digits.length; index++)
    (counts[((digits[index] as number) >>> shift) & mask] as number)++;
  for (let digit = 0, total = 0; digit <= mask; digit++) {
    const count = counts[digit] as number;
    counts[digit] = total;
    total += count;
  }
}

function scatter(
  items: Uint32Array,
  digits: Uint32Array,
  itemsOut: Uint32Array,
  digitsOut: Uint32Array,
  shift: number,
  starts: Uint32Array,
  start: number,
  end: number,
): void {
  const mask = starts.length - 1;
  for (let index = start; index < end; index++) {
    const word = digits[index] as number;
    const at = (starts[(word >>> shift) & mask] as number)++;
    itemsOut[at] = items[index] as number;
    digitsOut[at] = word;
  }
}

/** The end of the run of equal keys that starts at `low`. */
export function runEnd(items: Uint32Array, low: number, high: number, keys: Float64Array): number {
  const key = keys[items[low] as number];
  let end = low + 1;
  while (end < high && keys[items[end] as number] === key) end++;
  return end;
}
