import { resultColumn } from '../catalog.ts';
import { packRows } from '../chunk.ts';
import { resultText } from '../formula/cell-values.ts';
import { ErrorValue } from '../formula/result.ts';
import { SheetData } from '../sheet/sheet-data.ts';
import { Calculator } from './calculator.ts';
import { LIVE, SIMULATED } from './graph.ts';
import type { World } from './scope.ts';

export interface LoneResult {
  value: string | null;
  /** Why the value is an error. */
  reason?: string;
  /** Why it may be out of date. */
  stale?: string;
  simulated: boolean;
  /** It rests on a quote, and so may change. */
  live: boolean;
}

/** A formula with no sheet around it. */
export class LoneFormula {
  readonly calculator: Calculator;
  readonly #data: SheetData;

  constructor(text: string, world: World) {
    this.#data = new SheetData(null, [{ ...resultColumn('', { name: '', kind: 'text' }), formula: { text } }]);
    this.#data.store.append(packRows([[null]], 1));
    this.calculator = new Calculator(this.#data, world);
    this.calculator.setExtent('whole');
  }

  /** Null while a quote has yet to arrive. */
  result(): LoneResult | null {
    const { calculator } = this;
    const [column] = this.#data.columns;
    const outcome = column && calculator.outcome(0, column);
    if (!outcome) return null;
    calculator.releaseUnread();
    const { result, kind, marks } = outcome;
    const stale = [...calculator.topics].map(({ following }) => following.quote?.stale).find(Boolean);
    const facts = { stale, simulated: (marks & SIMULATED) !== 0, live: (marks & LIVE) !== 0 };
    if (!(result instanceof ErrorValue)) return { value: resultText(result, kind), ...facts };
    return result.code === '#BUSY!' ? null : { value: result.code, reason: `${result.reason}.`, ...facts };
  }
}
