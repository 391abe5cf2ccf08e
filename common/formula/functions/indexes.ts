/** Finds cells by value without reading the whole range each time. */
import { compareScalars, type Plain, rankOf } from '../coerce.ts';
import { snap } from '../doubles.ts';
import { ErrorValue, type Matrix, type Scalar } from '../result.ts';
import { remembered } from './ranges.ts';

export type Key = number | string | boolean | null;

/** Text is in lower case, so a capital tells other things from it. */
export function keyOf(value: Scalar): Key {
  if (typeof value === 'string') return value.toLowerCase();
  if (typeof value === 'number') return snap(value);
  if (value instanceof ErrorValue) return `E${value.code}`;
  return value === null || typeof value === 'boolean' ? value : `N${value}`;
}

/** The places of the cells, grouped by key. Within a group they rise. */
export class Groups {
  readonly #groups = new Map<Key, number>();
  readonly #starts: Uint32Array;
  readonly #places: Uint32Array;

  constructor({ cells }: Matrix, key: (cell: Scalar) => Key) {
    const groupAt = new Uint32Array(cells.length);
    cells.forEach((cell, place) => {
      const own = key(cell);
      const group = this.#groups.get(own);
      groupAt[place] = group ?? this.#groups.size;
      if (group === undefined) this.#groups.set(own, this.#groups.size);
    });
    // A counting sort: each group's end moves back to its start as its places are filled in.
    const starts = new Uint32Array(this.#groups.size + 1);
    for (const group of groupAt) starts[group] = (starts[group] ?? 0) + 1;
    for (let group = 1; group < starts.length; group++) starts[group] = (starts[group] ?? 0) + (starts[group - 1] ?? 0);
    this.#places = new Uint32Array(cells.length);
    for (let place = cells.length - 1; place >= 0; place--) {
      const group = groupAt[place] ?? 0;
      const slot = (starts[group] ?? 0) - 1;
      starts[group] = slot;
      this.#places[slot] = place;
    }
    this.#starts = starts;
  }

  placesOf(key: Key): Uint32Array {
    const group = this.#groups.get(key);
    return group === undefined ? NOWHERE : this.#places.subarray(this.#starts[group], this.#starts[group + 1]);
  }
}

const NOWHERE = new Uint32Array(0);

export const groupsOf = remembered((range) => new Groups(range, keyOf));

/** How many items from the start satisfy a test that holds up to some point and not after it. */
export function countLeading<T>(items: readonly T[], holds: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

const sortedValues = remembered(({ cells }) =>
  cells
    .filter((cell): cell is NonNullable<Plain> => cell !== null && !(cell instanceof ErrorValue))
    .sort(compareScalars),
);

/** The value itself or the nearest of its type, below (-1) or above (1). The range need not be in order. */
export function nearest(range: Matrix, value: NonNullable<Plain>, side: number): Plain | undefined {
  const sorted = sortedValues(range);
  const found =
    side < 0
      ? sorted[countLeading(sorted, (cell) => compareScalars(cell, value) <= 0) - 1]
      : sorted[countLeading(sorted, (cell) => compareScalars(cell, value) < 0)];
  return found !== undefined && rankOf(found) === rankOf(value) ? found : undefined;
}
