/** Builds functions from a signature and a reader for each argument. */
import { MAX_TEXT, type Plain, TOO_LONG, toBoolean, toNumber, toText } from '../coerce.ts';
import { snap } from '../doubles.ts';
import { mapCells, toMatrix, unwrap } from '../matrices.ts';
import { toDouble } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, Matrix, type Num, type Result, type Scalar } from '../result.ts';

export const MAX_ARGUMENTS = 255;

export type Gives = FormulaFunction['gives'];

export interface Parameter<T> {
  read(value: Result | undefined, given: boolean): T | ErrorValue;
  /** It takes a range as a whole. Otherwise the function runs once for each cell. */
  range?: true;
}

export type Parameters<Args extends unknown[]> = { [Index in keyof Args]: Parameter<Args[Index]> };

function single<T>(read: (value: Scalar) => T | ErrorValue): Parameter<T> {
  return { read: (value) => read(value instanceof Matrix ? (value.cells[0] ?? null) : (value ?? null)) };
}

export function refined<From, To>(base: Parameter<From>, refine: (value: From) => To | ErrorValue): Parameter<To> {
  return {
    ...base,
    read(value, given) {
      const read = base.read(value, given);
      return read instanceof ErrorValue ? read : refine(read);
    },
  };
}

/** `blank` is for a place left empty, as in `MATCH(A1,B:B,)`, which Excel does not always treat as missing. */
export function optional<T, Fallback>(
  base: Parameter<T>,
  fallback: Fallback,
  blank = fallback,
): Parameter<T | Fallback> {
  return {
    ...base,
    read: (value, given) => (value !== undefined ? base.read(value, given) : given ? blank : fallback),
  };
}

export const PLAIN: Parameter<Plain> = single<Plain>((value) => value);
export const NUMBER: Parameter<Num> = single<Num>(toNumber);
export const DOUBLE: Parameter<number> = refined(NUMBER, toDouble);
export const WHOLE: Parameter<number> = refined(DOUBLE, (double) => Math.trunc(snap(double)) + 0);
export const TEXT: Parameter<string> = single<string>(toText);
export const BOOLEAN: Parameter<boolean> = single<boolean>(toBoolean);
export const RANGE: Parameter<Matrix> = {
  range: true,
  read: (value) => (value instanceof ErrorValue ? value : toMatrix(value ?? null)),
};

export function within(least: number, most: number, code: '#VALUE!' | '#NUM!' = '#VALUE!'): Parameter<number> {
  const allowed = most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
  return refined(WHOLE, (n) => (n >= least && n <= most ? n : new ErrorValue(code, `${n} is not ${allowed}`)));
}

export function nameOf({ signature }: { signature: string }): string {
  return signature.slice(0, signature.indexOf('('));
}

/** In a signature, `[x]` may be left out and `…` allows more. */
export function described(signature: string, about: string, gives: Gives) {
  const names = signature
    .slice(signature.indexOf('(') + 1, -1)
    .split(', ')
    .filter(Boolean);
  const least = names.filter((name) => name !== '…' && !name.startsWith('[')).length;
  return { signature, about, gives, least, most: names.includes('…') ? MAX_ARGUMENTS : names.length };
}

/** `run` is called only when every argument could be read: the first error is the result. */
export function define<Args extends unknown[]>(
  signature: string,
  about: string,
  gives: Gives,
  parameters: [...Parameters<Args>],
  run: (...args: Args) => Result,
): FormulaFunction {
  const readers: Parameter<unknown>[] = parameters;
  const once = (args: (Result | undefined)[]): Result => {
    const read: unknown[] = [];
    for (const reader of readers) {
      const value = reader.read(args[read.length], read.length < args.length);
      if (value instanceof ErrorValue) return value;
      read.push(value);
    }
    const result = run(...(read as Args));
    return typeof result === 'string' && result.length > MAX_TEXT ? TOO_LONG : result;
  };
  return {
    ...described(signature, about, gives),
    ...(readers.some((reader) => reader.range) && { takesRanges: true }),
    run: (args) => overCells(args, (index) => !readers[index]?.range, once),
  };
}

const NESTED = new ErrorValue('#CALC!', 'A range cannot hold another range');

/** Runs once for each cell of the ranges that stand where single values belong. */
export function overCells(
  args: (Result | undefined)[],
  isSingle: (index: number) => boolean,
  run: (args: (Result | undefined)[]) => Result,
): Result {
  if (!args.some((arg, index) => arg instanceof Matrix && isSingle(index))) return run(args);
  const mapped = args.map((arg, index) => arg instanceof Matrix && isSingle(index));
  const ranges = args.map((arg, index) => (mapped[index] ? (arg ?? null) : null));
  const each = (cells: Scalar[]): Result => run(args.map((arg, index) => (mapped[index] ? cells[index] : arg)));
  const singles = ranges.map(unwrap);
  if (singles.every((value): value is Scalar => !(value instanceof Matrix))) return each(singles);
  return mapCells(ranges, (cells) => {
    const result = unwrap(each(cells));
    return result instanceof Matrix ? NESTED : result;
  });
}

/** A function of any number of values and ranges. */
export function variadic(
  signature: string,
  about: string,
  gives: Gives,
  run: (args: (Result | undefined)[]) => Result,
): FormulaFunction {
  return { ...described(signature, about, gives), takesRanges: true, run };
}

export function isBusy(value: Result | undefined): value is ErrorValue {
  return value instanceof ErrorValue && value.code === '#BUSY!';
}
