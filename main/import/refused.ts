import type { RowProblem } from '../../common/import/plan.ts';
import type { Input } from '../../common/values/value.ts';

export const MOST_PROBLEMS = 20;
/** A check stops reading once it has found so many. */
export const MOST_FOUND = 5000;

/** Stops an import at rows that are at fault. */
export class Refused extends Error {
  /** The first few. */
  readonly problems: RowProblem[];
  /** Of all that were found. */
  readonly lines: number[];

  constructor(problems: RowProblem[]) {
    super(problems[0]?.message);
    const sorted = problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
    this.problems = sorted.slice(0, MOST_PROBLEMS);
    this.lines = [...new Set(sorted.flatMap(({ line }) => line ?? []))];
  }
}

/** A cell that its column cannot hold, with a phrase to follow the column's name. */
export class Fault {
  readonly phrase: string;

  constructor(phrase: string) {
    this.phrase = phrase;
  }
}

export type Convert = (cell: string | null) => Input | Fault;
