import type { Column } from '../../common/catalog.ts';
import type { ChangeSet, WrittenSet } from '../../common/changes.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect, Session } from '../db/driver.ts';
import { Finder } from './find.ts';
import { groupBy, type Row, type Table, valueAfter } from './rows.ts';

/** Finding a row by its values reads the whole table; past this many, reloading the sheet is quicker. */
const MOST_SEARCHES = 10;

/** Reads the written rows as defaults, triggers and casts have left them. */
export async function readBack(
  dialect: Dialect,
  session: Session,
  written: { tables: Table[]; sets: ChangeSet[]; rows: Row[]; newKeys: Map<Row, Value[]> },
  onProgress: (rows: number) => void,
): Promise<WrittenSet[]> {
  const results = written.sets.map(
    ({ changes }, index): WrittenSet => ({
      columns: [...(written.tables[index]?.columns.keys() ?? [])],
      rows: changes.map(() => null),
    }),
  );
  const record = (row: Row | undefined, matches: Value[][]): void => {
    for (const { set, change } of row ? [row.at, ...row.merged] : []) {
      const result = results[set];
      if (result) result.rows[change] = matches[0] ?? null;
    }
  };
  const surviving = written.rows.filter((row) => row.op !== 'delete');
  for (const [table, rows] of groupBy(surviving, (row) => row.table)) {
    const finder = new Finder(dialect, session, table, table.description.columns);
    const keyed: Row[] = [];
    const keys: Value[][] = [];
    const keyless: Row[] = [];
    for (const row of rows) {
      const key = written.newKeys.get(row) ?? table.key.map((column) => valueAfter(row, column) ?? null);
      if (key.length > 0 && !key.includes(null)) {
        keyed.push(row);
        keys.push(key);
      } else {
        keyless.push(row);
      }
    }
    for (const [index, matches] of (await finder.byKeys(keys, onProgress)).entries()) {
      if (matches.length === 1) record(keyed[index], matches);
    }
    for (const row of keyless.length <= MOST_SEARCHES ? keyless : []) {
      const values = allValuesAfter(row);
      if (values) record(row, await finder.byValues(values));
    }
  }
  return results;
}

function allValuesAfter(row: Row): Map<Column, Value> | null {
  const values = new Map<Column, Value>();
  for (const column of row.table.description.columns) {
    const value = valueAfter(row, column);
    if (value === undefined) return null;
    values.set(column, value);
  }
  return values;
}
