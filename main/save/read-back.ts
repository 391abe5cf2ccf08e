import type { ChangeSet, WrittenSet } from '../../common/changes.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect, Session } from '../db/driver.ts';
import { Finder } from './find.ts';
import { keyMovers } from './interference.ts';
import { groupBy, keyAfter, knownValuesAfter, type Row, type Table } from './rows.ts';

/** Finding a row by its values reads the whole table; past this many, reloading the sheet is quicker. */
const MOST_SEARCHES = 10;

/** Reads the written rows as defaults, triggers and casts have left them, for each set that has a table in `tables`. */
export async function readBack(
  dialect: Dialect,
  session: Session,
  written: { tables: (Table | undefined)[]; sets: ChangeSet[]; rows: Row[]; newKeys: Map<Row, Value[]> },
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
      if (result && written.tables[set] === row?.table) result.rows[change] = matches[0] ?? null;
    }
  };
  // Where a cascade may have changed a row's key, the old one could find another row.
  const adrift = keyMovers(written.rows);
  const surviving = written.rows.filter(
    (row) => row.op !== 'delete' && !adrift.has(row.table) && written.tables.includes(row.table),
  );
  for (const [table, rows] of groupBy(surviving, (row) => row.table)) {
    const finder = new Finder(dialect, session, table, table.description.columns);
    const keyed: Row[] = [];
    const keys: Value[][] = [];
    const keyless: Row[] = [];
    for (const row of rows) {
      const key = keyAfter(row, written.newKeys);
      if (key) {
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
      const values = knownValuesAfter(row);
      if (values.size === table.columns.size) record(row, await finder.byValues(values));
    }
  }
  return results;
}
