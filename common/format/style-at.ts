import { Decimal } from 'decimal.js';
import { type ColumnType, isNumeric } from '../catalog.ts';
import { SHORT_DIGITS } from '../formula/doubles.ts';
import { isNum, TOO_LARGE } from '../formula/numbers.ts';
import { ErrorValue, type Result } from '../formula/result.ts';
import { type DecimalText, parseDecimal } from '../values/decimal-text.ts';
import { type Value, valueText } from '../values/value.ts';
import type { Expression, FormatRule, Style } from './format.ts';
import { FUNCTIONS } from './functions.ts';

export interface PaintedCell {
  column: string;
  /** The row's position, from 0. */
  index: number;
  /** Undefined for an unknown column. JSON rules spell names as they please, so both look-ups should ignore case. */
  read(name: string): Value | undefined;
  typeOf(name: string): ColumnType | undefined;
}

const UNKNOWN = new ErrorValue('#NAME?', 'The name is unknown');
/** Bounds the cost of arithmetic. */
const MAX_DIGITS = 1000;
const LAYERS = ['static', 'excel', 'css'] as const;
const layersByColumn = new WeakMap<readonly FormatRule[], Map<string, FormatRule[][]>>();

/** Indexes `rules` on first sight, so pass the same array each time and never change it. */
export function styleAt(rules: readonly FormatRule[], cell: PaintedCell): Style | null {
  let style: Style | null = null;
  for (const layer of layersFor(rules, cell.column)) {
    let own: Style | null = null;
    for (const rule of layer) {
      if (rule.condition && !isTrue(evaluate(rule.condition, cell))) continue;
      own = rule.layer === 'excel' ? cover(rule.style, own) : cover(own, rule.style);
      if (rule.stopIfTrue) break;
    }
    style = cover(style, own);
  }
  return style;
}

function cover(under: Style | null, over: Style | null): Style | null {
  return under && over ? { ...under, ...over } : (over ?? under);
}

function layersFor(rules: readonly FormatRule[], column: string): FormatRule[][] {
  const known = layersByColumn.get(rules)?.get(column);
  if (known) return known;
  const key = column.toLowerCase();
  const own = rules.filter(({ columns }) => columns?.some((name) => name.toLowerCase() === key) ?? true);
  const layers = LAYERS.map((layer) => own.filter((rule) => rule.layer === layer));
  layersByColumn.set(rules, (layersByColumn.get(rules) ?? new Map()).set(column, layers));
  return layers;
}

function evaluate(expression: Expression, cell: PaintedCell): Result {
  switch (expression.kind) {
    case 'constant': {
      const { value } = expression;
      return value !== null && typeof value === 'object' ? numberOf(value) : value;
    }
    case 'row':
      return expression.first + cell.index;
    case 'cell':
      return scalarAt(expression.column ?? cell.column, cell);
    case 'call': {
      const { name, args } = expression;
      const definition = FUNCTIONS.get(name);
      if (!definition) return UNKNOWN;
      if ('run' in definition) return definition.run(args.map((arg) => evaluate(arg, cell)));
      return definition.choose((index) => args[index] && evaluate(args[index], cell), args.length);
    }
  }
}

/** Keeps more digits and a wider range than a formula does, so that a stored number compares as it is. */
function numberOf({ negative, digits, point }: DecimalText): Result {
  if (point > MAX_DIGITS) return TOO_LARGE;
  const text = `${negative ? '-' : ''}0.${digits.slice(0, MAX_DIGITS)}0e${Math.max(point, -MAX_DIGITS)}`;
  return digits.length <= SHORT_DIGITS && Math.abs(point) < 300 ? Number(text) : new Decimal(text);
}

function isTrue(value: Result): boolean {
  return value === true || (isNum(value) && value !== 0);
}

function scalarAt(name: string, cell: PaintedCell): Result {
  const value = cell.read(name);
  if (value === undefined) {
    const other = [name.toLowerCase(), name.toUpperCase()].find((spelling) => cell.read(spelling) !== undefined);
    return other === undefined ? UNKNOWN : scalarAt(other, cell);
  }
  if (typeof value !== 'string') return valueText(value);
  const type = cell.typeOf(name);
  if (type?.booleans?.includes(value)) return value === type.booleans[1];
  const number = type && (isNumeric(type) || type.kind === 'other') ? parseDecimal(value) : null;
  return number ? numberOf(number) : value;
}
