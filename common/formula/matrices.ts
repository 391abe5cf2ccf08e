/** Applies what takes single values to ranges, cell by cell. */
import { ErrorValue, Matrix, type Result, type Scalar } from './result.ts';

/** A row crossed with a column could otherwise ask for any amount of memory. */
const MAX_CELLS = 10_000_000;
/** Bounds the text that one pass over a range may make, in characters. */
const MAX_CHARACTERS = 200_000_000;
const TOO_BIG = new ErrorValue('#NUM!', 'The result would be too large a range');
const UNEVEN = new ErrorValue('#N/A', 'The ranges differ in size');

/** A matrix of one cell is that cell. */
export function unwrap(value: Result): Result {
  return value instanceof Matrix && value.cells.length === 1 ? (value.cells[0] ?? null) : value;
}

export function toMatrix(value: Result): Matrix {
  return value instanceof Matrix ? value : new Matrix([value], 1);
}

/** A single row or column repeats to fit the others. `run` is handed the same array each time. */
export function mapCells(args: readonly Result[], run: (cells: Scalar[]) => Scalar): Result {
  const values = args.map(unwrap);
  const ranges = values.filter((value) => value instanceof Matrix);
  const current = values.map((value) => (value instanceof Matrix ? null : value));
  if (ranges.length === 0) return run(current);
  const width = Math.max(...ranges.map((range) => range.width));
  const height = ranges.some((range) => range.cells.length === 0) ? 0 : Math.max(...ranges.map((r) => r.height));
  if (width * height > MAX_CELLS) return TOO_BIG;
  const cells: Scalar[] = [];
  let characters = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      for (let index = 0; index < values.length; index++) {
        const value = values[index];
        if (value instanceof Matrix) current[index] = cellAt(value, row, column);
      }
      const cell = run(current);
      if (typeof cell === 'string') characters += cell.length;
      cells.push(cell);
    }
    if (characters > MAX_CHARACTERS) return TOO_BIG;
  }
  return new Matrix(cells, width);
}

function cellAt({ cells, width }: Matrix, row: number, column: number): Scalar {
  if (width > 1 && column >= width) return UNEVEN;
  const cell = cells[(cells.length === width ? 0 : row * width) + (width === 1 ? 0 : column)];
  return cell === undefined ? UNEVEN : cell;
}
