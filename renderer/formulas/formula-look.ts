/** What a formula adds to its cell's look. */
import { calculatorOf } from '../../common/calc/attached.ts';
import { LIVE, SIMULATED, STALE } from '../../common/calc/graph.ts';
import { isNum } from '../../common/formula/numbers.ts';
import { ErrorValue } from '../../common/formula/result.ts';
import type { Bar } from '../../common/quotes/quote.ts';
import { fieldKey } from '../../common/quotes/request.ts';
import type { Place } from '../../common/sheet/grid.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { classes } from '../ui/words.ts';

export interface FormulaLook {
  /** In place of the value's text. */
  text?: string;
  style: string;
  remark: string;
  /** It shows a number, whatever its column's type. */
  isNumber?: boolean;
  live?: Live;
}

/** A cell that ticks. */
export interface Live {
  /** To tell a rise from a fall; NaN for anything but a current number. */
  number: number;
  simulated: boolean;
  series?: { bars: Bar[]; field: string };
  /** False while it is sure to look the same, as most cells do after a batch of ticks. */
  mayDiffer(): boolean;
}

export function formulaLook(data: SheetData, { row, column }: Place): FormulaLook | null {
  const { log } = data;
  const calculator = calculatorOf(data);
  const outcome = calculator?.outcome(row, column);
  if (!calculator || !outcome) return null;
  const { result, marks, from } = outcome;
  const isShown = from === 'column' || from === 'text' || (from === 'typed' && (marks & LIVE) !== 0);
  if (!isShown) return { style: 'formula', remark: log.rows.has(row) ? '' : 'It keeps a formula.' };
  const error = result instanceof ErrorValue ? result : undefined;
  const isWaiting = error?.code === '#BUSY!';
  const topics = marks & LIVE ? calculator.topicsAt(row, column) : [];
  const stale = topics.find(({ following }) => following.quote?.stale !== undefined)?.following.quote?.stale;
  const [{ request, following } = {}] = topics;
  const bars = topics.length === 1 ? following?.quote?.bars : undefined;
  const remarks = [
    error && `${error.reason}.`,
    marks & STALE && `Out of date. ${stale ?? 'It rests on a quote that is not current.'}`,
    marks & SIMULATED && 'Simulated, not market data.',
    from === 'typed' && 'Save writes the value of that moment.',
  ];
  const live: Live = {
    number: isNum(result) && !(marks & STALE) ? Number(result) : Number.NaN,
    simulated: (marks & SIMULATED) !== 0,
    series: bars && request?.type === 'series' ? { bars, field: fieldKey(request.field) } : undefined,
    mayDiffer() {
      const now = calculator.outcome(row, column);
      return now?.result !== result || now.marks !== marks || bars !== undefined || stale !== undefined;
    },
  };
  return {
    text: isWaiting ? '…' : (error?.code ?? (result === null ? '' : undefined)),
    style: classes(
      from === 'typed' ? 'formula' : 'calculated',
      isWaiting ? 'placeholder' : error && 'error',
      (marks & LIVE) !== 0 && 'live',
      (marks & STALE) !== 0 && 'stale',
    ),
    remark: remarks.filter(Boolean).join(' '),
    isNumber: column.shows?.kind === 'decimal' || column.calculated ? (error ? undefined : isNum(result)) : undefined,
    live: marks & LIVE ? live : undefined,
  };
}
