/** The criteria of COUNTIF and its kin: `5`, `">=5"`, `"<>"`, `"a*"`. */
import { compareScalars, numberInText, type Plain, rankOf } from '../coerce.ts';
import { ErrorValue, type Matrix, type Scalar } from '../result.ts';
import { Groups, type Key, keyOf } from './indexes.ts';
import { remembered } from './ranges.ts';
import { matcherOf, readPattern } from './wildcards.ts';

export interface Criterion {
  holds(cell: Scalar): boolean;
  /** The only places where it can hold, if an index knows them. */
  placesIn?(range: Matrix): Uint32Array;
}

/** To a test for equality, text that spells a number is that number, and empty text is an empty cell. */
function looseKey(cell: Scalar): Key {
  return keyOf(typeof cell !== 'string' ? cell : cell === '' ? null : (numberInText(cell) ?? cell));
}

const looseGroups = remembered((range) => new Groups(range, looseKey));

function equalTo(key: Key): Criterion {
  return { holds: (cell) => looseKey(cell) === key, placesIn: (range) => looseGroups(range).placesOf(key) };
}

function operandOf(text: string): NonNullable<Plain> {
  return /^(?:true|false)$/i.test(text) ? text.length === 4 : (numberInText(text) ?? text);
}

export function criterionOf(source: Scalar): Criterion | ErrorValue {
  if (typeof source !== 'string') return equalTo(keyOf(source ?? 0));
  const [op = ''] = /^(?:<[>=]?|>=?|=)/.exec(source) ?? [];
  const operand = operandOf(source.slice(op.length));
  if (op === '<>' && operand === '') return { holds: (cell) => cell !== null };
  if (op === '=' && operand === '') return { ...equalTo(null), holds: (cell) => cell === null };
  if (op === '' || op === '=' || op === '<>') {
    const equal = equality(operand);
    return op !== '<>' || equal instanceof ErrorValue ? equal : { holds: (cell) => !equal.holds(cell) };
  }
  const [side, orEqual] = [op.startsWith('<') ? -1 : 1, op.endsWith('=')];
  return {
    holds(cell) {
      if (cell === null || cell instanceof ErrorValue || rankOf(cell) !== rankOf(operand)) return false;
      const order = compareScalars(cell, operand) * side;
      return order > 0 || (orEqual && order === 0);
    },
  };
}

function equality(operand: NonNullable<Plain>): Criterion | ErrorValue {
  if (typeof operand !== 'string') return equalTo(keyOf(operand));
  if (/^#(?:N\/A|NAME\?|(?:NULL|DIV\/0|VALUE|REF|NUM)!)$/i.test(operand)) return equalTo(`E${operand.toUpperCase()}`);
  const pattern = readPattern(operand);
  if (pattern instanceof ErrorValue) return pattern;
  if (typeof pattern === 'string') return equalTo(looseKey(pattern));
  const matches = matcherOf(pattern);
  return { holds: (cell) => typeof cell === 'string' && matches(cell) };
}
