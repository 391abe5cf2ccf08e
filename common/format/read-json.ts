import { z } from 'zod';
import { MAX_FORMULA_LENGTH } from '../formula/parse.ts';
import { parseDecimal } from '../values/decimal-text.ts';
import { call, constant, numeral, OWN_CELL } from './expression.ts';
import { type Expression, type FormatRule, MAX_FORMAT_LENGTH, MAX_RULES } from './format.ts';
import { readCss } from './read-css.ts';
import { warnInto } from './warnings.ts';

const ruleSchema = z.object({
  format: z.string().nullish(),
  formula: z.string().max(MAX_FORMULA_LENGTH).nullish(),
  columns: z.union([z.string(), z.array(z.string())]).nullish(),
  stopIfTrue: z.unknown().optional(),
});

/** `column` is the handler's COLUMN_NAME: the target of the rules that name none. */
export function readFormatJson(text: string, column: string | null): { rules: FormatRule[]; warnings: string[] } {
  if (text.length > MAX_FORMAT_LENGTH) return { rules: [], warnings: ['The format is too large.'] };
  let items: unknown[];
  try {
    items = [JSON.parse(text)].flat();
  } catch {
    return { rules: [], warnings: ['The format is not valid JSON.'] };
  }
  const rules: FormatRule[] = [];
  const warnings: string[] = [];
  const warn = warnInto(warnings);
  if (items.length > MAX_RULES) warn(`Only the first ${MAX_RULES} format rules apply.`);
  for (const [index, item] of items.slice(0, MAX_RULES).entries()) {
    const { data } = ruleSchema.safeParse(item);
    if (!data) {
      warn(`Format rule ${index + 1} cannot be read.`);
      continue;
    }
    const formula = data.formula?.trim() ?? '';
    const condition = formula === '' ? null : conditionOf(formula);
    if (condition === undefined) {
      warn(`The condition “${formula.slice(0, 60)}” cannot be read.`);
      continue;
    }
    const listed = typeof data.columns === 'string' ? data.columns.split(',') : (data.columns ?? []);
    const names = listed.map((name) => name.trim()).filter(Boolean);
    rules.push({
      condition,
      columns: names.length > 0 ? names : column ? [column] : null,
      style: readCss(data.format ?? '', warn),
      stopIfTrue: data.stopIfTrue === true || data.stopIfTrue === 1 || data.stopIfTrue === 'true',
      layer: 'css',
    });
  }
  return { rules, warnings };
}

function conditionOf(formula: string): Expression | undefined {
  const bracketed = formula.startsWith('[') && formula.endsWith(']');
  const terms = (bracketed ? formula.slice(1, -1).split(/\]\s*\[/) : [formula]).map((term) => termOf(term.trim()));
  return terms.every((term) => term !== undefined) ? call('AND', ...terms) : undefined;
}

function termOf(term: string): Expression | undefined {
  const parity = /^(?:(?:tr)?:nth-child\((even|odd)\)|(even|odd))$/i.exec(term);
  if (parity) {
    return call('=', call('MOD', { kind: 'row', first: 1 }, numeral(2)), numeral(/odd/i.test(term) ? 1 : 0));
  }
  const [, name = '', sign, rest = ''] = /^([^<>=!]*)(<>|!=|<=|>=|==?|<|>)(.*)$/s.exec(term) ?? [];
  if (sign === undefined) return undefined;
  const op = sign === '!=' ? '<>' : sign === '==' ? '=' : sign;
  const cell: Expression = name.trim() === '' ? OWN_CELL : { kind: 'cell', column: name.trim() };
  const operand = rest.trim();
  const blank = call('ISBLANK', cell);
  // `cell = cell` fails for an unknown column, which is neither NULL nor anything else.
  const filled = call('AND', call('NOT', blank), call('=', cell, cell));
  if (operand.toLowerCase() === 'null') return op === '=' ? blank : op === '<>' ? filled : undefined;
  // Unlike a blank in Excel, NULL is not zero here.
  return call('IF', blank, constant(op === '<>'), call(op, cell, literalOf(operand)));
}

function literalOf(text: string): Expression {
  if (/^(?:true|false)$/i.test(text)) return constant(text.toLowerCase() === 'true');
  return constant(/^(["'])(.*)\1$/s.exec(text)?.[2] ?? parseDecimal(text) ?? text);
}
