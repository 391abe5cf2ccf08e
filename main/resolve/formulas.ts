import type { Column } from '../../common/catalog.ts';
import { parseFormula } from '../../common/formula/parse.ts';
import type { Subject } from './subject.ts';

/**
 * Text that the developer has written into a view or routine may be a formula. What users have stored in a table
 * is not, even where a view shows it, and neither is what a file or a web server says.
 */
function isDevelopersText({ type, body }: Subject, column: Column): boolean {
  const isText = column.type.kind === 'text' || column.type.kind === 'other';
  const isStored = column.origin !== undefined || (column.canUpdate && column.type.name !== '');
  return type !== 'table' && body.kind !== 'outside' && isText && !isStored && !column.code && !column.list;
}

/** Marks the columns that the configuration's rules about formulas apply to. */
export function withFormulas(subject: Subject, columns: Column[], warnings: string[]): Column[] {
  const { rules } = subject;
  const keepsNone = rules.table('DoNotKeepFormulas') !== undefined || subject.body.kind === 'outside';
  return columns.map((column): Column => {
    const { name } = column;
    const rule = rules.column(name, 'Formula', 'FormulaValue');
    if (rule) {
      const text = rule.handler.code.trim().replace(/^=?/, '=');
      const parsed = parseFormula(text);
      if (!parsed.ok) warnings.push(`${rule.origin}: the formula of ${name} cannot be read. ${parsed.error}.`);
      return { ...column, formula: { text, once: rule.event === 'FormulaValue' || undefined } };
    }
    const keeper = keepsNone ? undefined : rules.column(name, 'KeepFormulas');
    if (keeper && (column.type.kind === 'text' || column.type.kind === 'json'))
      return { ...column, keepsFormulas: true, hidden: column.hidden ?? true };
    if (keeper) warnings.push(`${keeper.origin}: ${name} cannot keep formulas, since it is not a text column.`);
    const isForced = rules.covering(name, 'ConvertFormulas') && column.type.kind === 'text' && !column.code;
    const converts = isForced ? 'stored' : isDevelopersText(subject, column) ? 'shown' : undefined;
    return {
      ...column,
      converts: rules.covering(name, 'DoNotConvertFormulas') ? undefined : converts,
      dropsFormulas: rules.column(name, 'DoNotKeepFormulas') && true,
    };
  });
}
