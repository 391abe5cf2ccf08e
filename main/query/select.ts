import {
  type Column,
  type ColumnType,
  columnsByName,
  type Description,
  isNumeric,
  isTemporal,
} from '../../common/catalog.ts';
import type { Condition, Criteria, Filter } from '../../common/query.ts';
import { parseDecimal } from '../../common/values/decimal-text.ts';
import { parseElapsed, parseTemporal } from '../../common/values/temporal-text.ts';
import { type Dialect, holds, tableName } from '../db/driver.ts';
import { bind, joinSql, joinTerms, type Sql, sql } from '../db/sql.ts';

const NEVER: Sql = ['1 = 0'];
const ALWAYS: Sql = ['1 = 1'];

function reference(dialect: Dialect, column: Column): string {
  return `t.${dialect.quote(column.name)}`;
}

/** The SELECT for a table or view. Without a sort, rows come in key order, so that they stay put between loads. */
export function selectStatement(
  dialect: Dialect,
  description: Description,
  criteria: Criteria | null,
  limit?: number,
): Sql {
  const byName = columnsByName(description);
  const list = description.columns.map((column) => dialect.read(column, reference(dialect, column))).join(', ');
  const conditions = (criteria?.filters ?? []).flatMap((filter) => {
    const column = byName.get(filter.column);
    return column ? [filterCondition(dialect, column, filter)] : [];
  });
  if (criteria?.search) {
    const searched = description.columns.filter((column) => column.type.kind !== 'bytes');
    conditions.push(anyOf(searched.map((column) => like(dialect, column, '%', criteria.search, '%'))));
  }
  const keyOrder = description.type === 'table' ? description.key.map((column) => ({ column, descending: false })) : [];
  const order = [...(criteria?.sort ?? []), ...keyOrder].flatMap(({ column: name, descending }) => {
    const column = byName.get(name);
    return column ? [dialect.orderBy(column, reference(dialect, column), descending)] : [];
  });
  const table = tableName(dialect, description.target ?? { schema: null, name: description.name });
  const where = conditions.length > 0 ? sql` WHERE (${joinSql(conditions, ') AND (')})` : '';
  const orderBy = order.length > 0 ? ` ORDER BY ${order.join(', ')}` : '';
  return sql`SELECT ${list} FROM ${table} AS t${where}${orderBy}${limit === undefined ? '' : ` LIMIT ${limit}`}`;
}

function anyOf(terms: Sql[]): Sql {
  return terms.length === 0 ? NEVER : sql`(${joinTerms(terms, 'OR')})`;
}

/** Unlike NOT, this also holds where the condition is NULL. */
function unless(condition: Sql): Sql {
  return sql`CASE WHEN ${condition} THEN 1 ELSE 0 END = 0`;
}

function like(dialect: Dialect, column: Column, before: string, text: string, after: string): Sql {
  const pattern = before + text.replace(/[!%_]/g, '!$&') + after;
  return sql`LOWER(${dialect.asText(column, reference(dialect, column))}) LIKE LOWER(${bind(pattern)}) ESCAPE '!'`;
}

function filterCondition(dialect: Dialect, column: Column, filter: Filter): Sql {
  const name = reference(dialect, column);
  if (filter.kind === 'values') {
    const listed = anyOf(filter.values.map((value) => holds(dialect, column, name, value)));
    return filter.exclude ? unless(listed) : listed;
  }
  const terms = filter.conditions.map((condition) => conditionTerm(dialect, column, condition));
  return filter.any ? anyOf(terms) : joinSql([ALWAYS, ...terms], ' AND ');
}

function conditionTerm(dialect: Dialect, column: Column, { op, operand }: Condition): Sql {
  const name = reference(dialect, column);
  const text = dialect.asText(column, name);
  switch (op) {
    case 'empty':
      // Some collations take a space for the empty string.
      return [`COALESCE(LENGTH(${text}), 0) = 0`];
    case 'filled':
      return [`LENGTH(${text}) > 0`];
    case 'contains':
      return like(dialect, column, '%', operand, '%');
    case 'lacks':
      return unless(like(dialect, column, '%', operand, '%'));
    case 'starts':
      return like(dialect, column, '', operand, '%');
    case 'ends':
      return like(dialect, column, '%', operand, '');
    case '<>':
      return unless(conditionTerm(dialect, column, { op: '=', operand }));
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
