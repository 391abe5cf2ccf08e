import { calculatorOf } from '../../../common/calc/attached.ts';
import type { Column } from '../../../common/catalog.ts';
import type { Field } from '../../../common/changes.ts';
import { finish } from '../../../common/job.ts';
import type { Quote } from '../../../common/quotes/quote.ts';
import type { QuoteRequest } from '../../../common/quotes/request.ts';
import { placeOf } from '../../../common/sheet/grid.ts';
import type { Value } from '../../../common/values/value.ts';
import { enterTyped } from '../../../renderer/editing/enter.ts';
import { addCalculatedColumn } from '../../../renderer/formulas/columns.ts';
import type { Sheet } from '../../../renderer/sheet/sheet.ts';
import { dataOf, named, tableOf } from '../../common/sheet/support.ts';
import { unloadedSheet } from '../support.ts';

/** Quotes by symbol, which a test sets by hand. */
class Ticker {
  readonly quotes = new Map<string, Quote>();
  readonly followers = new Set<{ request: QuoteRequest; changed(): void }>();

  follow = (_connection: string, request: QuoteRequest, changed: () => void) => {
    const [follower, { quotes }] = [{ request, changed }, this];
    this.followers.add(follower);
    return {
      get quote() {
        return quotes.get(symbolOf(request));
      },
      release: () => void this.followers.delete(follower),
    };
  };

  get symbols() {
    return [...this.followers].map(({ request }) => symbolOf(request)).sort();
  }

  tick(symbol: string, quote: string | Quote) {
    this.quotes.set(symbol, typeof quote === 'string' ? { value: quote } : quote);
    for (const { request, changed } of [...this.followers]) if (symbolOf(request) === symbol) changed();
  }
}

const symbolOf = (request: QuoteRequest) => ('symbol' in request ? request.symbol : '');

export const LAST = 'RTD("quotein.rtd",,[@symbol],"LAST","X")';

export const COLUMNS = () => [
  named('symbol', 'text'),
  named('qty', 'integer'),
  named('Unit price', 'decimal'),
  named('amount', 'decimal'),
];

const ROWS = [
  ['A', '3', '0.1', null],
  ['B', '1', '20', null],
  ['C', '2', '1.5', null],
];

export function sheetOf(rows: Value[][] = ROWS, columns: Column[] = COLUMNS()) {
  const ticker = new Ticker();
  const names: Field[] = [['rate', '2']];
  const told: string[] = [];
  const sheet = unloadedSheet(
    async () => undefined as never,
    {},
    {
      quotes: ticker,
      context: () => ({ names }),
      tell: (message) => told.push(message),
    },
  );
  const data = dataOf(tableOf(columns), rows, 4000);
  sheet.calculation.calculatorFor(data).setExtent('whole');
  sheet.refresh({ data }, rows.length);
  return Object.assign(driving(sheet), { ticker, names, told, data });
}

export function driving(sheet: Sheet) {
  const place = (row: number, name: string) => {
    const column = sheet.state.columns.findIndex((each) => each.name === name);
    const found = placeOf(sheet.state, { row, column });
    if (!found) throw new Error(`There is no cell ${row} of ${name}.`);
    return found;
  };
  return {
    sheet,
    place,
    add: (name: string, text: string) => addCalculatedColumn(sheet, name, text),
    type: (row: number, name: string, text: string) => enterTyped(sheet, place(row, name), text),
    column: (name: string) =>
      Array.from({ length: sheet.state.view.count }, (_, row) => sheet.state.data.value(place(row, name).row, name)),
    tend: () => finish(calculatorOf(sheet.state.data)?.keepSubscribed() ?? (undefined as never)),
  };
}
