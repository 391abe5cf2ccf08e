/** What can be told about a formula without running it. */

import type { ColumnType } from '../catalog.ts';
import type { Formula } from '../formula/ast.ts';
import { FUNCTIONS } from '../formula/functions/index.ts';
import type { ResultKind } from '../formula/result.ts';
import { isMoment } from '../formula/result.ts';

export function childrenOf(formula: Formula): Formula[] {
  if (formula.kind === 'binary') return [formula.left, formula.right];
  if (formula.kind === 'unary') return [formula.operand];
  return formula.kind === 'call' ? formula.args : [];
}

export function somePart(formula: Formula, test: (part: Formula) => boolean): boolean {
  return test(formula) || childrenOf(formula).some((child) => somePart(child, test));
}

export function heightOf(formula: Formula): number {
  return childrenOf(formula).reduce((most, child) => Math.max(most, heightOf(child)), 0) + 1;
}

export function isRequest(part: Formula): boolean {
  return part.kind === 'link' || (part.kind === 'call' && part.name === 'RTD');
}

export function kindOfType({ kind, name, holdsAnything }: ColumnType): ResultKind {
  if (kind === 'integer' || kind === 'decimal' || kind === 'float') return 'number';
  if (kind === 'date' || kind === 'time' || kind === 'datetime' || kind === 'boolean') return kind;
  return kind === 'other' || (holdsAnything && name === '') ? 'any' : 'text';
}

/** A date plus days is a date, and the difference of two dates a number. */
function kindOfSum(op: '+' | '-', left: ResultKind, right: ResultKind): ResultKind {
  if (!isMoment(right)) return isMoment(left) ? left : 'number';
  if (right === 'time') return left === 'date' || left === 'datetime' ? 'datetime' : 'time';
  if (op === '-') return 'number';
  return left === 'time' ? 'datetime' : isMoment(left) ? 'number' : right;
}

/** `referenced` knows the kinds of references, and of the functions that only a sheet has. */
export function kindOf(formula: Formula, referenced: (part: Formula) => ResultKind): ResultKind {
  const kind = (part: Formula): ResultKind => kindOf(part, referenced);
  switch (formula.kind) {
    case 'number':
      return 'number';
    case 'string':
      return 'text';
    case 'boolean':
      return 'boolean';
    case 'unary':
      return formula.op === '+' ? kind(formula.operand) : 'number';
    case 'binary': {
      const { op, left, right } = formula;
      if (op === '+' || op === '-') return kindOfSum(op, kind(left), kind(right));
      return op === '&' ? 'text' : '*/^'.includes(op) ? 'number' : 'boolean';
    }
    case 'call': {
      const gives = FUNCTIONS.get(formula.name)?.gives;
      if (gives === undefined) return referenced(formula);
      if (typeof gives === 'string' && gives !== 'arguments') return gives;
      const passed = formula.args.filter(
        (arg, place) =>
          (gives === 'arguments' || gives.includes(place)) &&
          // These stand for "nothing", beside a result of any kind.
          !(arg.kind === 'omitted' || arg.kind === 'error' || (arg.kind === 'string' && arg.text === '')),
      );
      const [only, other] = new Set(passed.map(kind));
      return only !== undefined && other === undefined ? only : 'any';
    }
    default:
      return referenced(formula);
  }
}
