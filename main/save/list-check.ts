import type { Column } from '../../common/catalog.ts';
import type { Problem } from '../../common/changes.ts';
import { ListIndex } from '../../common/list-index.ts';
import { isDefault, quoteValue, type Value } from '../../common/values/value.ts';
import { ListTable } from '../resolve/list-lookup.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { groupBy, type Row, valueAfter } from './rows.ts';

/** Whether judging the row's edits takes values that it has to be read for. */
export function needsParent(row: Row): boolean {
  return row.op === 'update' && [...row.set.keys()].some(({ list }) => list?.strict && list.parent !== undefined);
}

/** The edits that a ValidationList does not allow. */
export async function checkLists(lookup: Lookup, cells: { row: Row; column: Column }[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const [column, own] of groupBy(cells, (cell) => cell.column)) {
    const { list, type, label, name } = column;
    if (!list?.strict) continue;
    const edits = own.flatMap(({ row }): [Row, Value][] => {
      const input = row.set.get(column) ?? null;
      return input === null || isDefault(input) ? [] : [[row, input]];
    });
    const keys = [...new Set(edits.map(([, value]) => value))];
    const index = new ListIndex(list, type);
    if (list.lookup) index.add(await (await ListTable.of(lookup, list.lookup)).find({ keys }));
    for (const [row, value] of edits) {
      const parent = row.table.columns.get(list.parent ?? '');
      if (index.offers(value, (parent && valueAfter(row, parent)) ?? null)) continue;
      const known = index.labelOf(value);
      const fault = known === undefined ? 'is not in its list' : `is not offered for this ${parent?.label}`;
      problems.push({
        at: row.at,
        code: 'value',
        columns: [name],
        message: `${label} ${quoteValue(known ?? value)} ${fault}.`,
      });
    }
  }
  return problems;
}
