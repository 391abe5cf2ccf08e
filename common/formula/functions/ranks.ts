/** Functions of the numbers in order. They sort a range once, and keep every digit. */
import { snap } from '../doubles.ts';
import { compareNumbers } from '../numbers.ts';
import { BINARY } from '../operators.ts';
import { ErrorValue, type FormulaFunction, type Matrix, type Num, type Scalar } from '../result.ts';
import { DOUBLE, define, NUMBER, optional, RANGE, refined, WHOLE, within } from './define.ts';
import { countLeading, type Key, keyOf } from './indexes.ts';
import { aggregate, numbersIn, remembered } from './ranges.ts';

const NO_SUCH_PLACE = new ErrorValue('#NUM!', 'There is no number at that place');

const SORTED = refined<Matrix, Num[]>(
  RANGE,
  remembered((range) => {
    const numbers = numbersIn([range]);
    return numbers instanceof ErrorValue ? numbers : numbers.sort(compareNumbers);
  }),
);

/** The place counts from 0, and may fall between two numbers. */
function between(sorted: readonly Num[], rough: number): Scalar {
  const place = snap(rough);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (low === undefined || high === undefined) return NO_SUCH_PLACE;
  const share = BINARY['-'](place, Math.floor(place));
  return BINARY['+'](low, BINARY['*'](BINARY['-'](high, low), share)) as Scalar;
}

function inclusive(sorted: Num[], share: number): Scalar {
  return share < 0 || share > 1 ? NO_SUCH_PLACE : between(sorted, share * (sorted.length - 1));
}

function exclusive(sorted: Num[], share: number): Scalar {
  return between(sorted, snap(share * (sorted.length + 1)) - 1);
}

function mode(numbers: Num[]): Scalar {
  const counts = new Map<Key, number>();
  let most = 2;
  for (const number of numbers) {
    const key = keyOf(number);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    most = Math.max(most, count);
  }
  return numbers.find((number) => counts.get(keyOf(number)) === most) ?? new ErrorValue('#N/A', 'No number repeats');
}

function rank(name: string, about: string, tieShare: number): FormulaFunction {
  const parameters = [NUMBER, SORTED, optional(DOUBLE, 0)] as const;
  return define(`${name}(number, range, [rising])`, about, 'number', [...parameters], (number, sorted, rising) => {
    const below = countLeading(sorted, (other) => compareNumbers(other, number) < 0);
    const upTo = countLeading(sorted, (other) => compareNumbers(other, number) <= 0);
    if (below === upTo) return new ErrorValue('#N/A', 'The number is not in the range');
    return 1 + (rising ? below : sorted.length - upTo) + (upTo - below - 1) * tieShare;
  });
}

function quantiles(suffix: string, at: typeof inclusive): FormulaFunction[] {
  return [
    define(
      `PERCENTILE${suffix}(range, share)`,
      'The value that a share of the numbers lie below',
      'number',
      [SORTED, DOUBLE],
      at,
    ),
    define(
      `QUARTILE${suffix}(range, quarter)`,
      'The value at a quarter of the numbers',
      'number',
      [SORTED, within(0, 4, '#NUM!')],
      (sorted, quarter) => at(sorted, quarter / 4),
    ),
  ];
}

export const RANKS: FormulaFunction[] = [
  aggregate('MEDIAN(number, …)', 'The number in the middle', 'number', (numbers) =>
    inclusive(numbers.sort(compareNumbers), 0.5),
  ),
  ...['MODE', 'MODE.SNGL'].map((name) => aggregate(`${name}(number, …)`, 'The most frequent number', 'number', mode)),
  define(
    'LARGE(range, place)',
    'The number at a place from the top',
    [0],
    [SORTED, WHOLE],
    (sorted, place) => sorted[sorted.length - place] ?? NO_SUCH_PLACE,
  ),
  define(
    'SMALL(range, place)',
    'The number at a place from the bottom',
    [0],
    [SORTED, WHOLE],
    (sorted, place) => sorted[place - 1] ?? NO_SUCH_PLACE,
  ),
  ...quantiles('', inclusive),
  ...quantiles('.INC', inclusive),
  ...quantiles('.EXC', exclusive),
  ...['RANK', 'RANK.EQ'].map((name) => rank(name, 'The place of a number, counted from the largest', 0)),
  rank('RANK.AVG', 'The place of a number, with ties sharing their mean', 0.5),
];
