/** Sums, counts and extremes, in decimal. */
import { numberInText } from '../coerce.ts';
import { toMatrix } from '../matrices.ts';
import { add, type Calculated, compareNumbers, divide, isNum, multiply } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, Matrix, type Num, type Result, type Scalar } from '../result.ts';
import { isBusy, variadic } from './define.ts';
import { aggregate, busyIn, fold, NO_NUMBERS, remembered, sameShape, sumOf, UNEVEN } from './ranges.ts';

export function averageOf(numbers: readonly Num[]): Calculated {
  const sum = numbers.length === 0 ? NO_NUMBERS : sumOf(numbers);
  return sum instanceof ErrorValue ? sum : divide(sum, numbers.length);
}

export function leastOf(numbers: readonly Num[]): Calculated {
  return fold(numbers, numbers[0] ?? 0, (a, b) => (compareNumbers(b, a) < 0 ? b : a));
}

export function greatestOf(numbers: readonly Num[]): Calculated {
  return fold(numbers, numbers[0] ?? 0, (a, b) => (compareNumbers(b, a) > 0 ? b : a));
}

function counter(
  signature: string,
  about: string,
  inRange: (cell: Scalar) => boolean,
  byItself = inRange,
): FormulaFunction {
  const count = remembered(({ cells }) => cells.reduce<number>((sum, cell) => sum + Number(inRange(cell)), 0));
  return variadic(signature, about, 'number', (args) => {
    let total = 0;
    for (const arg of args) {
      const busy = arg instanceof Matrix ? busyIn(arg) : arg;
      if (isBusy(busy)) return busy;
      total += arg instanceof Matrix ? count(arg) : Number(byItself(arg === undefined ? 0 : arg));
    }
    return total;
  });
}

function readsAsNumber(value: Scalar): boolean {
  return typeof value === 'string' ? numberInText(value) !== undefined : typeof value === 'boolean' || isNum(value);
}

function sumProduct(args: (Result | undefined)[]): Scalar {
  const error = args.find((arg) => arg instanceof ErrorValue);
  if (error) return error;
  const ranges = args.map((arg) => toMatrix(arg ?? null));
  const [first] = ranges;
  if (!first || !ranges.every((range) => sameShape(range, first))) return UNEVEN;
  const products: Num[] = [];
  for (let index = 0; index < first.cells.length; index++) {
    let product: Num = 1;
    for (const { cells } of ranges) {
      const cell = cells[index];
      const next: Calculated = cell instanceof ErrorValue ? cell : isNum(cell) ? multiply(product, cell) : 0;
      if (next instanceof ErrorValue) return next;
      product = next;
    }
    products.push(product);
  }
  return sumOf(products);
}

export const TOTALS: FormulaFunction[] = [
  aggregate('SUM(number, …)', 'Adds the numbers', 'number', sumOf),
  aggregate('AVERAGE(number, …)', 'The mean of the numbers', 'number', averageOf),
  aggregate('MIN(number, …)', 'The smallest number', 'arguments', leastOf),
  aggregate('MAX(number, …)', 'The largest number', 'arguments', greatestOf),
  aggregate('PRODUCT(number, …)', 'Multiplies the numbers', 'number', (numbers) =>
    fold(numbers, numbers.length > 0 ? 1 : 0, multiply),
  ),
  aggregate('SUMSQ(number, …)', 'Adds the squares of the numbers', 'number', (numbers) =>
    fold(numbers, 0, (sum, number) => {
      const square = multiply(number, number);
      return square instanceof ErrorValue ? square : add(sum, square);
    }),
  ),
  variadic('SUMPRODUCT(range, …)', 'Multiplies ranges cell by cell, and adds the products', 'number', sumProduct),
  counter('COUNT(value, …)', 'Counts the numbers', isNum, readsAsNumber),
  counter('COUNTA(value, …)', 'Counts the cells that are not empty', (cell) => cell !== null),
  counter('COUNTBLANK(range)', 'Counts empty cells and empty text', (cell) => cell === null || cell === ''),
];
