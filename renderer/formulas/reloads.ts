/** Keeps unsaved formulas in step with rows that others have changed. */
import { calculatorOf } from '../../common/calc/attached.ts';
import { formulaEntry } from '../../common/calc/entry.ts';
import { LIVE } from '../../common/calc/graph.ts';
import { counted } from '../../common/counts.ts';
import { fitResult } from '../../common/formula/cell-values.ts';
import { ErrorValue } from '../../common/formula/result.ts';
import type { Gesture } from '../../common/sheet/gestures.ts';
import { sameInput } from '../../common/values/value.ts';
import type { Sheet } from '../sheet/sheet.ts';

const renewOutdated: Gesture = function* ({ data }, draft) {
  let renewed = 0;
  for (const [count, [row, { op, cells }]] of [...data.log.rows].entries()) {
    if (count % 200 === 199) yield;
    for (const [name, { formula, value }] of op === 'delete' ? [] : cells) {
      const column = formula && data.column(name);
      const outcome = column && calculatorOf(data)?.outcome(row, column);
      // The save deals with quotes and errors.
      if (!formula || !column || outcome?.from !== 'typed' || outcome.marks & LIVE) continue;
      if (
        outcome.result instanceof ErrorValue ||
        sameInput(value, fitResult(column, outcome.result, outcome.kind).value)
      )
        continue;
      draft.set(row, column, formulaEntry({ data }, formula));
      renewed++;
    }
  }
  return renewed > 0
    ? { message: `The reload changed the result of ${counted(renewed, 'unsaved formula')}.` }
    : undefined;
};

export function followReloads(sheet: Sheet): void {
  sheet.store.subscribe(({ loading, data }, before) => {
    if (loading || (!before.loading && data === before.data)) return;
    const hasFormulas = [...data.log.rows.values()].some(({ cells }) =>
      [...cells.values()].some((cell) => cell.formula),
    );
    if (hasFormulas) void sheet.quiet().then(() => sheet.edit(renewOutdated, 'Calculating'));
  });
}
