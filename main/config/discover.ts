import { type ObjectName, qualifiedName, resultColumn } from '../../common/catalog.ts';
import { hasCode, toFailure } from '../../common/errors.ts';
import { catalogRows } from '../db/catalog-rows.ts';
import type { Database } from '../db/database.ts';
import { type Dialect, type Session, tableName } from '../db/driver.ts';
import { MARKERS, type Match, MOST_FIELDS, matchLayout } from './layouts.ts';

export const EDIT_SUFFIX = '_(insert|update|delete|merge|change)$';

export interface ConfigTable extends Match {
  object: ObjectName;
  /** It is in another database of the server. */
  foreign: boolean;
  /** In the order of the layout's fields. NULL reads as the empty string. */
  rows: { origin: string; cells: string[] }[];
}

export interface Discovery {
  defaultSchema: string | null;
  tables: ConfigTable[];
  editRoutines: ObjectName[];
  warnings: string[];
}

const ANY_COLUMN = resultColumn('', { name: '', kind: 'other' });
/** SQLite takes no more than 500 parts in one compound SELECT. */
const TABLES_AT_ONCE = 200;

function selectOf(dialect: Dialect, table: ConfigTable, position: number): string {
  const fields = [table.id, ...Array.from({ length: MOST_FIELDS }, (_, index) => table.fields[index])];
  const list = fields.map((name) =>
    dialect.asText(ANY_COLUMN, name === undefined ? 'NULL' : `t.${dialect.quote(name)}`),
  );
  return `SELECT ${position}, ${list.join(', ')} FROM ${tableName(dialect, table.object)} AS t`;
}

/** Finds the configuration tables by their columns, and reads them all in one query. */
export async function discover(database: Database, session: Session): Promise<Discovery> {
  const { driver, dialect } = database;
  const survey = await driver.survey(session, { markers: MARKERS, routines: EDIT_SUFFIX });
  const tables = survey.relations
    .flatMap(({ object, columns, foreign = false }): ConfigTable[] => {
      const match = matchLayout(columns);
      return match ? [{ ...match, object, foreign, rows: [] }] : [];
    })
    .sort(byPrecedence);
  const warnings: string[] = [];
  const read = async (some: ConfigTable[]): Promise<void> => {
    try {
      const union = some.map((table, position) => selectOf(dialect, table, position)).join('\nUNION ALL ');
      const rows = await catalogRows(session, [union]);
      for (const [position, id, ...cells] of rows.sort((a, b) => Number(a[1]) - Number(b[1]) || 0)) {
        const table = some[Number(position)];
        const place = id ? `ID ${id}` : `row ${(table?.rows.length ?? 0) + 1}`;
        table?.rows.push({ origin: `${qualifiedName(table.object)}, ${place}`, cells });
      }
    } catch (error) {
      if (hasCode(error, 'disconnected', 'cancelled', 'locked', 'internal')) throw error;
      const [only] = some;
      if (some.length > 1) for (const table of some) await read([table]);
      // Users are often meant to read only some of the tables.
      else if (only && !only.foreign && !hasCode(error, 'denied'))
        warnings.push(`${qualifiedName(only.object)} could not be read: ${toFailure(error).message}`);
    }
  };
  for (let start = 0; start < tables.length; start += TABLES_AT_ONCE)
    await read(tables.slice(start, start + TABLES_AT_ONCE));
  return { defaultSchema: survey.defaultSchema, tables, editRoutines: survey.routines, warnings };
}

/** Where two rows disagree the first wins, so the order must not depend on the catalog. A twin view has the longer name. */
function byPrecedence(a: ConfigTable, b: ConfigTable): number {
  const [first, second] = [qualifiedName(a.object), qualifiedName(b.object)];
  return (
    Number(a.foreign) - Number(b.foreign) || a.object.name.length - b.object.name.length || (first < second ? -1 : 1)
  );
}
