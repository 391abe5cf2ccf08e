/** What a sheet's parameters and lists add to the SELECT of a table or view. */
import { MAX_SENT_ITEMS } from '../../common/lists.ts';
import { fieldNamed } from '../../common/names.ts';
import type { Value } from '../../common/values/value.ts';
import { type Dialect, tableName } from '../db/driver.ts';
import { renderSql, type Sql, sql } from '../db/sql.ts';
import type { Resolved } from './describe.ts';
import { equalTo } from './list-lookup.ts';
import type { Opened } from './open.ts';

function dayAfter(day: string): string {
  const next = new Date(`${day}T00:00:00Z`);
  next.setUTCDate(next.getUTCDate() + 1);
  return Number.isNaN(next.getTime()) || next.getUTCFullYear() > 9999 ? day : next.toISOString().slice(0, 10);
}

/** An empty parameter filters nothing, unless it links a detail to its master. */
export function conditionsOf({ bar, subject, query, lookup: { dialect } }: Opened): Sql[] {
  return bar.declared.flatMap(({ name, field }): Sql[] => {
    const value = bar.scope.find(name)?.value ?? null;
    const isLink =
      subject.body.kind === 'relation' &&
      (subject.handler
        ? subject.body.fields.where.some(({ parameter }) => parameter === name)
        : subject.exact && fieldNamed(query.parameters ?? [], name) !== undefined);
    if (!field || (value === null && (field.bound || !isLink))) return [];
    const { column, bound } = field;
    if (!bound || typeof value !== 'string') return [equalTo(dialect, column, value)];
    const reference = `t.${dialect.quote(column.name)}`;
    // The last day counts whole, whatever the time.
    return [
      sql`${reference} ${bound === 'from' ? '>=' : '<'} ${dialect.operand(column, bound === 'from' ? value : dayAfter(value))}`,
    ];
  });
}

/** For each column that shows labels, the SQL for them, so that the database can sort and search by what people see. */
export function labelExpressions(dialect: Dialect, { opened, selected }: Resolved): Map<string, string> {
  const expressions = new Map<string, string>();
  for (const column of selected) {
    const { list, source } = opened.lists.attached.get(column.name) ?? {};
    const own = `t.${dialect.quote(column.name)}`;
    const text = dialect.asText(column, own);
    if (!list?.labelled) continue;
    if (source) {
      const label = dialect.asText({ ...column, type: { name: '', kind: 'text' } }, `l.${dialect.quote(source.label)}`);
      const from = `${tableName(dialect, source.table)} AS l WHERE l.${dialect.quote(source.key)} = ${own}`;
      expressions.set(column.name, `COALESCE((SELECT ${label} FROM ${from} LIMIT 1), ${text})`);
    } else if (list.items.length > 0 && list.items.length <= MAX_SENT_ITEMS) {
      const written = (value: Value): string =>
        renderSql(dialect.argument(value, { name: '', kind: 'text' }), dialect.literal);
      const cases = list.items.map(([key, label]) => `WHEN ${written(key)} THEN ${written(label)}`);
      expressions.set(column.name, `CASE ${text} ${cases.join(' ')} ELSE ${text} END`);
    }
  }
  return expressions;
}
