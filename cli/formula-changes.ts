import { attachCalculator } from '../common/calc/attached.ts';
import { Calculator } from '../common/calc/calculator.ts';
import { fixQuotes } from '../common/calc/follow.ts';
import { isWritten } from '../common/catalog.ts';
import type { Problem, RowChange } from '../common/changes.ts';
import type { Description } from '../common/description.ts';
import { finish } from '../common/job.ts';
import { fieldNamed } from '../common/names.ts';
import type { Query } from '../common/query.ts';
import { carryEdits } from '../common/sheet/carry.ts';
import { FIRST_ADDED_ROW } from '../common/sheet/row-store.ts';
import { SheetData } from '../common/sheet/sheet-data.ts';
import { dataWithEdits } from '../common/sheet/stored-edits.ts';
import type { Value } from '../common/values/value.ts';
import type { StoredEdit } from '../common/workbook.ts';
import type { Database } from '../main/db/database.ts';
import { loadRows } from '../main/query/load.ts';
import { currentUser } from '../main/user.ts';

const NO_QUOTES = { quote: { value: null, problem: 'Only the window can save a quote' }, release: (): void => {} };

function editOf({ key }: Description, { op, row, set }: RowChange): StoredEdit {
  const keyed = row.filter(([name]) => key.includes(name));
  const cells = set.map(([column, value]) => ({ column, old: fieldNamed(row, column) ?? null, value }));
  return { op, row: key.length > 0 && keyed.length === key.length ? keyed : row, cells };
}

/** Adds to each change what its row's Formula handlers give, as editing that row in the window would. */
export async function addFormulaResults(
  database: Database,
  query: Query,
  description: Description,
  changes: RowChange[],
): Promise<Problem[]> {
  const columns = description.columns.filter(isWritten);
  const data = new SheetData(description);
  await loadRows(database, query, { describe: () => {}, chunk: (chunk) => void data.store.append(chunk) });
  const held = dataWithEdits(changes.map((change) => editOf(description, change)));
  const moved = finish(carryEdits(held, data, true, []));
  const named = (name: string): Value | undefined => fieldNamed(query.parameters ?? [], name);
  const calculator = new Calculator(data, { named, user: currentUser, follow: () => NO_QUOTES });
  attachCalculator(data, calculator);
  calculator.setExtent('whole');
  fixQuotes(data);
  return changes.flatMap((change, place) => {
    const row = moved.get(FIRST_ADDED_ROW + place) ?? FIRST_ADDED_ROW + place;
    // A row that was not found is the save's to report.
    const cells = data.detached.has(row) ? undefined : data.log.rows.get(row)?.cells;
    return columns.flatMap(({ name, label }): Problem[] => {
      const cell = cells?.get(name);
      const isGiven = change.set.some(([given]) => given === name);
      const fault = isGiven ? 'is calculated by a formula. Leave it out' : cell?.problem;
      if (fault) return [{ code: 'value', message: `${label} ${fault}.`, at: { set: 0, change: place } }];
      if (cell) change.set.push([name, cell.value]);
      return [];
    });
  });
}
