import type { Operator } from './ast.ts';
import { compareScalars, MAX_TEXT, type Plain, sameScalar, TOO_LONG, toNumber, toText } from './coerce.ts';
import { mapCells } from './matrices.ts';
import { add, type Calculated, compareNumbers, divide, multiply, negate, power, subtract } from './numbers.ts';
import { ErrorValue, Matrix, type Num, type Result, type Scalar } from './result.ts';

type Binary = (a: Result, b: Result) => Result;

function binary(run: (a: Plain, b: Plain) => Scalar): Binary {
  const single = (a: Scalar, b: Scalar): Scalar =>
    a instanceof ErrorValue ? a : b instanceof ErrorValue ? b : run(a, b);
  return (a, b) =>
    a instanceof Matrix || b instanceof Matrix
      ? mapCells([a, b], (cells) => single(cells[0] ?? null, cells[1] ?? null))
      : single(a, b);
}

function arithmetic(run: (a: Num, b: Num) => Calculated): Binary {
  const general = binary((a, b) => {
    const left = toNumber(a);
    if (left instanceof ErrorValue) return left;
    const right = toNumber(b);
    return right instanceof ErrorValue ? right : run(left, right);
  });
  return (a, b) => (typeof a === 'number' && typeof b === 'number' ? run(a, b) : general(a, b));
}

function ordering(holds: (order: number) => boolean): Binary {
  const general = binary((a, b) => holds(compareScalars(a, b)));
  return (a, b) => (typeof a === 'number' && typeof b === 'number' ? holds(compareNumbers(a, b)) : general(a, b));
}

export const BINARY: Record<Operator, Binary> = {
  '+': arithmetic(add),
  '-': arithmetic(subtract),
  '*': arithmetic(multiply),
  '/': arithmetic(divide),
  '^': arithmetic(power),
  '&': binary((a, b) => {
    const text = toText(a) + toText(b);
    return text.length > MAX_TEXT ? TOO_LONG : text;
  }),
  '=': binary(sameScalar),
  '<>': binary((a, b) => !sameScalar(a, b)),
  '<': ordering((order) => order < 0),
  '<=': ordering((order) => order <= 0),
  '>': ordering((order) => order > 0),
  '>=': ordering((order) => order >= 0),
};

const negated = arithmetic(negate);

export const UNARY: Record<'+' | '-' | '%', (a: Result) => Result> = {
  // As in Excel, a plus sign converts nothing.
  '+': (a) => a,
  '-': (a) => negated(a, 0),
  '%': (a) => BINARY['*'](a, 0.01),
};
