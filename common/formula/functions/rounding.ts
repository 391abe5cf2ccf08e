/** Rounding and remainders, in decimal. */
import {
  absolute,
  add,
  type Calculated,
  compareNumbers,
  DIVIDED_BY_ZERO,
  divide,
  modulo,
  multiply,
  negate,
  power,
  type Rounding,
  roundTo,
  subtract,
} from '../numbers.ts';
import { ErrorValue, type FormulaFunction, type Num } from '../result.ts';
import { define, NUMBER, optional, WHOLE } from './define.ts';

const OPPOSITE = new ErrorValue('#NUM!', 'The number and the multiple have different signs');

function signOf(number: Num): number {
  return compareNumbers(number, 0);
}

function then(value: Calculated, next: (number: Num) => Calculated): Calculated {
  return value instanceof ErrorValue ? value : next(value);
}

/** Goes by the remainder, which is exact where a quotient may not be. */
function toMultiple(number: Num, multiple: Num, rounding: Rounding): Calculated {
  if (multiple === 0) return 0;
  const [size, step, negative] = [absolute(number), absolute(multiple), signOf(number) < 0];
  return then(modulo(size, step), (rest) => {
    if (rest === 0) return number;
    const missing = subtract(step, rest);
    const away =
      rounding === 'nearest'
        ? !(missing instanceof ErrorValue) && compareNumbers(rest, missing) >= 0
        : rounding === 'up' || rounding === (negative ? 'floor' : 'ceiling');
    const steps = then(
      then(subtract(size, rest), (below) => divide(below, step)),
      (count) => add(roundTo(count, 0), Number(away)),
    );
    return then(steps, (count) => multiply(count, negative ? negate(step) : step));
  });
}

function toPlaces(name: string, about: string, rounding: Rounding): FormulaFunction {
  return define(`${name}(number, [digits])`, about, 'number', [NUMBER, optional(WHOLE, 0)], (number, digits) =>
    roundTo(number, digits, rounding),
  );
}

/** With a negative multiple, or a mode, a negative number goes the other way. */
function toSteps(name: string, about: string, usual: Rounding, other: Rounding): FormulaFunction[] {
  return [
    define(`${name}(number, multiple)`, about, 'number', [NUMBER, NUMBER], (number, multiple) => {
      if (usual === 'floor' && multiple === 0 && number !== 0) return DIVIDED_BY_ZERO;
      if (signOf(multiple) >= 0) return toMultiple(number, multiple, usual);
      return signOf(number) > 0 ? OPPOSITE : toMultiple(number, multiple, other);
    }),
    define(
      `${name}.MATH(number, [multiple], [mode])`,
      about,
      'number',
      [NUMBER, optional(NUMBER, 1), optional(NUMBER, 0)],
      (number, multiple, mode) => toMultiple(number, multiple, mode === 0 ? usual : other),
    ),
  ];
}

function toOdd(number: Num): Calculated {
  const even = then(add(absolute(number), 1), (next) => toMultiple(next, 2, 'up'));
  return then(even, (above) => (signOf(number) < 0 ? subtract(1, above) : subtract(above, 1)));
}

export const ROUNDING: FormulaFunction[] = [
  toPlaces('ROUND', 'Rounds, with a half going away from zero', 'nearest'),
  toPlaces('ROUNDUP', 'Rounds away from zero', 'up'),
  toPlaces('ROUNDDOWN', 'Rounds toward zero', 'down'),
  toPlaces('TRUNC', 'Cuts off decimal places', 'down'),
  ...toSteps('CEILING', 'Rounds up to a multiple', 'ceiling', 'up'),
  ...toSteps('FLOOR', 'Rounds down to a multiple', 'floor', 'down'),
  define('MROUND(number, multiple)', 'Rounds to the nearest multiple', 'number', [NUMBER, NUMBER], (n, multiple) =>
    signOf(n) * signOf(multiple) < 0 ? OPPOSITE : toMultiple(n, multiple, 'nearest'),
  ),
  define('INT(number)', 'Rounds down to a whole number', [0], [NUMBER], (n) => roundTo(n, 0, 'floor')),
  define('EVEN(number)', 'Rounds away from zero to an even number', 'number', [NUMBER], (n) => toMultiple(n, 2, 'up')),
  define('ODD(number)', 'Rounds away from zero to an odd number', 'number', [NUMBER], toOdd),
  define('ABS(number)', 'The number without its sign', 'number', [NUMBER], absolute),
  define('SIGN(number)', '1, 0 or -1, by the sign of the number', 'number', [NUMBER], signOf),
  define('MOD(number, divisor)', 'The remainder, with the sign of the divisor', 'number', [NUMBER, NUMBER], modulo),
  define('QUOTIENT(number, divisor)', 'The whole part of a division', 'number', [NUMBER, NUMBER], (n, divisor) =>
    then(toMultiple(n, divisor, 'down'), (whole) => divide(whole, divisor)),
  ),
  define('POWER(number, exponent)', 'Raises a number to a power', 'number', [NUMBER, NUMBER], power),
];
