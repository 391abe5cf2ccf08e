import { parseDecimal } from '../values/decimal-text.ts';
import type { Expression, Scalar } from './format.ts';

export const OWN_CELL: Expression = { kind: 'cell', column: null };

export function call(name: string, ...args: Expression[]): Expression {
  return { kind: 'call', name, args };
}

export function constant(value: Scalar): Expression {
  return { kind: 'constant', value };
}

export function numeral(value: number): Expression {
  return constant(parseDecimal(String(value)));
}
