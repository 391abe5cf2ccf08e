import { resultColumn } from '../../../common/catalog.ts';
import type { Expressions, Scalar } from '../expressions.ts';
import { bind, type Sql, sql } from '../sql.ts';

const FORMATS: Partial<Record<Scalar, string>> = { date: '%Y-%m-%d', time: '%H:%M:%f', moment: '%Y-%m-%d %H:%M:%f' };
const PARTS = { year: '%Y', month: '%m', day: '%d', hour: '%H', minute: '%M', second: '%S' };
const NUMBER = resultColumn('', { name: '', kind: 'decimal', wire: 'numeric' });

/** Dates are text in several spellings, or numbers, so they compare only once they are spelled alike. */
function spelled(value: Sql, as: Scalar): Sql {
  const format = FORMATS[as];
  return format ? sql`strftime('${format}', ${value}, 'auto')` : value;
}

export const expressions: Expressions = {
  column({ type }, reference, as) {
    if (as === 'text' && type.wire !== 'text')
      return [`iif(typeof(${reference}) = 'blob', '0x' || lower(hex(${reference})), CAST(${reference} AS TEXT))`];
    return as === 'boolean' ? [`(${reference} <> 0)`] : spelled([reference], as);
  },
  literal: (value, as) =>
    spelled(bind(value, ['integer', 'decimal', 'float', 'boolean'].includes(as) ? NUMBER : undefined), as),
  exact: (text) => sql`(${text} COLLATE BINARY)`,
  same: (a, b) => sql`(${a} IS ${b})`,
  arithmetic(a, operator, b, as) {
    if (as === 'integer') return sql`(${a} ${operator} ${b})`;
    const result = operator === '%' ? sql`mod(${a}, ${b})` : sql`(CAST(${a} AS REAL) ${operator} ${b})`;
    // A decimal is a double here, in which 0.1 and 0.2 do not make 0.3.
    return as === 'decimal' ? sql`round(${result}, 10)` : result;
  },
  rounded: (way, number) => sql`${way}(${number})`,
  length: (text) => sql`length(${text})`,
  position: (text, part) => sql`instr(${text}, ${part})`,
  substring: (text, start, length) => sql`substr(${text}, ${start}, ${length})`,
  concat: (a, b) => sql`(${a} || ${b})`,
  lower: (text) => sql`dbedit_lower(${text})`,
  upper: (text) => sql`dbedit_upper(${text})`,
  trim: (text) => sql`trim(${text}, char(32, 9, 13, 10))`,
  part: (part, temporal) => sql`CAST(strftime('${PARTS[part]}', ${temporal}) AS INTEGER)`,
  half: (half, moment) => spelled(moment, half),
};
