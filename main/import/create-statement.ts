import type { Column, ObjectName } from '../../common/catalog.ts';
import { type Dialect, tableName } from '../db/driver.ts';

export function createStatement(dialect: Dialect, table: ObjectName, columns: Column[], key: string[]): string {
  const lines = columns.map(
    ({ name, type, nullable }) => `${dialect.quote(name)} ${type.name}${nullable ? '' : ' NOT NULL'}`,
  );
  if (key.length > 0) lines.push(`PRIMARY KEY (${key.map(dialect.quote).join(', ')})`);
  return `CREATE TABLE ${tableName(dialect, table)} (\n  ${lines.join(',\n  ')}\n)`;
}
