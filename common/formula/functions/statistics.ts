/** Spread, correlation and the normal distribution, in binary floating point. */
import * as library from '@formulajs/formulajs';
import { isNum, toDouble } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, type Matrix, type Scalar } from '../result.ts';
import { BOOLEAN, DOUBLE, define, RANGE } from './define.ts';
import { adapt, adaptAggregate, callLibrary } from './library.ts';
import { NO_NUMBERS } from './ranges.ts';

const UNPAIRED = new ErrorValue('#N/A', 'The ranges differ in size');

/** The library's own VAR passes every number as an argument, which overflows the stack on a long column. */
function spreads(suffixes: string[], of: string, lost: number): FormulaFunction[] {
  const variance = (numbers: number[]): number => Number(library.DEVSQ(numbers)) / (numbers.length - lost);
  return suffixes.flatMap((suffix) => [
    adaptAggregate(`VAR${suffix}`, `The variance of ${of}`, lost + 1, variance),
    adaptAggregate(`STDEV${suffix}`, `The standard deviation of ${of}`, lost + 1, (all) => Math.sqrt(variance(all))),
  ]);
}

/** Only rows with a number on both sides count. */
function overPairs(name: string, first: Matrix, second: Matrix, call: (a: number[], b: number[]) => unknown): Scalar {
  if (first.cells.length !== second.cells.length) return UNPAIRED;
  const [left, right]: [number[], number[]] = [[], []];
  for (const [place, a] of first.cells.entries()) {
    const b = second.cells[place];
    if (a instanceof ErrorValue) return a;
    if (b instanceof ErrorValue) return b;
    if (!isNum(a) || !isNum(b)) continue;
    left.push(toDouble(a));
    right.push(toDouble(b));
  }
  return left.length < 2 ? NO_NUMBERS : callLibrary(name, () => call(left, right));
}

function paired(name: string, about: string, call: (a: number[], b: number[]) => unknown): FormulaFunction {
  return define(`${name}(ys, xs)`, about, 'number', [RANGE, RANGE], (ys, xs) => overPairs(name, ys, xs, call));
}

function positive(call: (numbers: number[]) => unknown): (numbers: number[]) => unknown {
  return (numbers) => (numbers.every((number) => number > 0) ? call(numbers) : Number.NaN);
}

const isChance = (chance: number): boolean => chance > 0 && chance < 1;

export const STATISTICS: FormulaFunction[] = [
  ...spreads(['', '.S'], 'a sample', 1),
  ...spreads(['P', '.P'], 'a whole population', 0),
  adaptAggregate('DEVSQ', 'The sum of squared distances from the mean', 1, library.DEVSQ),
  adaptAggregate('AVEDEV', 'The mean distance from the mean', 1, library.AVEDEV),
  adaptAggregate('GEOMEAN', 'The geometric mean', 1, positive(library.GEOMEAN)),
  adaptAggregate('HARMEAN', 'The harmonic mean', 1, positive(library.HARMEAN)),
  adaptAggregate('SKEW', 'How lopsided the numbers are', 3, library.SKEW),
  adaptAggregate('KURT', 'How heavy the tails of the numbers are', 4, library.KURT),
  paired('CORREL', 'The correlation of two ranges', library.PEARSON),
  paired('PEARSON', 'The correlation of two ranges', library.PEARSON),
  paired('RSQ', 'The square of the correlation', library.RSQ),
  ...['COVARIANCE.P', 'COVAR'].map((name) =>
    paired(name, 'The covariance of a whole population', library.COVARIANCE.P),
  ),
  paired('COVARIANCE.S', 'The covariance of a sample', library.COVARIANCE.S),
  paired('SLOPE', 'The slope of the line of best fit', library.SLOPE),
  paired('INTERCEPT', 'The line of best fit at 0', library.INTERCEPT),
  ...['FORECAST', 'FORECAST.LINEAR'].map((name) =>
    define(`${name}(x, ys, xs)`, 'The line of best fit at x', 'number', [DOUBLE, RANGE, RANGE], (x, ys, xs) =>
      overPairs(name, ys, xs, (a, b) => library.FORECAST(x, a, b)),
    ),
  ),
  adapt(
    'STANDARDIZE(x, mean, deviation)',
    'The distance from the mean, in deviations',
    'number',
    [DOUBLE, DOUBLE, DOUBLE],
    library.STANDARDIZE,
    (_x, _mean, deviation) => deviation > 0,
  ),
  ...['NORM.DIST', 'NORMDIST'].map((name) =>
    adapt(
      `${name}(x, mean, deviation, cumulative)`,
      'The normal distribution',
      'number',
      [DOUBLE, DOUBLE, DOUBLE, BOOLEAN],
      library.NORM.DIST,
    ),
  ),
  ...['NORM.INV', 'NORMINV'].map((name) =>
    adapt(
      `${name}(chance, mean, deviation)`,
      'The inverse of the normal distribution',
      'number',
      [DOUBLE, DOUBLE, DOUBLE],
      library.NORM.INV,
      (chance, _, deviation) => isChance(chance) && deviation > 0,
    ),
  ),
  adapt(
    'NORM.S.DIST(z, cumulative)',
    'The standard normal distribution',
    'number',
    [DOUBLE, BOOLEAN],
    library.NORM.S.DIST,
  ),
  adapt('NORMSDIST(z)', 'The cumulative standard normal distribution', 'number', [DOUBLE], (z) =>
    library.NORM.S.DIST(z, true),
  ),
  ...['NORM.S.INV', 'NORMSINV'].map((name) =>
    adapt(
      `${name}(chance)`,
      'The inverse of the standard normal distribution',
      'number',
      [DOUBLE],
      library.NORM.S.INV,
      isChance,
    ),
  ),
];
