import type { Formula } from '../../../common/formula/ast.ts';
import { toText } from '../../../common/formula/coerce.ts';
import { FUNCTIONS } from '../../../common/formula/functions/index.ts';
import { readNumber } from '../../../common/formula/numbers.ts';
import { BINARY, UNARY } from '../../../common/formula/operators.ts';
import { parseFormula } from '../../../common/formula/parse.ts';
import {
  type ErrorCode,
  ErrorValue,
  type FormulaFunction,
  Matrix,
  type Result,
  type Scalar,
} from '../../../common/formula/result.ts';

const BUSY = new ErrorValue('#BUSY!', 'Waiting');
const NAMES: Record<string, Result> = {
  empty: null,
  busy: BUSY,
  waiting: new Matrix([1, BUSY], 1),
  gaps: new Matrix([1, null, '', 'x', 3], 1),
};

export function apply(definition: FormulaFunction, args: (Result | undefined)[]): Result {
  return 'run' in definition ? definition.run(args) : definition.choose((index) => args[index], args.length);
}

/** Calculates a formula without references. */
export function calculate(source: string, names: Record<string, Result> = {}): Result {
  const walk = (node: Formula): Result => {
    if (node.kind === 'number') return readNumber(node.text) ?? Number.NaN;
    if (node.kind === 'string') return node.text;
    if (node.kind === 'boolean') return node.value;
    if (node.kind === 'error') return new ErrorValue(node.text as ErrorCode, 'Typed');
    if (node.kind === 'name') return names[node.name] ?? NAMES[node.name] ?? null;
    if (node.kind === 'array') return new Matrix(node.rows.flat().map(walk) as Scalar[], node.rows[0]?.length ?? 1);
    if (node.kind === 'unary') return UNARY[node.op](walk(node.operand));
    if (node.kind === 'binary') return BINARY[node.op](walk(node.left), walk(node.right));
    const definition = node.kind === 'call' && FUNCTIONS.get(node.name);
    if (!definition || node.args.length < definition.least || node.args.length > definition.most) {
      throw new Error(`Cannot calculate ${source}`);
    }
    return apply(
      definition,
      node.args.map((arg) => (arg.kind === 'omitted' ? undefined : walk(arg))),
    );
  };
  const parsed = parseFormula(source);
  if (!parsed.ok) throw new Error(parsed.error);
  return walk(parsed.formula);
}

/** As it would be typed in a formula. */
export function show(result: Result): string {
  if (result instanceof Matrix) {
    const mark = (place: number): string => (place === 0 ? '' : place % result.width === 0 ? ';' : ',');
    return `{${result.cells.map((cell, place) => mark(place) + show(cell)).join('')}}`;
  }
  if (result instanceof ErrorValue) return result.code;
  return typeof result === 'string' ? `"${result}"` : result === null ? 'empty' : toText(result);
}

/** Examples are written `formula → answer`, and parted by lines or by `|`. */
export function examples(text: string): [formula: string, answer: string][] {
  return text
    .trim()
    .split(/\s*(?:\n| \| )\s*/)
    .map((example) => example.split(' → ') as [string, string]);
}

/** An answer that starts with `~` is compared to as many places as it has. */
export function answerTo(formula: string, expected: string): string {
  const result = calculate(formula);
  if (!expected.startsWith('~') || typeof result !== 'number') return show(result);
  return `~${result.toFixed(expected.split('.')[1]?.length ?? 0)}`;
}
