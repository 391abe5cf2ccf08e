import { type NewType, newTypeText } from '../../../common/import/new-type.ts';
import { identifierOf, scanSql } from '../../../common/sql/scanner.ts';
import { catalogRows } from '../catalog-rows.ts';
import type { Importer } from '../driver.ts';
import { bind, sql } from '../sql.ts';
import { readChildren } from './catalog.ts';
import { dialect } from './dialect.ts';
import { columnType } from './types.ts';

/** A column declared as `json` or `uuid` would turn text that looks like a number into one. */
const NAMES: Partial<Record<NewType['kind'], string>> = {
  float: 'real',
  datetimetz: 'datetime',
  json: 'json text',
  uuid: 'text',
  bytes: 'blob',
};

export const importer: Importer = {
  // Its decimals are doubles.
  exactDigits: 15,
  typeOf: (type) => columnType(NAMES[type.kind] ?? newTypeText(type)),
  nameFault: () => null,
  async dependents(session, table) {
    const isTable = (name: string): boolean => name.toLowerCase() === table.name.toLowerCase();
    const users = await catalogRows(
      session,
      sql`SELECT name, sql FROM sqlite_schema WHERE type IN ('view', 'trigger') AND tbl_name <> ${bind(table.name)} COLLATE NOCASE`,
    );
    const mentions = (text: string): boolean =>
      [...scanSql(text, dialect.syntax)].some(
        (token) => (token.kind === 'word' || token.kind === 'name') && isTable(identifierOf(token)),
      );
    const children = (await readChildren(session, table)).map(({ name }) => name).filter((name) => !isTable(name));
    return [...users.filter(([, text = '']) => mentions(text)).map(([name = '']) => name), ...children].sort();
  },
};
