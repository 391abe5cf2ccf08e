import { type Column, type ColumnType, isNumeric, isTemporal, resultColumn } from '../../common/catalog.ts';
import { columnsByName, type Description } from '../../common/description.ts';
import type { Condition, Criteria, Filter, SortKey } from '../../common/query.ts';
import { parseDecimal } from '../../common/values/decimal-text.ts';
import { parseElapsed, parseTemporal } from '../../common/values/temporal-text.ts';
import { type Dialect, holds, tableName } from '../db/driver.ts';
import { bind, joinSql, joinTerms, type Sql, sql } from '../db/sql.ts';

const NEVER: Sql = ['1 = 0'];
const ALWAYS: Sql = ['1 = 1'];

export interface SelectOptions {
  /** All of them, if this is empty. */
  columns?: Column[];
  conditions?: Sql[];
  /** The order that holds where the criteria leave it open. */
  order?: SortKey[];
  /** By column, the SQL for the labels that people see in place of its values. */
  labels?: Map<string, string>;
  limit?: number;
}

/** A column, or its labels, and how the statement refers to that. */
interface Term {
  column: Column;
  name: string;
}

function termOf(dialect: Dialect, column: Column, labels?: Map<string, string>): Term {
  const label = labels?.get(column.name);
  if (label === undefined) return { column, name: `t.${dialect.quote(column.name)}` };
  return { column: resultColumn(column.name, { name: '', kind: 'text' }), name: label };
}

/** The SELECT for a table or view. Without a sort, rows come in key order, so that they stay put between loads. */
export function selectStatement(
  dialect: Dialect,
  description: Description,
  criteria: Criteria | null,
  { columns = [], conditions: given = [], order: usual = [], labels, limit }: SelectOptions = {},
): Sql {
  const byName = columnsByName(description);
  const selected = columns.length > 0 ? columns : description.columns;
  const list = selected.map((column) => dialect.read(column, termOf(dialect, column).name)).join(', ');
  const conditions = [...given];
  for (const filter of criteria?.filters ?? []) {
    const column = byName.get(filter.column);
    if (column)
      conditions.push(
        filterCondition(dialect, termOf(dialect, column, filter.kind === 'values' ? undefined : labels), filter),
      );
  }
  if (criteria?.search) {
    const searched = selected.filter((column) => column.type.kind !== 'bytes');
    conditions.push(
      anyOf(searched.map((column) => like(dialect, termOf(dialect, column, labels), '%', criteria.search, '%'))),
    );
  }
  const keyOrder = description.type === 'table' ? description.key.map((column) => ({ column, descending: false })) : [];
  const sort = criteria?.sort ?? [];
  const order = [...sort, ...usual, ...keyOrder].flatMap(({ column: name, descending }, index) => {
    const column = byName.get(name);
    const term = column && termOf(dialect, column, index < sort.length ? labels : undefined);
    return term ? [dialect.orderBy(term.column, term.name, descending)] : [];
  });
  const table = tableName(dialect, description.target ?? { schema: null, name: description.name });
  const where = conditions.length > 0 ? sql` WHERE (${joinSql(conditions, ') AND (')})` : '';
  const orderBy = order.length > 0 ? ` ORDER BY ${order.join(', ')}` : '';
  return sql`SELECT ${list} FROM ${table} AS t${where}${orderBy}${limit === undefined ? '' : ` LIMIT ${limit}`}`;
}

/** Holds where the column's text has `text` in it, in any case. */
export function containing(dialect: Dialect, column: Column, text: string): Sql {
  return like(dialect, termOf(dialect, column), '%', text, '%');
}

function anyOf(terms: Sql[]): Sql {
  return terms.length === 0 ? NEVER : sql`(${joinTerms(terms, 'OR')})`;
}

/** Unlike NOT, this also holds where the condition is NULL. */
function unless(condition: Sql): Sql {
  return sql`CASE WHEN ${condition} THEN 1 ELSE 0 END = 0`;
}

function like(dialect: Dialect, { column, name }: Term, before: string, text: string, after: string): Sql {
  const pattern = before + text.replace(/[!%_]/g, '!$&') + after;
  return sql`LOWER(${dialect.asText(column, name)}) LIKE LOWER(${bind(pattern)}) ESCAPE '!'`;
}

function filterCondition(dialect: Dialect, term: Term, filter: Filter): Sql {
  const { column, name } = term;
  if (filter.kind === 'values') {
    const listed = anyOf(filter.values.map((value) => holds(dialect, column, name, value)));
    return filter.exclude ? unless(listed) : listed;
  }
  const terms = filter.conditions.map((condition) => conditionTerm(dialect, term, condition));
  return filter.any ? anyOf(terms) : joinSql([ALWAYS, ...terms], ' AND ');
}

function conditionTerm(dialect: Dialect, term: Term, { op, operand }: Condition): Sql {
  const { column, name } = term;
  const text = dialect.asText(column, name);
  switch (op) {
    case 'empty':
      // Some collations take a space for the empty string.
      return [`COALESCE(LENGTH(${text}), 0) = 0`];
    case 'filled':
      return [`LENGTH(${text}) > 0`];
    case 'contains':
      return like(dialect, term, '%', operand, '%');
    case 'lacks':
      return unless(like(dialect, term, '%', operand, '%'));
    case 'starts':
      return like(dialect, term, '', operand, '%');
    case 'ends':
      return like(dialect, term, '%', operand, '');
    case '<>':
      return unless(conditionTerm(dialect, term, { op: '=', operand }));
    default: {
      const { type } = column;
      if (!isNumeric(type) && !isTemporal(type) && type.kind !== 'boolean')
        return sql`LOWER(${text}) ${op} LOWER(${bind(operand)})`;
      return isComparable(type, operand) ? sql`${name} ${op} ${dialect.operand(column, operand)}` : NEVER;
    }
  }
}

function isComparable(type: ColumnType, operand: string): boolean {
  if (isNumeric(type)) return parseDecimal(operand) !== null;
  if (type.elapsed) return parseElapsed(operand) !== null;
  if (!isTemporal(type)) return true;
  const parts = parseTemporal(operand);
  return parts !== null && (parts.date === null) === (type.kind === 'time');
}
