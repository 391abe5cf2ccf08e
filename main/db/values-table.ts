import type { Column } from '../../common/catalog.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect } from './driver.ts';
import { joinSql, type Sql, sql } from './sql.ts';

/** Set-based statements for engines that can join a VALUES list, whose columns they call column1, column2… */
export function valuesTableStatements(
  quote: Dialect['quote'],
  typed: (column: Column, value: Value) => Sql,
): Pick<Dialect, 'lookup' | 'updateMany' | 'deleteMany'> {
  const tuple = (columns: Column[], values: Value[]): Sql =>
    joinSql(
      columns.map((column, index) => typed(column, values[index] ?? null)),
      ', ',
    );
  const list = (rows: Sql[]): Sql => sql`(VALUES\n  (${joinSql(rows, '),\n  (')}))`;
  const onKey = (key: Column[]): string =>
    key.map((column, index) => `t.${quote(column.name)} = v.column${index + 1}`).join(' AND ');

  return {
    lookup(table, key, keys, select) {
      const rows = keys.map((values, position) => sql`${tuple(key, values)}, ${String(position)}`);
      return sql`SELECT v.column${String(key.length + 1)}, ${select} FROM ${list(rows)} AS v JOIN ${table} AS t ON ${onKey(key)}`;
    },
    updateMany(verb, { table, key, columns, rows }) {
      const all = [...key, ...columns];
      const set = columns
        .map((column, index) => `${quote(column.name)} = v.column${key.length + index + 1}`)
        .join(', ');
      const values = list(rows.map((row) => tuple(all, [...row.key, ...row.values])));
      return sql`${verb} ${table} AS t SET ${set} FROM ${values} AS v\nWHERE ${onKey(key)}`;
    },
    deleteMany(table, key, keys) {
      const names = key.map((column) => quote(column.name)).join(', ');
      return sql`DELETE FROM ${table} WHERE (${names}) IN ${list(keys.map((values) => tuple(key, values)))}`;
    },
  };
}
