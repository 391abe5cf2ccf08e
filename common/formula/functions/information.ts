/** Asks what a value is. A value that is still on its way has no answer yet. */
import { mapCells } from '../matrices.ts';
import { isNum, modulo, roundTo } from '../numbers.ts';
import { type ErrorCode, ErrorValue, type FormulaFunction, Matrix, type Num, type Scalar } from '../result.ts';
import { define, described, type Gives, isBusy, NUMBER, PLAIN } from './define.ts';

const NOT_AVAILABLE = new ErrorValue('#N/A', 'The formula says that no value is available');
const NO_ERROR = new ErrorValue('#N/A', 'The value is not an error');
const ERROR_NUMBERS: Partial<Record<ErrorCode, number>> = {
  '#NULL!': 1,
  '#DIV/0!': 2,
  '#VALUE!': 3,
  '#REF!': 4,
  '#NAME?': 5,
  '#NUM!': 6,
  '#N/A': 7,
  '#SPILL!': 9,
  '#CALC!': 14,
};

function asks(
  name: string,
  about: string,
  answer: (value: Scalar) => Scalar,
  gives: Gives = 'boolean',
): FormulaFunction {
  const once = (value: Scalar): Scalar => (isBusy(value) ? value : answer(value));
  return {
    ...described(`${name}(value)`, about, gives),
    run: ([value = null]) => (value instanceof Matrix ? mapCells([value], ([cell = null]) => once(cell)) : once(value)),
  };
}

function codeOf(value: Scalar): ErrorCode | undefined {
  return value instanceof ErrorValue ? value.code : undefined;
}

function isEven(number: Num): boolean {
  return modulo(roundTo(number, 0, 'down'), 2) === 0;
}

export const INFORMATION: FormulaFunction[] = [
  asks('ISBLANK', 'Whether a cell is empty (NULL)', (value) => value === null),
  asks('ISNUMBER', 'Whether a value is a number or a date', isNum),
  asks('ISTEXT', 'Whether a value is text', (value) => typeof value === 'string'),
  asks('ISNONTEXT', 'Whether a value is anything but text', (value) => typeof value !== 'string'),
  asks('ISLOGICAL', 'Whether a value is TRUE or FALSE', (value) => typeof value === 'boolean'),
  asks('ISERROR', 'Whether a value is an error', (value) => value instanceof ErrorValue),
  asks('ISERR', 'Whether a value is an error other than #N/A', (value) => (codeOf(value) ?? '#N/A') !== '#N/A'),
  asks('ISNA', 'Whether a value is #N/A', (value) => codeOf(value) === '#N/A'),
  asks(
    'ERROR.TYPE',
    'The number of an error',
    (value) => ERROR_NUMBERS[codeOf(value) ?? '#BUSY!'] ?? NO_ERROR,
    'number',
  ),
  define('ISEVEN(number)', 'Whether the whole part is even', 'boolean', [NUMBER], isEven),
  define('ISODD(number)', 'Whether the whole part is odd', 'boolean', [NUMBER], (number) => !isEven(number)),
  define('N(value)', 'A number as it is, TRUE as 1, and anything else as 0', 'number', [PLAIN], (value) =>
    isNum(value) ? value : Number(value === true),
  ),
  define('NA()', 'The error #N/A', 'any', [], () => NOT_AVAILABLE),
];
