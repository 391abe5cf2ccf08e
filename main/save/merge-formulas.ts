import { attachCalculator } from '../../common/calc/attached.ts';
import { Calculator } from '../../common/calc/calculator.ts';
import { LIVE } from '../../common/calc/graph.ts';
import { type Column, isWritten } from '../../common/catalog.ts';
import { ChunkBuilder } from '../../common/chunk.ts';
import { DbeditError } from '../../common/errors.ts';
import { fitResult } from '../../common/formula/cell-values.ts';
import { SheetData } from '../../common/sheet/sheet-data.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import type { Resolved } from '../resolve/describe.ts';
import { currentUser } from '../user.ts';
import type { Row } from './rows.ts';

/** A row of a merge, as the user sees it. One that was not edited has no `row`. */
export interface MergedRow {
  row?: Row;
  values: Map<Column, Input>;
}

const NO_QUOTES = { quote: { value: null }, release: (): void => {} };

function sheetOf({ description, opened }: Resolved, rows: MergedRow[]): [SheetData, Calculator] {
  const data = new SheetData(description);
  const builder = new ChunkBuilder();
  for (const { values } of rows) {
    const inputs = description.columns.map((column) => values.get(column) ?? null);
    const chunk = builder.add(inputs.map((input) => (isDefault(input) ? null : input)));
    if (chunk) data.store.append(chunk);
  }
  const last = builder.flush();
  if (last) data.store.append(last);
  const named = (name: string): Value | undefined => opened.bar.scope.find(name)?.value;
  const calculator = new Calculator(data, { named, user: currentUser, follow: () => NO_QUOTES });
  attachCalculator(data, calculator);
  calculator.setExtent('whole');
  calculator.catchUp();
  return [data, calculator];
}

/** A merge writes every row, and only the edited ones bring the results of their Formula handlers. This adds the rest. */
export function calculateMerged(resolved: Resolved, rows: MergedRow[]): void {
  const [data, calculator] = sheetOf(resolved, rows);
  const columns = resolved.description.columns.filter(isWritten);
  for (const [index, { row, values }] of rows.entries()) {
    for (const column of columns.filter((own) => !row?.set.has(own))) {
      const outcome = calculator.outcome(index, data.column(column.name) ?? column);
      if (!outcome) continue;
      const { value, problem } = fitResult(column, outcome.result, outcome.kind);
      const fault = outcome.marks & LIVE ? 'rests on a quote, which a merge cannot save' : problem;
      if (fault) throw new DbeditError('value', `Row ${index + 1}: ${column.label} ${fault}.`);
      values.set(column, value);
    }
  }
}
