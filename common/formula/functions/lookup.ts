/** Finding a value in one range, and taking what lies beside it. */
import { quoteValue } from '../../values/value.ts';
import { type Plain, toText } from '../coerce.ts';
import { unwrap } from '../matrices.ts';
import { ErrorValue, type FormulaFunction, Matrix, type Result } from '../result.ts';
import { BOOLEAN, define, optional, type Parameter, PLAIN, RANGE, WHOLE, within } from './define.ts';
import { groupsOf, keyOf, nearest } from './indexes.ts';
import { busyIn, remembered, UNEVEN } from './ranges.ts';
import { matcherOf, readPattern } from './wildcards.ts';

const OUTSIDE = new ErrorValue('#REF!', 'The place lies outside the range');
const NOT_A_LINE = new ErrorValue('#N/A', 'The range to search must be one row or one column');

/** XLOOKUP's modes of matching. */
const [BELOW, EXACT, ABOVE, WILDCARDS] = [-1, 0, 1, 2];

function missing(value: Plain): ErrorValue {
  return new ErrorValue('#N/A', `${value === null ? 'An empty value' : quoteValue(toText(value))} was not found`);
}

/** From 0; undefined when there is no match. */
function locate(value: Plain, line: Matrix, mode: number, last: boolean): number | ErrorValue | undefined {
  if (line.width > 1 && line.height > 1) return NOT_A_LINE;
  const busy = busyIn(line);
  if (busy) return busy;
  let sought: Plain | undefined = value;
  if (mode === WILDCARDS && typeof value === 'string') {
    const pattern = readPattern(value);
    if (pattern instanceof ErrorValue) return pattern;
    if (typeof pattern !== 'string') {
      const matches = matcherOf(pattern);
      const at = line.cells[last ? 'findLastIndex' : 'findIndex']((cell) => typeof cell === 'string' && matches(cell));
      return at < 0 ? undefined : at;
    }
    sought = pattern;
  } else if (mode === BELOW || mode === ABOVE) {
    sought = value === null ? undefined : nearest(line, value, mode);
  }
  if (sought === undefined) return undefined;
  const places = groupsOf(line).placesOf(keyOf(sought));
  return places[last ? places.length - 1 : 0];
}

/** The older functions never find an empty cell, and take the last of equal values below. */
function match(value: Plain, line: Matrix, type: number): number | ErrorValue {
  const at = value === null ? undefined : locate(value, line, type === 0 ? WILDCARDS : -Math.sign(type), type > 0);
  return at ?? missing(value);
}

const columnsOf = remembered(() => new Map<number, Matrix>());
const rowsOf = remembered(() => new Map<number, Matrix>());

/** The same Matrix each time, so that its index is kept. */
function lineOf(table: Matrix, index: number, upright: boolean): Matrix {
  const { cells, width, height } = table;
  if ((upright ? width : height) === 1) return table;
  const known = (upright ? columnsOf : rowsOf)(table);
  const line =
    known.get(index) ??
    (upright
      ? new Matrix(
          Array.from({ length: height }, (_, row) => cells[row * width + index] ?? null),
          1,
        )
      : new Matrix(cells.slice(index * width, (index + 1) * width), width));
  // Short lines are cheap to cut again, and there may be a million of them.
  if (line.cells.length > (upright ? width : height) || index === 0) known.set(index, line);
  return line;
}

/** Rows and columns count from 1, and 0 is all of them. */
function pick(table: Matrix, row: number, column: number): Result {
  if (row > table.height || column > table.width) return OUTSIDE;
  if (row > 0 && column > 0) return table.cells[(row - 1) * table.width + column - 1] ?? null;
  return unwrap(row + column === 0 ? table : lineOf(table, row + column - 1, row === 0));
}

function tableLookup(signature: string, about: string, upright: boolean): FormulaFunction {
  const parameters = [PLAIN, RANGE, within(1, Infinity), optional(BOOLEAN, true, false)] as const;
  return define(signature, about, 'any', [...parameters], (value, table, place, near) => {
    if (place > (upright ? table.width : table.height)) return OUTSIDE;
    const at = match(value, lineOf(table, 0, upright), Number(near));
    if (at instanceof ErrorValue) return at;
    return upright ? pick(table, at + 1, place) : pick(table, place, at + 1);
  });
}

function lookup(value: Plain, keys: Matrix, results: Matrix | undefined): Result {
  const upright = keys.height >= keys.width;
  const at = match(value, lineOf(keys, 0, upright), 1);
  if (at instanceof ErrorValue) return at;
  const cell = (results ?? lineOf(keys, (upright ? keys.width : keys.height) - 1, upright)).cells[at];
  return cell === undefined ? UNEVEN : cell;
}

/** An error given as the fallback is a result like any other. */
const FALLBACK: Parameter<{ value: Result } | undefined> = {
  read: (value) => (value === undefined ? undefined : { value }),
};
const MODE = optional(within(BELOW, WILDCARDS), EXACT);
const DIRECTION = optional(within(-2, 2), 1);

export const LOOKUP: FormulaFunction[] = [
  tableLookup('VLOOKUP(value, table, column, [nearest])', 'Finds a row by its first cell, and gives another', true),
  tableLookup('HLOOKUP(value, table, row, [nearest])', 'Finds a column by its first cell, and gives another', false),
  define(
    'XLOOKUP(value, keys, results, [fallback], [mode], [direction])',
    'Finds a value in one range, and gives the same place of another',
    [2, 3],
    [PLAIN, RANGE, RANGE, FALLBACK, MODE, DIRECTION],
    (value, keys, results, fallback, mode, direction) => {
      const upright = keys.width === 1 && keys.height === results.height;
      if (!upright && (keys.height !== 1 || keys.width !== results.width)) return UNEVEN;
      const at = locate(value, keys, mode, direction === -1);
      if (at === undefined) return fallback ? fallback.value : missing(value);
      if (at instanceof ErrorValue) return at;
      return upright ? pick(results, at + 1, results.width === 1 ? 1 : 0) : pick(results, 0, at + 1);
    },
  ),
  define(
    'LOOKUP(value, keys, [results])',
    'The result for the largest key that is not above the value',
    'any',
    [PLAIN, RANGE, optional(RANGE, undefined)],
    lookup,
  ),
  define(
    'MATCH(value, range, [type])',
    'The place of a value: exact with 0, next below with 1, next above with -1',
    'number',
    [PLAIN, RANGE, optional(WHOLE, 1, 0)],
    (value, line, type) => {
      const at = match(value, line, type);
      return at instanceof ErrorValue ? at : at + 1;
    },
  ),
  define(
    'XMATCH(value, range, [mode], [direction])',
    'The place of a value, exact unless a mode is given',
    'number',
    [PLAIN, RANGE, MODE, DIRECTION],
    (value, line, mode, direction) => {
      const at = locate(value, line, mode, direction === -1) ?? missing(value);
      return at instanceof ErrorValue ? at : at + 1;
    },
  ),
  define(
    'INDEX(range, row, [column])',
    'The cell at a place in a range',
    [0],
    [RANGE, within(0, Infinity), optional(within(0, Infinity), undefined, 0)],
    (table, row, column) =>
      column === undefined && table.height === 1
        ? pick(table, 1, row)
        : pick(table, row, column ?? Number(table.width === 1)),
  ),
  define('ROWS(range)', 'The number of rows', 'number', [RANGE], (range) => range.height),
  define('COLUMNS(range)', 'The number of columns', 'number', [RANGE], (range) => range.width),
];
