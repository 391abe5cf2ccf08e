/** The operators and functions of conditions: those of formulas that do not need formulajs, which is slow to load. */
import type { Comparison } from '../formula/ast.ts';
import { compareScalars, type Plain, toNumber } from '../formula/coerce.ts';
import { define, nameOf, PLAIN } from '../formula/functions/define.ts';
import { INFORMATION } from '../formula/functions/information.ts';
import { LOGICAL } from '../formula/functions/logical.ts';
import { ROUNDING } from '../formula/functions/rounding.ts';
import { TEXTS } from '../formula/functions/text.ts';
import { compareNumbers, isNum } from '../formula/numbers.ts';
import { BINARY } from '../formula/operators.ts';
import type { FormulaFunction } from '../formula/result.ts';

/** Unlike a formula, a condition reads text as a number when the other side is one. NaN when it spells none. */
function compare(a: Plain, b: Plain): number {
  if ((a === null || typeof a === 'string') && (b === null || typeof b === 'string')) return compareScalars(a, b);
  const [left, right] = [toNumber(a), toNumber(b)];
  return isNum(left) && isNum(right) ? compareNumbers(left, right) : Number.NaN;
}

const COMPARISONS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

const OPERATORS = Object.entries(BINARY).map(([op, run]) => {
  const holds = op in COMPARISONS ? COMPARISONS[op as Comparison] : undefined;
  return define<[Plain, Plain]>(`${op}(a, b)`, '', 'any', [PLAIN, PLAIN], holds ? (a, b) => holds(compare(a, b)) : run);
});

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(
  [OPERATORS, ROUNDING, LOGICAL, INFORMATION, TEXTS].flat().map((entry) => [nameOf(entry), entry]),
);
