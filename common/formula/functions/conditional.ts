/** Totals over the cells that meet criteria. */
import { toMatrix } from '../matrices.ts';
import type { Calculated } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, Matrix, type Num, type Result, type Scalar } from '../result.ts';
import { type Criterion, criterionOf } from './criteria.ts';
import { type Gives, isBusy, overCells, variadic } from './define.ts';
import { keyOf } from './indexes.ts';
import { busyIn, FEW_CELLS, numbersIn, remembered, sameShape, sumOf, UNEVEN } from './ranges.ts';
import { averageOf, greatestOf, leastOf } from './totals.ts';

type Total = (values: Matrix, places: number[]) => Scalar;
type Args = (Result | undefined)[];

const UNPAIRED = new ErrorValue('#VALUE!', 'Each range needs a criterion');
const MAX_ANSWERS = 100_000;

let lastId = 0;
const idOf = remembered(() => ++lastId);

interface Test {
  range: Matrix;
  criterion: Criterion;
}

/** Starts from the fewest places that any index leaves. */
function candidatesOf(tests: Test[]): Uint32Array | undefined {
  let fewest: Uint32Array | undefined;
  for (const { range, criterion } of tests) {
    const places = range.cells.length > FEW_CELLS ? criterion.placesIn?.(range) : undefined;
    if (places && places.length < (fewest?.length ?? Infinity)) fewest = places;
  }
  return fewest;
}

/** Takes the range to total, and then ranges and criteria by turns. */
function conditional(total: Total): (args: Args) => Result {
  // Every row of a group asks the same question, so a share of a group's total would otherwise be quadratic.
  const answersFor = remembered(() => new Map<string, Scalar>());
  const once = ([first, ...pairs]: Args): Scalar => {
    if (first instanceof ErrorValue) return first;
    const values = toMatrix(first ?? null);
    const tests: Test[] = [];
    const question: unknown[] = [];
    for (let index = 0; index < pairs.length; index += 2) {
      const [given = null, source = null] = [pairs[index], pairs[index + 1]];
      if (given instanceof ErrorValue) return given;
      if (index + 1 === pairs.length || source instanceof Matrix) return UNPAIRED;
      const range = toMatrix(given);
      if (!sameShape(range, values)) return UNEVEN;
      const criterion = busyIn(range) ?? (isBusy(source) ? source : criterionOf(source));
      if (criterion instanceof ErrorValue) return criterion;
      tests.push({ range, criterion });
      question.push(idOf(range), keyOf(source));
    }
    const candidates = candidatesOf(tests);
    const answer = (): Scalar => {
      const places: number[] = [];
      for (const place of candidates ?? values.cells.keys()) {
        if (tests.every(({ range, criterion }) => criterion.holds(range.cells[place] ?? null))) places.push(place);
      }
      return total(values, places);
    };
    if ((candidates ?? values.cells).length <= FEW_CELLS) return answer();
    const [answers, key] = [answersFor(values), JSON.stringify(question)];
    const result = answers.get(key) ?? answer();
    if (answers.size >= MAX_ANSWERS) answers.clear();
    answers.set(key, result);
    return result;
  };
  return (args) => overCells(args, (index) => index > 0 && index % 2 === 0, once);
}

function ofNumbers(run: (numbers: Num[]) => Calculated): (args: Args) => Result {
  return conditional(({ cells }, places) => {
    const chosen = places.map((place) => cells[place] ?? null);
    const numbers = numbersIn([new Matrix(chosen, 1)]);
    return numbers instanceof ErrorValue ? numbers : run(numbers);
  });
}

const count = conditional((_, places) => places.length);
const sum = ofNumbers(sumOf);
const average = ofNumbers(averageOf);

function byOne(name: string, about: string, run: (args: Args) => Result): FormulaFunction {
  return variadic(`${name}(range, criterion, [values])`, about, 'number', ([range, criterion, values]) =>
    run([values ?? range, range, criterion]),
  );
}

function byMany(name: string, about: string, gives: Gives, run: (args: Args) => Result): FormulaFunction {
  return variadic(`${name}(values, range, criterion, …)`, about, gives, run);
}

export const CONDITIONAL: FormulaFunction[] = [
  variadic('COUNTIF(range, criterion)', 'Counts the cells that meet a criterion', 'number', (args) =>
    count([args[0], ...args]),
  ),
  variadic('COUNTIFS(range, criterion, …)', 'Counts the rows that meet all criteria', 'number', (args) =>
    count([args[0], ...args]),
  ),
  byOne('SUMIF', 'Adds where a criterion is met', sum),
  byOne('AVERAGEIF', 'The mean where a criterion is met', average),
  byMany('SUMIFS', 'Adds where all criteria are met', 'number', sum),
  byMany('AVERAGEIFS', 'The mean where all criteria are met', 'number', average),
  byMany('MINIFS', 'The smallest number where all criteria are met', [0], ofNumbers(leastOf)),
  byMany('MAXIFS', 'The largest number where all criteria are met', [0], ofNumbers(greatestOf)),
];
