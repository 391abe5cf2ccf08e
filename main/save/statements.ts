import type { Column } from '../../common/catalog.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import type { Dialect } from '../db/driver.ts';
import { joinSql, type Sql, sql } from '../db/sql.ts';
import { keyCondition, valuesCondition } from './find.ts';
import type { Row } from './rows.ts';
import { isInterchangeable } from './verify.ts';

/** The values that a row writes, where none of them is DEFAULT. */
function valuesOf(row: Row, columns: Column[]): Value[] {
  return columns.map((column) => {
    const input = row.set.get(column) ?? null;
    return isDefault(input) ? null : input;
  });
}

/** Whether the INSERT hands back each new row's key. */
export function returnsKey(dialect: Dialect, { table }: Row): boolean {
  return dialect.returning && table.key.length > 0;
}

/** The rows set the same columns. */
export function insertStatement(dialect: Dialect, first: Row, rows: Row[]): Sql {
  const { table } = first;
  const columns = [...first.set.keys()];
  const tuples = rows.map((row) => {
    const values = valuesOf(row, columns);
    return joinSql(
      columns.map((column, index) => dialect.assigned(column, values[index] ?? null)),
      ', ',
    );
  });
  const names = columns.map((column) => dialect.quote(column.name)).join(', ');
  const body = columns.length === 0 ? dialect.emptyInsert : sql`(${names})\nVALUES (${joinSql(tuples, '),\n  (')})`;
  const suffix = returnsKey(dialect, first)
    ? ` RETURNING ${table.key.map((column) => dialect.read(column, dialect.quote(column.name))).join(', ')}`
    : dialect.counting(table.description);
  return sql`${dialect.verb('INSERT', table.description)} INTO ${table.name} ${body}${suffix}`;
}

function whereClause(dialect: Dialect, row: Row, key: Value[] | null): Sql {
  const { table } = row;
  const condition = key ? keyCondition(dialect, table, key) : valuesCondition(dialect, row.expected);
  // An earlier change in this save may have made a twin of the row.
  const limited = isInterchangeable(row) ? dialect.firstMatch(table.name, condition) : condition;
  return sql`WHERE ${limited}${dialect.counting(table.description)}`;
}

export function updateStatement(dialect: Dialect, row: Row, set: Map<Column, Input>, key: Value[] | null): Sql {
  const { description, name } = row.table;
  const assignments = [...set].map(([column, input]) => {
    const value = isDefault(input) ? dialect.columnDefault(column, description) : dialect.assigned(column, input);
    return sql`${dialect.quote(column.name)} = ${value}`;
  });
  return sql`${dialect.verb('UPDATE', description)} ${name} SET ${joinSql(assignments, ', ')}\n${whereClause(dialect, row, key)}`;
}

export function deleteStatement(dialect: Dialect, row: Row): Sql {
  return sql`DELETE FROM ${row.table.name} ${whereClause(dialect, row, row.key)}`;
}

/** One set-based statement for rows of one table, operation and set of columns. */
export function batchStatement(dialect: Dialect, first: Row, rows: Row[]): Sql {
  const { name, key, description } = first.table;
  if (first.op === 'insert') return insertStatement(dialect, first, rows);
  if (first.op === 'delete') {
    const keys = rows.map((row) => row.key ?? []);
    return dialect.deleteMany(name, key, keys);
  }
  const columns = [...first.set.keys()];
  return dialect.updateMany(dialect.verb('UPDATE', description), {
    table: name,
    key,
    columns,
    rows: rows.map((row) => ({ key: row.key ?? [], values: valuesOf(row, columns) })),
  });
}
