import type { Column, ColumnType } from '../../common/catalog.ts';
import { identifierOf, type SqlSyntax, scanSql } from '../../common/sql/scanner.ts';
import { isBytes } from '../../common/values/value.ts';
import type { Session } from './driver.ts';
import type { Sql } from './sql.ts';

/** Runs a catalog query. NULL reads as the empty string, and text that a server sends as binary is decoded. */
export async function catalogRows(session: Session, statement: Sql): Promise<string[][]> {
  const rows = await (session.unlogged ?? session).query(statement);
  return rows.map((row) =>
    row.map((value) => (isBytes(value) ? Buffer.from(value.hex, 'hex').toString() : (value ?? ''))),
  );
}

export function groupRows(rows: string[][]): Map<string, string[][]> {
  const groups = new Map<string, string[][]>();
  for (const [name = '', ...rest] of rows) groups.set(name, [...(groups.get(name) ?? []), rest]);
  return groups;
}

/** The columns that an expression names. */
export function columnsNamedIn(expression: string, columns: Column[], syntax: SqlSyntax): string[] {
  const names = new Set<string>();
  for (const token of scanSql(expression, syntax)) {
    if (token.kind === 'word' || token.kind === 'name') names.add(identifierOf(token).toLowerCase());
  }
  return columns.map((column) => column.name).filter((name) => names.has(name.toLowerCase()));
}

export function integerRange(bits: number, unsigned = false): Pick<ColumnType, 'kind' | 'min' | 'max'> {
  const span = 1n << BigInt(unsigned ? bits : bits - 1);
  return { kind: 'integer', min: unsigned ? '0' : String(-span), max: String(span - 1n) };
}
