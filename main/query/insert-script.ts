import type { ObjectName } from '../../common/catalog.ts';
import type { Value } from '../../common/values/value.ts';
import type { Database } from '../db/database.ts';
import { describeObject } from '../db/describe.ts';
import { tableName } from '../db/driver.ts';
import { bind, renderSql } from '../db/sql.ts';

/** Rows as INSERT statements, for the clipboard. Columns that the table cannot be given are left out. */
export async function insertScript(
  database: Database,
  { object, columns: names, rows }: { object: ObjectName | null; columns: string[]; rows: Value[][] },
): Promise<string> {
  const { dialect } = database;
  const description = object && (await database.use((session) => describeObject(database, session, object)));
  const all = names.map((name, index) => ({
    name,
    index,
    column: description?.columns.find((column) => column.name === name),
  }));
  const stored = all.filter(({ column }) => column && column.generated !== 'computed');
  const fields = stored.length > 0 ? stored : all;
  const table = tableName(dialect, object ?? { schema: null, name: 'result' });
  const head = `INSERT INTO ${table} (${fields.map(({ name }) => dialect.quote(name)).join(', ')})`;
  const lines = rows.map((row) => {
    const values = fields.map(({ index, column }) =>
      column ? dialect.assigned(column, row[index] ?? null) : bind(row[index] ?? null),
    );
    return `${head} VALUES (${values.map((value) => renderSql(value, dialect.literal)).join(', ')});\n`;
  });
  return lines.join('');
}
