import type { Column } from '../catalog.ts';
import type { Formula } from '../formula/ast.ts';
import { escapePattern } from '../formula/functions/wildcards.ts';
import { parseFormula } from '../formula/parse.ts';
import { compile, refuse, type Site, Unsupported } from './compile.ts';
import { type ConditionalFormat, conditionalFormats } from './conditional-formats.ts';
import { excelStyle } from './excel-style.ts';
import { call, constant, numeral, OWN_CELL } from './expression.ts';
import { type Expression, type FormatRule, MAX_RULES } from './format.ts';
import {
  columnFinder,
  flagOf,
  NONE,
  numberOf,
  type Placement,
  type Properties,
  placementOf,
  propertiesByName,
} from './properties.ts';
import type { Warn } from './warnings.ts';
import type { XmlElement } from './xml.ts';

/** The numbers are constants of Excel's object model. */
const TYPES = { cellValue: 1, formula: 2, icons: 6, text: 9, blanks: 10, noBlanks: 13 };
const COMPARISONS: Record<number, string> = { 3: '=', 4: '<>', 5: '>', 6: '<', 7: '>=', 8: '<=' };
/** A formula is compiled once for each column that it covers. This bounds the characters of all of them. */
const MAX_WORK = 1_000_000;

export function readRules(entries: XmlElement[], columns: readonly Column[], warn: Warn): FormatRule[] {
  const groups = propertiesByName(entries);
  const placement = placementOf(groups);
  const find = columnFinder(columns);
  const resolve: Site['resolve'] = (at) => find(typeof at === 'string' ? at : (placement.names.get(at) ?? ''))?.name;
  const fixed = columns.flatMap(({ name }): FormatRule[] => {
    const style = excelStyle(groups.get(name) ?? NONE);
    return Object.keys(style).length === 0
      ? []
      : [{ condition: null, columns: [name], style, stopIfTrue: false, layer: 'static' }];
  });
  const priority = ({ properties }: ConditionalFormat): number => numberOf(properties, 'Priority') ?? MAX_RULES;
  const rules: FormatRule[] = [];
  let work = 0;
  for (const format of conditionalFormats(entries, placement).sort((a, b) => priority(a) - priority(b))) {
    if (numberOf(format.properties, 'Type') === TYPES.icons) continue;
    const formulas = `${format.properties.get('Formula1')}${format.properties.get('Formula2')}${format.properties.get('Text')}`;
    work += formulas.length * format.targets.length;
    if (work > MAX_WORK || rules.length >= MAX_RULES) {
      warn('The table format has too many conditional formats, so some are left out.');
      break;
    }
    try {
      rules.push(...rulesOf(format, placement, resolve));
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      warn(`A conditional format on ${resolve(format.owner) ?? 'the table'} is left out: ${error.message}.`);
    }
  }
  return [...fixed, ...rules];
}

/** One rule, unless relative references make the condition differ between columns. */
function rulesOf(format: ConditionalFormat, placement: Placement, resolve: Site['resolve']): FormatRule[] {
  const { properties, targets, wholeTable, left, top } = format;
  const style = excelStyle(properties);
  const stopIfTrue = flagOf(properties, 'StopIfTrue') ?? false;
  const formulas = new Map<string, Formula>();
  const rules = new Map<string, FormatRule>();
  for (const column of placement.names.size > 0 ? targets : [left]) {
    const name = resolve(placement.names.size > 0 ? column : format.owner);
    if (name === undefined) continue;
    const site: Site = { column, shift: column - left, row: top, firstRow: placement.top, resolve };
    const condition = conditionOf(properties, (property) => {
      const formula = formulas.get(property) ?? formulaOf(properties.get(property) ?? '');
      formulas.set(property, formula);
      return compile(formula, site);
    });
    const key = JSON.stringify(condition);
    if (!rules.has(key)) rules.set(key, { condition, columns: [], style, stopIfTrue, layer: 'excel' });
    rules.get(key)?.columns?.push(name);
  }
  return [...rules.values()].map((rule) => (wholeTable && rules.size === 1 ? { ...rule, columns: null } : rule));
}

function formulaOf(text: string): Formula {
  const parsed = parseFormula(text);
  return parsed.ok ? parsed.formula : refuse(`“${text.slice(0, 60)}” cannot be read`);
}

function conditionOf(properties: Properties, formula: (property: string) => Expression): Expression {
  const type = numberOf(properties, 'Type');
  switch (type) {
    case TYPES.formula:
      return formula('Formula1');
    case TYPES.cellValue: {
      const operator = numberOf(properties, 'Operator') ?? 1;
      const comparison = COMPARISONS[operator];
      if (comparison) return call(comparison, OWN_CELL, formula('Formula1'));
      const [a, b] = [formula('Formula1'), formula('Formula2')];
      const within = (low: Expression, high: Expression): Expression =>
        call('AND', call('>=', OWN_CELL, low), call('<=', OWN_CELL, high));
      const between = call('OR', within(a, b), within(b, a));
      return operator === 2 ? call('NOT', between) : between;
    }
    case TYPES.text: {
      const text = properties.get('Text') ?? '';
      const operator = numberOf(properties, 'TextOperator') ?? 0;
      if (operator < 2)
        return call(operator === 0 ? 'ISNUMBER' : 'ISERROR', call('SEARCH', constant(escapePattern(text)), OWN_CELL));
      return call('=', call(operator === 2 ? 'LEFT' : 'RIGHT', OWN_CELL, numeral(text.length)), constant(text));
    }
    case TYPES.blanks:
    case TYPES.noBlanks:
      return call(type === TYPES.blanks ? '=' : '<>', call('TRIM', OWN_CELL), constant(''));
    default:
      return refuse('colour scales, data bars and rankings are not supported');
  }
}
