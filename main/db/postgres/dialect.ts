import { type Column, type ColumnType, isNumeric, isTemporal } from '../../../common/catalog.ts';
import { DbeditError } from '../../../common/errors.ts';
import { POSTGRES_SYNTAX } from '../../../common/sql/postgres-syntax.ts';
import { isInt64 } from '../../../common/values/check.ts';
import { parseDecimal } from '../../../common/values/decimal-text.ts';
import { isBytes, type Value } from '../../../common/values/value.ts';
import type { Dialect, Routine } from '../driver.ts';
import { bind, joinSql, quoteWith, type Sql, sql } from '../sql.ts';
import { valuesTableStatements } from '../values-table.ts';

const quote = (name: string): string => quoteWith('"', name);

function typed(column: Column, value: Value): Sql {
  return [{ value, column }, `::${column.type.wire ?? 'text'}`];
}

/** The value may be past the column's range, or have a fraction. Only a bigint lets an index serve. */
function wholeOperand(column: Column, value: Value): Sql {
  const number = typeof value === 'string' && /^-?\d+$/.test(value) ? parseDecimal(value) : null;
  return sql`${bind(value, column)}::${number && isInt64(number) ? 'bigint' : 'numeric'}`;
}

/** Types such as json and point have neither equality nor order. */
function comparable({ type }: Column): boolean {
  return type.kind !== 'json' && type.kind !== 'other';
}

/** Written out, since a bound value has no type in `$1 IS NULL`, and only one in all the places where it stands. */
function argument(value: Value, type?: ColumnType): Sql {
  if (value === null) return ['NULL'];
  if (isBytes(value)) return [`E'\\\\x${value.hex}'::bytea`];
  if (type && isNumeric(type) && /^-?\d+(?:\.\d+)?$/.test(value)) return [value.startsWith('-') ? `(${value})` : value];
  if (value.includes('\0')) throw new DbeditError('value', 'PostgreSQL cannot take text with the character U+0000.');
  // With E, a backslash means the same whatever the session's settings are.
  const text = value.includes('\\') ? `E${quoteWith("'", value.replaceAll('\\', '\\\\'))}` : quoteWith("'", value);
  if (type?.kind !== 'date' && type?.kind !== 'datetime') return [text];
  const zoned = /:\d\d(?:\.\d+)?(?:Z|[+-][\d:]+)$/.test(value);
  return [`${text}::${type.kind === 'date' ? 'date' : zoned ? 'timestamptz' : 'timestamp'}`];
}

function call({ object, type: kind, arguments: declared }: Routine, values: (Value | undefined)[]): Sql[] {
  const mayOmit = declared.every(({ name }) => !name.startsWith('$'));
  let byName = false;
  const passed = declared.flatMap(({ name, type, mode, optional }, index): Sql[] => {
    const value = values[index];
    const omits = (at: number): boolean => values[at] === undefined && declared[at]?.optional === true;
    const isTail = declared.every((_, at) => at < index || omits(at));
    if (value === undefined && optional && (mayOmit || isTail)) {
      byName = true;
      return [];
    }
    const lead = (mode === 'variadic' ? 'VARIADIC ' : '') + (byName ? `${quote(name)} => ` : '');
    return [sql`${lead}${bind(value ?? null)}::${type.wire ?? 'text'}`];
  });
  const name = `${quote(object.schema ?? '')}.${quote(object.name)}`;
  return [sql`${kind === 'procedure' ? 'CALL' : 'SELECT * FROM'} ${name}(${joinSql(passed, ', ')})`];
}

export const dialect: Dialect = {
  syntax: POSTGRES_SYNTAX,
  batchRows: 1000,
  batchValues: 30_000,
  returning: true,
  limitSpeedsSort: true,
  begin: ["BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '15s'"],
  beginReadOnly: ['BEGIN READ ONLY'],
  trial: { begin: 'BEGIN', end: 'ROLLBACK' },
  settle: ['SET CONSTRAINTS ALL IMMEDIATE'],
  lockRows: ' FOR NO KEY UPDATE OF t',
  emptyInsert: 'DEFAULT VALUES',
  quote,
  literal({ value, column }) {
    if (value === null) return 'NULL';
    if (isBytes(value)) return `'\\x${value.hex}'`;
    const exact = column?.type.kind === 'integer' || column?.type.kind === 'decimal';
    return exact && /^\d+(?:\.\d+)?$/.test(value) ? value : quoteWith("'", value);
  },
  argument,
  call,
  read: (_column, reference) => reference,
  readsBare: () => true,
  asText: (_column, reference) => `${reference}::text`,
  orderBy(column, reference, descending) {
    const direction = descending ? (column.nullable ? ' DESC NULLS LAST' : ' DESC') : '';
    return (comparable(column) ? reference : `${reference}::text`) + direction;
  },
  assigned: (column, value) => bind(value, column),
  operand: (column, value) => (column.type.kind === 'integer' ? wholeOperand(column, value) : typed(column, value)),
  equals: (column, reference, value) =>
    sql`${reference} = ${column.type.kind === 'other' ? typed(column, value) : bind(value, column)}`,
  identical(column, reference, value) {
    if (isNumeric(column.type) || isTemporal(column.type)) return sql`${reference} = ${bind(value, column)}`;
    // A cast keeps the XML declaration that reading the column drops.
    if (column.type.wire === 'xml')
      return sql`(${reference} IS NOT NULL AND format('%s', ${reference}) = ${bind(value)})`;
    return sql`${reference}::text COLLATE "C" = ${typed(column, value)}::text`;
  },
  // Through a view, DEFAULT would mean the view's own default, which is NULL.
  columnDefault: (column, description) => (description.type === 'view' ? `(${column.default ?? 'NULL'})` : 'DEFAULT'),
  verb: (verb) => verb,
  counting: () => '',
  // ctid alone repeats across partitions.
  firstMatch: (table, condition) =>
    sql`(tableoid, ctid) = (SELECT tableoid, ctid FROM ${table} WHERE ${condition} LIMIT 1)`,
  ...valuesTableStatements(quote, typed),
};
