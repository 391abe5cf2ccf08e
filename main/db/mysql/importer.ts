import type { NewType } from '../../../common/import/new-type.ts';
import { catalogRows } from '../catalog-rows.ts';
import type { Importer } from '../driver.ts';
import { tableName } from '../driver.ts';
import { bind, sql } from '../sql.ts';
import { dialect } from './dialect.ts';
import { columnType } from './types.ts';

const MOST_DIGITS = 65;
const MOST_PLACES = 30;
const LONGEST_NAME = 64;
/** In characters of four bytes. */
const LONGEST = { key: 768, varchar: 16_383, text: 16_383 };

function nameOf(
  { kind, size, scale = 0 }: NewType,
  { key, longest }: { key: boolean; longest: number },
): string | null {
  switch (kind) {
    case 'text':
      if (size !== undefined) return size > LONGEST.varchar ? null : `varchar(${size})`;
      if (key) return `varchar(${Math.min(LONGEST.key, Math.max(255, longest))})`;
      return longest > LONGEST.text ? 'longtext' : 'text';
    case 'decimal':
      if (size === undefined) return `decimal(${MOST_DIGITS},${MOST_PLACES})`;
      return size > MOST_DIGITS || scale > MOST_PLACES ? null : `decimal(${size},${scale})`;
    case 'time':
    case 'datetime':
      return size ? `${kind}(${size})` : kind;
    case 'datetimetz':
      return null;
    case 'integer':
      return 'int';
    case 'float':
      return 'double';
    case 'boolean':
      return 'tinyint(1)';
    case 'uuid':
      return 'char(36)';
    case 'bytes':
      return key ? 'varbinary(255)' : 'longblob';
    default:
      return kind;
  }
}

export const importer: Importer = {
  exactDigits: MOST_DIGITS,
  typeOf(type, use) {
    const name = nameOf(type, use);
    return name === null ? null : columnType(name, 'utf8mb4');
  },
  nameFault(name) {
    if (/[\u{10000}-\u{10ffff}]/u.test(name)) return 'has a symbol that the database does not take in a name';
    return name.length > LONGEST_NAME ? `is longer than ${LONGEST_NAME} characters` : null;
  },
  async tableOptions(session, { schema }) {
    const [[charset] = []] = await catalogRows(
      session,
      sql`SELECT DEFAULT_CHARACTER_SET_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = ${bind(schema)}`,
    );
    // Naming the set where it is the default already would give up the database's own collation.
    return charset === 'utf8mb4' ? '' : ' CHARACTER SET utf8mb4';
  },
  rename: (moves) =>
    `RENAME TABLE ${moves.map(([from, to]) => `${tableName(dialect, from)} TO ${tableName(dialect, to)}`).join(', ')}`,
  async dependents(session, table) {
    const [schema, name] = [bind(table.schema), bind(table.name)];
    // The server keeps a view's text with every table named in full.
    const rows = await catalogRows(
      session,
      sql`SELECT TABLE_NAME FROM information_schema.VIEWS
          WHERE TABLE_SCHEMA NOT IN ('sys', 'mysql') AND LOCATE(${bind(tableName(dialect, table))}, VIEW_DEFINITION) > 0
          UNION SELECT TABLE_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS
          WHERE UNIQUE_CONSTRAINT_SCHEMA = ${schema} AND REFERENCED_TABLE_NAME = ${name}
            AND NOT (CONSTRAINT_SCHEMA = ${schema} AND TABLE_NAME = ${name})
          ORDER BY 1`,
    );
    return rows.map(([dependent = '']) => dependent);
  },
};
