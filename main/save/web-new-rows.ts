/** What a table would see to by itself for a new row, and a web service may not. */
import type { Column } from '../../common/catalog.ts';
import type { Problem } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import { named } from '../../common/names.ts';
import { fromNeutralText, meaningOf, sameMeaning } from '../../common/values/meaning.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import type { SourceTable } from '../sources/read/table.ts';
import { rowReader } from '../sources/values.ts';
import { type Row, valueBefore } from './rows.ts';

function isLeftOut(input: Input | undefined): boolean {
  return input === undefined || isDefault(input);
}

/** Null where a part is missing, as when the service is to choose it. */
function keyText(key: Column[], valueIn: (column: Column) => Input | undefined): string | null {
  const parts = key.flatMap((column) => {
    const input = valueIn(column) ?? null;
    return input === null || isDefault(input) ? [] : [meaningOf(column.type, input)];
  });
  return parts.length > 0 && parts.length === key.length ? JSON.stringify(parts) : null;
}

function filtersOf({ columns, parameters, key }: Description): Map<Column, Value> {
  return new Map(
    columns.flatMap((column): [Column, Value][] => {
      const value = named(parameters, column.name)?.value;
      const applies = typeof value === 'string' && value !== '' && column.canInsert && !key.includes(column.name);
      return applies ? [[column, fromNeutralText(column.type, value)]] : [];
    }),
  );
}

/**
 * Gives new rows the values that the sheet is filtered by, or they would vanish from it. Refuses one whose key is taken,
 * since many services would overwrite the other row.
 */
export async function admitNewRows(
  description: Description,
  table: SourceTable,
  rows: Row[],
  signal?: AbortSignal,
): Promise<Problem[]> {
  const added = rows.filter(({ op }) => op === 'insert');
  const key = added[0]?.table.key ?? [];
  const filters = filtersOf(description);
  const keyAfter = (row: Row): string | null =>
    keyText(key, (column) => (row.set.has(column) ? row.set.get(column) : valueBefore(row, column)));
  if (added.length === 0 || (filters.size === 0 && added.every((row) => keyAfter(row) === null))) return [];

  const columns = [...key, ...filters.keys()];
  const read = rowReader(table, columns);
  const taken = new Set<string | null>();
  for await (const batch of table.batches(signal)) {
    for (const values of batch.rows.map(read)) {
      const valueIn = (column: Column): Value => values[columns.indexOf(column)] ?? null;
      taken.add(keyText(key, valueIn));
      // A parameter that other values pass is a search or a bound, and no value for a row.
      for (const [column, value] of filters)
        if (!sameMeaning(column.type, value, valueIn(column))) filters.delete(column);
    }
  }
  for (const row of rows) if (row.op !== 'insert') taken.delete(keyText(key, (column) => valueBefore(row, column)));
  for (const row of rows) if (row.op === 'update') taken.add(keyAfter(row));

  const problems: Problem[] = [];
  for (const row of added) {
    for (const [column, value] of filters) if (isLeftOut(row.set.get(column))) row.set.set(column, value);
    const own = keyAfter(row);
    if (own !== null && taken.has(own)) {
      const message = `Another row already has this ${key.map(({ label }) => label).join(' and ')}.`;
      problems.push({ at: row.at, code: 'invalid', columns: description.key, message });
    }
    taken.add(own);
  }
  return problems;
}
