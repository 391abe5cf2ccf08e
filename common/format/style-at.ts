import { type ColumnType, isNumeric } from '../catalog.ts';
import { parseDecimal } from '../values/decimal-text.ts';
import { type Value, valueText } from '../values/value.ts';
import type { Expression, FormatRule, Style } from './format.ts';
import { decimalOf, FUNCTIONS, isTrue, type Result } from './functions.ts';

export interface PaintedCell {
  column: string;
  /** The row's position, from 0. */
  index: number;
  /** Undefined for an unknown column. JSON rules spell names as they please, so both look-ups should ignore case. */
  read(name: string): Value | undefined;
  typeOf(name: string): ColumnType | undefined;
}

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
    case 'constant':
      return expression.value;
    case 'row':
      return decimalOf(expression.first + cell.index);
    case 'cell':
      return scalarAt(expression.column ?? cell.column, cell);
    case 'call': {
      const definition = FUNCTIONS.get(expression.name);
      const args = expression.args.map((arg) => evaluate(arg, cell));
      return definition?.tolerant || !args.includes(undefined) ? definition?.run(args) : undefined;
    }
  }
}

function scalarAt(name: string, cell: PaintedCell): Result {
  const value = cell.read(name);
  if (value === undefined) {
    const other = [name.toLowerCase(), name.toUpperCase()].find((spelling) => cell.read(spelling) !== undefined);
    return other === undefined ? undefined : scalarAt(other, cell);
  }
  if (typeof value !== 'string') return valueText(value);
  const type = cell.typeOf(name);
  if (type?.booleans?.includes(value)) return value === type.booleans[1];
  return type && (isNumeric(type) || type.kind === 'other') ? (parseDecimal(value) ?? value) : value;
}
