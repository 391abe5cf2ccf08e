/**
 * The one way into formulajs. Arguments are read and checked here first, so the library sees only plain numbers,
 * text and copies of arrays, and never a date, which it would read in the local time zone.
 */
import { fromDouble, toDouble } from '../numbers.ts';
import { type ErrorCode, ErrorValue, type FormulaFunction, type Scalar } from '../result.ts';
import { define, type Gives, nameOf, type Parameters } from './define.ts';
import { aggregate, NO_NUMBERS } from './ranges.ts';

const CODES: readonly ErrorCode[] = ['#DIV/0!', '#N/A', '#NUM!'];

export function unfit(name: string, code: ErrorCode = '#NUM!'): ErrorValue {
  return new ErrorValue(code, `${name} has no result for these values`);
}

export function callLibrary(name: string, call: () => unknown): Scalar {
  try {
    const result = call();
    if (typeof result === 'number') return Number.isNaN(result) ? unfit(name) : fromDouble(result);
    if (typeof result === 'string' || typeof result === 'boolean') return result;
    return unfit(name, (result instanceof Error && CODES.find((code) => code === result.message)) || '#VALUE!');
  } catch {
    return unfit(name, '#VALUE!');
  }
}

/** `accepts` keeps out what Excel refuses and the library does not, and what would take it too long. */
export function adapt<Args extends unknown[]>(
  signature: string,
  about: string,
  gives: Gives,
  parameters: [...Parameters<Args>],
  call: NoInfer<(...args: Args) => unknown>,
  accepts?: NoInfer<(...args: Args) => boolean>,
): FormulaFunction {
  const name = nameOf({ signature });
  return define<Args>(signature, about, gives, parameters, (...args) => {
    if (accepts && !accepts(...args)) return unfit(name);
    const copies = args.map((arg) => (Array.isArray(arg) ? arg.slice() : arg)) as Args;
    return callLibrary(name, () => call(...copies));
  });
}

/** A function of all the numbers in its arguments, of which it needs `least`. */
export function adaptAggregate(
  name: string,
  about: string,
  least: number,
  call: (numbers: number[]) => unknown,
): FormulaFunction {
  return aggregate(`${name}(number, …)`, about, 'number', (numbers) =>
    numbers.length < least ? NO_NUMBERS : callLibrary(name, () => call(numbers.map(toDouble))),
  );
}
