import { type Column, type ColumnType, isNumeric, resultColumn } from '../../../common/catalog.ts';
import { isBytes, type Value } from '../../../common/values/value.ts';
import type { Dialect } from '../driver.ts';
import { bind, quoteWith, type Sql, sql } from '../sql.ts';
import { valuesTableStatements } from '../values-table.ts';
import { toParameter } from './types.ts';

/** Marks a table whose constraints say ON CONFLICT, which would drop or skip rows without a word. */
export const RESOLVES_CONFLICTS = 'resolves-conflicts';

const quote = (name: string): string => quoteWith('"', name);
const typed = (column: Column, value: Value): Sql => bind(value, column);

/** A column with no declared type may hold 5 or '5', and both read as the same text. */
function isAmbiguous(column: Column, value: Value): boolean {
  return column.type.wire === 'none' && toParameter({ value, column }) !== value;
}

function equals(column: Column, reference: string, value: Value): Sql {
  return isAmbiguous(column, value)
    ? sql`${reference} IN (${typed(column, value)}, ${bind(value)})`
    : sql`${reference} = ${typed(column, value)}`;
}

/** Text stays text, as in `007`. A value of no known type is a number if it reads back as the same one. */
function argument(value: Value, type?: ColumnType): Sql {
  const guessed = !type || isNumeric(type) || type.kind === 'boolean' ? 'none' : 'text';
  const wire = type?.wire ?? (type && isNumeric(type) ? 'numeric' : guessed);
  return bind(value, resultColumn('', { name: '', kind: 'other', ...type, wire }));
}

export const dialect: Dialect = {
  syntax: {
    backslashEscapes: false,
    dollarQuotes: false,
    nestedComments: false,
    hashComments: false,
    backtickNames: true,
    bracketNames: true,
    doubleQuotedStrings: false,
  },
  batchRows: 1000,
  batchValues: 30_000,
  returning: true,
  // With a limit it sorts in a B-tree, which takes several times as long as its merge sort.
  limitSpeedsSort: false,
  begin: ['BEGIN IMMEDIATE'],
  beginReadOnly: ['PRAGMA query_only = ON', 'BEGIN'],
  trial: { begin: 'BEGIN', end: 'ROLLBACK' },
  settle: [],
  lockRows: '',
  emptyInsert: 'DEFAULT VALUES',
  quote,
  literal(bound) {
    const { value } = bound;
    if (value === null) return 'NULL';
    if (isBytes(value)) return `X'${value.hex}'`;
    if (typeof toParameter(bound) !== 'string') return value.replace(/inf/i, '9e999');
    return value.includes('\0') ? `CAST(X'${Buffer.from(value).toString('hex')}' AS TEXT)` : quoteWith("'", value);
  },
  argument,
  read: (_column, reference) => reference,
  readsBare: () => true,
  asText: (_column, reference) => `CAST(${reference} AS TEXT)`,
  orderBy: (column, reference, descending) => reference + (descending ? ' DESC' : column.nullable ? ' NULLS LAST' : ''),
  assigned: typed,
  operand: typed,
  equals,
  identical: (column, reference, value) => equals(column, `${reference} COLLATE BINARY`, value),
  // UPDATE has no DEFAULT keyword here.
  columnDefault: (column) => `(${column.default ?? 'NULL'})`,
  // Not for every table: the clause would also override those inside its triggers.
  verb: (verb, description) => (description.wire === RESOLVES_CONFLICTS ? `${verb} OR ABORT` : verb),
  // Rows that INSTEAD OF triggers handle are not counted as changes.
  counting: (description) => (description.type === 'view' ? ' RETURNING 1' : ''),
  firstMatch: (_table, condition) => sql`${condition} LIMIT 1`,
  batchable: (column, value) => !isAmbiguous(column, value),
  ...valuesTableStatements(quote, typed),
};
