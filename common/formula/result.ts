import type { Decimal } from 'decimal.js';

/**
 * A `number` of at most 15 digits stands for exactly that decimal, and a longer one for an approximation, such as
 * a third. A `Decimal` is an exact number of more digits.
 */
export type Num = number | Decimal;

export type ErrorCode =
  | '#NULL!'
  | '#DIV/0!'
  | '#VALUE!'
  | '#REF!'
  | '#NAME?'
  | '#NUM!'
  | '#N/A'
  | '#SPILL!'
  | '#CALC!'
  /** The value is on its way. Nothing that tests for errors catches this one. */
  | '#BUSY!';

export class ErrorValue {
  readonly code: ErrorCode;
  /** In the user's words. */
  readonly reason: string;

  constructor(code: ErrorCode, reason: string) {
    this.code = code;
    this.reason = reason;
  }
}

/** Null is an empty cell. A date or time is Excel's count of days. */
export type Scalar = Num | string | boolean | null | ErrorValue;

/** A range, a column or an array, row by row. It never changes, so what is learned about it may be kept. */
export class Matrix {
  readonly cells: readonly Scalar[];
  readonly width: number;

  constructor(cells: readonly Scalar[], width: number) {
    this.cells = cells;
    this.width = width;
  }

  get height(): number {
    return this.cells.length / this.width;
  }
}

export type Result = Scalar | Matrix;

/** What a formula is known to give before it runs. */
export type ResultKind = 'number' | 'text' | 'boolean' | 'date' | 'time' | 'datetime' | 'any';

/** An argument that was left out, as in `IF(A1,,2)`, is undefined. */
export type FormulaFunction = {
  least: number;
  most: number;
  /** For completion, such as `ROUND(number, digits)`. */
  signature: string;
  about: string;
  /** Numbers are the places of the arguments whose kind it passes on; `'arguments'` means all of them. */
  gives: ResultKind | 'arguments' | number[];
  /** It can give another result for the same arguments. */
  volatile?: true;
  /** It passes over text and empty cells in references, as SUM does, so even one cell comes to it as a Matrix. */
  takesRanges?: true;
} & (
  | { run(args: (Result | undefined)[]): Result }
  /** It calculates only the arguments that it needs, as IF does. It must let whatever they throw pass. */
  | { choose(argument: (index: number) => Result | undefined, count: number): Result }
);

export function isMoment(kind: string): kind is 'date' | 'time' | 'datetime' {
  return kind === 'date' || kind === 'time' || kind === 'datetime';
}
