import type { Column, ForeignKey } from '../../common/catalog.ts';
import type { Problem } from '../../common/changes.ts';
import type { Failure } from '../../common/errors.ts';
import { hasDefault } from '../../common/values/check.ts';
import { quoteValue } from '../../common/values/value.ts';
import { type Dialect, type Session, tableName } from '../db/driver.ts';
import { joinSql, sql } from '../db/sql.ts';
import { type Row, valueAfter } from './rows.ts';

/** Some engines put the table's name in front of the constraint's. */
function named<T extends { name: string }>(items: T[], constraint: string | undefined): T | undefined {
  return items.find(({ name }) => name === constraint) ?? items.find(({ name }) => constraint?.endsWith(`.${name}`));
}

function columnsOf(row: Row, names: string[] | undefined): Column[] {
  return (names ?? []).flatMap((name) => row.table.columns.get(name) ?? []);
}

function withValues(row: Row, columns: Column[]): string {
  const phrases = columns.map((column) => {
    const value = valueAfter(row, column);
    return `${value === undefined ? 'the value' : quoteValue(value)} in column ${column.label}`;
  });
  return phrases.join(' and ');
}

/** Through a view, a constraint names the table's columns, and other failures may name either's. */
function blamedColumns(row: Row, { code, columns: names = [] }: Failure): Column[] {
  const { columns } = row.table.description;
  const byTable = names.flatMap((name) => columns.find((column) => (column.origin ?? column.name) === name) ?? []);
  if (code === 'unique' || code === 'required') return byTable;
  return columnsOf(row, names).filter((column) => byTable.includes(column));
}

/** Puts the database's refusal of one row into the user's words, and names the cells where that can be known. */
export async function explainRefusal(dialect: Dialect, session: Session, row: Row, failure: Failure): Promise<Problem> {
  const { description } = row.table;
  const problem = (columns: Column[], message: string): Problem => ({
    at: row.at,
    code: failure.code,
    message,
    detail: failure.detail,
    columns: columns.map((column) => column.name),
  });
  const blamed = blamedColumns(row, failure);
  const [first] = blamed;
  switch (failure.code) {
    case 'required': {
      const leftOut = (column: Column): boolean => row.op === 'insert' && !row.set.has(column) && !hasDefault(column);
      const column = failure.columns ? first : description.columns.find(leftOut);
      return column
        ? problem([column], `${column.label} is required.`)
        : problem([], `A value is required: ${failure.message}`);
    }
    case 'unique': {
      const key = named(description.uniqueKeys, failure.constraint);
      const columns = key ? columnsOf(row, key.columns) : blamed;
      if (columns.length === 0)
        return problem([], `Another row already has these values (${failure.constraint ?? failure.message}).`);
      return problem(columns, `Another row already has ${withValues(row, columns)}.`);
    }
    case 'check': {
      const check = named(description.checks, failure.constraint);
      const columns = columnsOf(row, check?.columns);
      if (!check) return problem([], `This row breaks a rule of the database: ${failure.message}`);
      return problem(
        columns,
        `The rule “${check.expression}” does not allow ${withValues(row, columns) || 'this row'}.`,
      );
    }
    case 'foreign-key': {
      const key = row.op === 'delete' ? undefined : await brokenReference(dialect, session, row, failure);
      if (!key) {
        const columns = row.table.key.filter((column) => row.op === 'update' && row.set.has(column));
        if (row.op === 'insert') return problem([], 'This row refers to one that does not exist.');
        const verb = row.op === 'delete' ? 'be deleted' : 'change its key';
        return problem(columns, `This row cannot ${verb} while other rows refer to it. Change or delete those first.`);
      }
      const columns = columnsOf(row, key.columns);
      return problem(columns, `No row of ${key.parent.name} matches ${withValues(row, columns)}.`);
    }
    case 'value': {
      const [column] = first ? blamed : row.set.size === 1 ? row.set.keys() : [];
      return problem(
        column ? [column] : [],
        `${column?.label ?? 'A column'} cannot hold this value: ${failure.message}`,
      );
    }
    default:
      return problem(blamed, failure.message);
  }
}

async function brokenReference(
  dialect: Dialect,
  session: Session,
  row: Row,
  failure: Failure,
): Promise<ForeignKey | undefined> {
  const written = row.table.description.foreignKeys.filter(
    (key) => row.op === 'insert' || columnsOf(row, key.columns).some((column) => row.set.has(column)),
  );
  if (failure.constraint !== undefined) return named(written, failure.constraint);
  // The engine did not say which, so each parent is looked for.
  for (const key of written) {
    const columns = columnsOf(row, key.columns);
    const values = columns.map((column) => valueAfter(row, column) ?? null);
    if (values.includes(null)) continue;
    const terms = columns.map((column, index) =>
      dialect.equals(column, dialect.quote(key.parentColumns[index] ?? ''), values[index] ?? null),
    );
    const parents = await session
      .query(sql`SELECT 1 FROM ${tableName(dialect, key.parent)} WHERE ${joinSql(terms, ' AND ')}`)
      .catch(() => null);
    if (parents?.length === 0) return key;
  }
  return undefined;
}
