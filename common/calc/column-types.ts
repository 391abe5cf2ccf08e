/** The types that columns of formulas are shown, sorted and filtered as. */
import { type Column, type ColumnType, isNumeric, isWritten, resultColumn } from '../catalog.ts';
import { isNum } from '../formula/numbers.ts';
import { ErrorValue, type ResultKind, type Scalar } from '../formula/result.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { SheetData } from '../sheet/sheet-data.ts';
import type { Layout } from '../workbook.ts';
import type { CellFormula, CellFormulas } from './cell-formulas.ts';
import { LIVE } from './graph.ts';
import type { Network } from './network.ts';

const SAMPLED_ROWS = 30;
const MOST_PADDED = 4;

export interface Outcome {
  result: Scalar;
  kind: ResultKind;
  marks: number;
  from: CellFormula['from'];
}

/** What is asked of a calculator here. */
interface Calculator {
  network: Network;
  formulas: CellFormulas;
  outcome(row: RowId, column: Column): Outcome | null;
}

function typeOf(kind: ResultKind, displayScale?: number): ColumnType {
  const shared = { name: 'formula', holdsAnything: true };
  if (kind === 'boolean') return { ...shared, kind, booleans: ['FALSE', 'TRUE'] };
  return kind === 'number' || kind === 'any' ? { ...shared, kind: 'decimal', displayScale } : { ...shared, kind };
}

export function calculatedColumns(entries: Layout['columns']): Column[] {
  return entries.map(({ name, formula }) => ({ ...resultColumn(name, typeOf('any')), formula, calculated: true }));
}

function kindFrom({ result, kind }: Outcome): ResultKind {
  if (isNum(result)) return kind === 'date' || kind === 'time' || kind === 'datetime' ? kind : 'number';
  return typeof result === 'boolean' ? 'boolean' : 'text';
}

/** Money keeps its trailing zeros, so that a column lines up: a result is padded like the cells that it reads. */
function placesOf(calculator: Calculator, column: Column, row: number, outcomes: Outcome[]): number {
  const { network } = calculator;
  const slot = network.slots.get(column.name);
  const reads = [...((slot && network.programAt(slot, row)?.reads) ?? [])].map((read) => read.column);
  const scales = reads.map(({ type, shows = type }) => (isNumeric(shows) && (shows.displayScale ?? shows.scale)) || 0);
  const isPrice = outcomes.some(({ result, marks }) => marks & LIVE && isNum(result) && !Number.isInteger(result));
  return Math.min(MOST_PADDED, Math.max(isPrice ? 2 : 0, ...scales));
}

/** Gives each column the type of its first results. Returns those that are still waiting for any. */
export function settleTypes(data: SheetData, calculator: Calculator, columns: Column[]): Column[] {
  const rows = Array.from({ length: Math.min(SAMPLED_ROWS, data.store.loadedCount) }, (_, row) => row);
  return columns.filter((column) => {
    if (isWritten(column)) return false;
    const first = rows.find((row) => calculator.formulas.at(row, column));
    if (first === undefined) {
      const slot = column.formula && calculator.network.slots.get(column.name);
      if (slot && column.calculated) column.type = typeOf(calculator.network.kindOf(slot));
      return rows.length === 0;
    }
    const outcomes = rows.flatMap((row) => calculator.outcome(row, column) ?? []);
    const known = outcomes.filter(({ result }) => !(result instanceof ErrorValue) && result !== null && result !== '');
    const kinds = new Set(known.map(kindFrom));
    const [kind = outcomes[0]?.kind ?? 'any'] = kinds.size > 1 ? (['any'] as const) : kinds;
    const type = typeOf(kind, placesOf(calculator, column, first, known) || undefined);
    if (column.calculated) column.type = type;
    else column.shows = type;
    const isAwaited = ({ result, marks }: Outcome): boolean =>
      result instanceof ErrorValue && (result.code === '#BUSY!' || (known.length === 0 && (marks & LIVE) !== 0));
    return outcomes.some(isAwaited);
  });
}
