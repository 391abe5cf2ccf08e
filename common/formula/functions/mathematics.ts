/** Roots, logarithms, angles, counting and chance. */
import * as library from '@formulajs/formulajs';
import { approximate, SHORT_LIMIT } from '../doubles.ts';
import { DIVIDED_BY_ZERO, fromDouble, TOO_LARGE, toDouble } from '../numbers.ts';
import type { FormulaFunction, Scalar } from '../result.ts';
import { DOUBLE, define, optional, within } from './define.ts';
import { adapt, callLibrary, unfit } from './library.ts';
import { aggregate } from './ranges.ts';

function unary(name: string, about: string, call: (number: number) => unknown): FormulaFunction {
  return adapt(`${name}(number)`, about, 'number', [DOUBLE], call);
}

function ofWholes(name: string, about: string, run: (wholes: number[]) => Scalar): FormulaFunction {
  return aggregate(`${name}(number, …)`, about, 'number', (numbers) => {
    const doubles = numbers.map(toDouble);
    return doubles.every((n) => n >= 0 && n < SHORT_LIMIT) ? run(doubles.map(Math.trunc)) : unfit(name);
  });
}

/** The library finds this by trial division, which takes seconds for large primes. */
function leastMultiple(wholes: number[]): Scalar {
  let multiple = 1;
  for (const whole of wholes) {
    if (whole === 0) return 0;
    multiple *= whole / Number(library.GCD(multiple, whole));
    if (multiple >= SHORT_LIMIT) return TOO_LARGE;
  }
  return multiple;
}

/** The library divides factorials, which overflow past 170. This overflows within 1,100 steps, or ends. */
function ways(name: string, total: number, chosen: number, ordered: boolean): Scalar {
  if (chosen > total) return unfit(name);
  const steps = ordered ? chosen : Math.min(chosen, total - chosen);
  let count = 1;
  for (let step = 0; step < steps && count < Infinity; step++) {
    count = Math.round((count * (total - step)) / (ordered ? 1 : step + 1));
  }
  return fromDouble(count);
}

const NATURAL = within(0, Infinity, '#NUM!');

export const MATHEMATICS: FormulaFunction[] = [
  unary('SQRT', 'The square root', library.SQRT),
  unary('EXP', 'e to a power', library.EXP),
  unary('LN', 'The natural logarithm', library.LN),
  unary('LOG10', 'The logarithm to base 10', library.LOG10),
  adapt(
    'LOG(number, [base])',
    'The logarithm to a base, or to 10',
    'number',
    [DOUBLE, optional(DOUBLE, 10)],
    library.LOG,
    (_, base) => base > 0 && base !== 1,
  ),
  unary('SIN', 'The sine of an angle in radians', library.SIN),
  unary('COS', 'The cosine of an angle in radians', library.COS),
  unary('TAN', 'The tangent of an angle in radians', library.TAN),
  unary('ASIN', 'The angle that has this sine', library.ASIN),
  unary('ACOS', 'The angle that has this cosine', library.ACOS),
  unary('ATAN', 'The angle that has this tangent', library.ATAN),
  // The library takes x and y the other way round, and loses the hyperbolic functions near 0 and far from it.
  define('ATAN2(x, y)', 'The angle of a point', 'number', [DOUBLE, DOUBLE], (x, y) =>
    x === 0 && y === 0 ? DIVIDED_BY_ZERO : fromDouble(Math.atan2(y, x)),
  ),
  unary('SINH', 'The hyperbolic sine', Math.sinh),
  unary('COSH', 'The hyperbolic cosine', library.COSH),
  unary('TANH', 'The hyperbolic tangent', Math.tanh),
  unary('DEGREES', 'Radians as degrees', library.DEGREES),
  unary('RADIANS', 'Degrees as radians', library.RADIANS),
  adapt('PI()', 'The number π', 'number', [], library.PI),
  adapt('FACT(number)', 'The factorial', 'number', [within(0, 170, '#NUM!')], library.FACT),
  define('COMBIN(total, chosen)', 'The ways to choose, in any order', 'number', [NATURAL, NATURAL], (total, chosen) =>
    ways('COMBIN', total, chosen, false),
  ),
  define('PERMUT(total, chosen)', 'The ways to choose, minding order', 'number', [NATURAL, NATURAL], (total, chosen) =>
    ways('PERMUT', total, chosen, true),
  ),
  ofWholes('GCD', 'The greatest common divisor', (wholes) => callLibrary('GCD', () => library.GCD(wholes))),
  ofWholes('LCM', 'The least common multiple', leastMultiple),
  {
    ...define('RAND()', 'A random number from 0 up to 1', 'number', [], () => approximate(Math.random())),
    volatile: true,
  },
  {
    ...define('RANDBETWEEN(low, high)', 'A random whole number', 'number', [DOUBLE, DOUBLE], (low, high) => {
      const choices = Math.floor(high) - Math.ceil(low) + 1;
      return choices < 1 ? unfit('RANDBETWEEN') : fromDouble(Math.ceil(low) + Math.floor(Math.random() * choices));
    }),
    volatile: true,
  },
];
