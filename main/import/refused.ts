import type { RowProblem } from '../../common/import/plan.ts';
import type { Input } from '../../common/values/value.ts';

export const MOST_PROBLEMS = 20;

/** Stops an import at rows that are at fault. */
export class Refused extends Error {
  readonly problems: RowProblem[];

  constructor(problems: RowProblem[]) {
    super(problems[0]?.message);
    this.problems = problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)).slice(0, MOST_PROBLEMS);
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
