/** What is learned about a range is kept, since a calculated column asks again for every row. */
import { toNumber } from '../coerce.ts';
import { add, type Calculated, isNum, toDouble } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, Matrix, type Num, type Result, type Scalar } from '../result.ts';
import { type Gives, isBusy, type Parameter, RANGE, refined, variadic } from './define.ts';

/** Up to this many cells, working it out again costs less than remembering. */
export const FEW_CELLS = 16;

export const NO_NUMBERS = new ErrorValue('#DIV/0!', 'There are too few numbers');
export const UNEVEN = new ErrorValue('#VALUE!', 'The ranges differ in size');

export function remembered<T>(learn: (range: Matrix) => T): (range: Matrix) => T {
  const known = new WeakMap<Matrix, { value: T }>();
  return (range) => {
    if (range.cells.length <= FEW_CELLS) return learn(range);
    let entry = known.get(range);
    if (!entry) {
      entry = { value: learn(range) };
      known.set(range, entry);
    }
    return entry.value;
  };
}

export const busyIn = remembered((range) => range.cells.find(isBusy));

export function sameShape(a: Matrix, b: Matrix): boolean {
  return a.width === b.width && a.cells.length === b.cells.length;
}

/** In a range only numbers count, but a value given by itself is converted. */
export function numbersIn(args: readonly (Result | undefined)[]): Num[] | ErrorValue {
  const numbers: Num[] = [];
  for (const arg of args) {
    if (arg === null) continue;
    for (const cell of arg instanceof Matrix ? arg.cells : [toNumber(arg ?? 0)]) {
      if (isNum(cell)) numbers.push(cell);
      else if (cell instanceof ErrorValue) return cell;
    }
  }
  return numbers;
}

export function aggregate(
  signature: string,
  about: string,
  gives: Gives,
  run: (numbers: Num[]) => Scalar,
): FormulaFunction {
  const over = (args: (Result | undefined)[]): Scalar => {
    const numbers = numbersIn(args);
    return numbers instanceof ErrorValue ? numbers : run(numbers);
  };
  const overRange = remembered((range) => over([range]));
  return variadic(signature, about, gives, (args) =>
    args.length === 1 && args[0] instanceof Matrix ? overRange(args[0]) : over(args),
  );
}

export function fold(numbers: readonly Num[], start: Num, step: (a: Num, b: Num) => Calculated): Calculated {
  let total = start;
  for (const number of numbers) {
    const next = step(total, number);
    if (next instanceof ErrorValue) return next;
    total = next;
  }
  return total;
}

/** Adds in runs, so that a total too long for a double makes one slow addition a run, not one a cell. */
export function sumOf(numbers: readonly Num[]): Calculated {
  const parts: Num[] = [];
  let part: Num = 0;
  for (const number of numbers) {
    const next = add(part, number);
    if (next instanceof ErrorValue) return next;
    if (typeof next !== 'number') parts.push(next);
    part = typeof next === 'number' ? next : 0;
  }
  return fold(parts, part, add);
}

/** The numbers of a range, as doubles. */
export const DOUBLES: Parameter<readonly number[]> = refined<Matrix, readonly number[]>(
  RANGE,
  remembered((range) => {
    const numbers = numbersIn([range]);
    return numbers instanceof ErrorValue ? numbers : numbers.map(toDouble);
  }),
);
