import type { Scalar } from '../formula/result.ts';
import type { RowId } from '../sheet/row-store.ts';

export const RUNNING: unique symbol = Symbol('running');
export const CIRCULAR: unique symbol = Symbol('circular');

export type Held<T = Scalar> = T | typeof RUNNING | typeof CIRCULAR;

const BITS = 10;
const SIZE = 1 << BITS;

interface Page {
  results: (Held | undefined)[];
  marks: Uint8Array;
}

/** One column's results, in pages, so that only the rows that were asked for take memory. */
export class ResultCache {
  readonly #pages = new Map<number, Page>();
  #lastNumber = -1;
  #last: Page | undefined;

  get(row: RowId): Held | undefined {
    return this.#page(row)?.results[row & (SIZE - 1)];
  }

  marks(row: RowId): number {
    return this.#page(row)?.marks[row & (SIZE - 1)] ?? 0;
  }

  set(row: RowId, held: Held, marks = 0): void {
    let page = this.#page(row);
    if (!page) {
      page = { results: new Array(SIZE).fill(undefined), marks: new Uint8Array(SIZE) };
      this.#pages.set(row >> BITS, page);
      this.#last = page;
    }
    page.results[row & (SIZE - 1)] = held;
    page.marks[row & (SIZE - 1)] = marks;
  }

  delete(row: RowId): void {
    const page = this.#page(row);
    if (page) page.results[row & (SIZE - 1)] = undefined;
  }

  eachRow(visit: (row: RowId) => void): void {
    for (const [number, { results }] of this.#pages) {
      for (let place = 0; place < SIZE; place++) if (results[place] !== undefined) visit((number << BITS) + place);
    }
  }

  #page(row: RowId): Page | undefined {
    if (row >> BITS !== this.#lastNumber) {
      this.#lastNumber = row >> BITS;
      this.#last = this.#pages.get(this.#lastNumber);
    }
    return this.#last;
  }
}
