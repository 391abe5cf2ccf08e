/** Conditions and choices. A choice calculates only the branch that it takes. */
import { sameScalar, toBoolean } from '../coerce.ts';
import { mapCells, unwrap } from '../matrices.ts';
import { ErrorValue, type FormulaFunction, Matrix, type Result, type Scalar } from '../result.ts';
import { BOOLEAN, define, described, type Gives, isBusy, MAX_ARGUMENTS, variadic, WHOLE } from './define.ts';

const NO_MATCH = new ErrorValue('#N/A', 'None of the cases applies');
const NO_TRUTHS = new ErrorValue('#VALUE!', 'There is nothing that is TRUE or FALSE');

/** Gives the place of the argument to return, or the result itself. `test` is undefined for a whole range. */
type Decide = (test: (index: number) => Scalar | undefined, count: number) => number | { result: Scalar } | undefined;

function choice(signature: string, about: string, gives: Gives, decide: Decide): FormulaFunction {
  return {
    ...described(signature, about, gives),
    choose(argument, count) {
      const known: Result[] = [];
      const get = (index: number): Result => {
        if (known[index] === undefined) {
          const value = argument(index);
          known[index] = value === undefined ? 0 : unwrap(value);
        }
        return known[index];
      };
      const decision = decide((index) => {
        const value = get(index);
        return value instanceof Matrix ? undefined : value;
      }, count);
      if (decision !== undefined) return typeof decision === 'number' ? get(decision) : decision.result;
      // A range as a condition may take every branch.
      const all = Array.from({ length: count }, (_, index) => get(index));
      return mapCells(all, (cells) => {
        const own = decide((index) => cells[index] ?? null, count);
        return (typeof own === 'number' ? cells[own] : own?.result) ?? null;
      });
    },
  };
}

function firstTrue(otherwise: (count: number) => ReturnType<Decide>): Decide {
  return (test, count) => {
    for (let index = 0; index + 1 < count; index += 2) {
      const value = test(index);
      if (value === undefined) return undefined;
      const truth = toBoolean(value);
      if (truth) return truth === true ? index + 1 : { result: truth };
    }
    return otherwise(count);
  };
}

function unless(caught: (error: ErrorValue) => boolean): Decide {
  return (test) => {
    const value = test(0);
    return value === undefined ? undefined : Number(value instanceof ErrorValue && caught(value));
  };
}

const switchCase: Decide = (test, count) => {
  const subject = test(0);
  if (subject === undefined || subject instanceof ErrorValue) return subject && 0;
  for (let index = 1; index + 1 < count; index += 2) {
    const value = test(index);
    if (value === undefined || value instanceof ErrorValue) return value && index;
    if (sameScalar(subject, value)) return index + 1;
  }
  return count % 2 === 0 ? count - 1 : { result: NO_MATCH };
};

const byPlace: Decide = (test, count) => {
  const value = test(0);
  if (value === undefined) return undefined;
  const place = WHOLE.read(value, true);
  if (place instanceof ErrorValue) return { result: place };
  return place >= 1 && place < count ? place : { result: new ErrorValue('#VALUE!', `There is no choice ${place}`) };
};

function connective(name: string, about: string, holds: (trues: number, all: number) => boolean): FormulaFunction {
  return variadic(`${name}(condition, …)`, about, 'boolean', (args) => {
    let [trues, all] = [0, 0];
    for (const arg of args) {
      for (const cell of arg instanceof Matrix ? arg.cells : [toBoolean(arg ?? null)]) {
        if (cell === null || typeof cell === 'string') continue;
        const truth = toBoolean(cell);
        if (truth instanceof ErrorValue) return truth;
        trues += Number(truth);
        all++;
      }
    }
    return all === 0 ? NO_TRUTHS : holds(trues, all);
  });
}

const PLACES = Array.from({ length: MAX_ARGUMENTS }, (_, place) => place);

export const LOGICAL: FormulaFunction[] = [
  choice(
    'IF(condition, then, [otherwise])',
    'One value if the condition holds, another if not',
    [1, 2],
    firstTrue((count) => (count > 2 ? 2 : { result: false })),
  ),
  choice(
    'IFS(condition, value, …)',
    'The value after the first condition that holds',
    PLACES.filter((place) => place % 2 === 1),
    firstTrue(() => ({ result: NO_MATCH })),
  ),
  choice(
    'IFERROR(value, fallback)',
    'The fallback in place of an error',
    'arguments',
    unless((error) => !isBusy(error)),
  ),
  choice(
    'IFNA(value, fallback)',
    'The fallback in place of #N/A',
    'arguments',
    unless(({ code }) => code === '#N/A'),
  ),
  choice('SWITCH(value, case, result, …)', 'The result after the matching case, or a last default', 'any', switchCase),
  choice('CHOOSE(place, value, …)', 'The value at a place in the list', PLACES.slice(1), byPlace),
  connective('AND', 'Whether all conditions hold', (trues, all) => trues === all),
  connective('OR', 'Whether any condition holds', (trues) => trues > 0),
  connective('XOR', 'Whether an odd number of conditions hold', (trues) => trues % 2 === 1),
  define('NOT(condition)', 'The opposite of a condition', 'boolean', [BOOLEAN], (truth) => !truth),
  define('TRUE()', 'The value TRUE', 'boolean', [], () => true),
  define('FALSE()', 'The value FALSE', 'boolean', [], () => false),
];
