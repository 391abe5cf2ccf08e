/** Turns the source's cells into values that their columns can hold. */

import { type Column, isNumeric } from '../../common/catalog.ts';
import { cancelled } from '../../common/errors.ts';
import type { Cells } from '../../common/import/api.ts';
import type { RowProblem } from '../../common/import/plan.ts';
import { isStrayNumber } from '../../common/locale/read-input.ts';
import { checkInput, hasDefault } from '../../common/values/check.ts';
import { fromNeutralText } from '../../common/values/meaning.ts';
import { DEFAULT, type Value } from '../../common/values/value.ts';
import type { Lookup } from '../resolve/lookup.ts';
import type { SourceTable } from '../sources/read/table.ts';
import { Labels } from './labels.ts';
import type { Link, SourceRow } from './planned.ts';
import { quickCheck } from './quick-check.ts';
import { type Convert, Fault, MOST_PROBLEMS } from './refused.ts';

export interface Piece {
  /** Those with no problem. */
  rows: SourceRow[];
  problems: RowProblem[];
  progress: number;
}

type Blame = (row: SourceRow, link: Link, phrase: string) => void;

const PIECE_ROWS = 2000;
const STRAY_NUMBER = new Fault('must be a date or time, not a number. In a spreadsheet, give the column a date format');

/** An empty cell in a required column is left as NULL, since only a merge knows whether its row is new. */
function converter(source: SourceTable, { at, column }: Link): Convert {
  const { type } = column;
  const read = source.readerOf(at, type);
  const isSure = quickCheck(type);
  const empty = column.generated === 'identity' || (!column.nullable && hasDefault(column)) ? DEFAULT : null;
  return (cell) => {
    if (cell === null) return empty;
    const text = read(cell);
    if (text === null) return empty;
    if (text !== undefined && isSure(text)) return text;
    // SQLite would keep it, and read Excel's day number as a Julian day.
    if (isStrayNumber(type, text ?? cell)) return STRAY_NUMBER;
    if (text === undefined) return new Fault(unreadable(column, cell));
    const value: Value = fromNeutralText(type, text);
    const phrase = checkInput(column, value);
    return phrase === null ? value : new Fault(phrase);
  };
}

function unreadable(column: Column, cell: string): string {
  const noun = isNumeric(column.type)
    ? 'a number'
    : column.type.kind === 'boolean'
      ? 'true or false'
      : 'a date or time';
  return checkInput(column, cell) ?? `must be ${noun}, written like the others in its column`;
}

export function problemAt(
  { line, cells }: Omit<SourceRow, 'values'>,
  links: Link[],
  failure: Omit<RowProblem, 'line' | 'cells'>,
): RowProblem {
  return { ...failure, line, cells: links.map(({ at, source }) => [source, cells[at] ?? null]) };
}

export function faultAt(row: Omit<SourceRow, 'values'>, link: Link, phrase: string): RowProblem {
  return problemAt(row, [link], {
    code: 'value',
    message: `${link.column.label} ${phrase}.`,
    columns: [link.column.name],
  });
}

/** Reads the source, as often as is needed, a piece at a time. */
export class RowReader {
  readonly labels: Labels;
  readonly #source: SourceTable;
  readonly #links: Link[];
  readonly #converters: Convert[];
  readonly #signal: AbortSignal | undefined;

  constructor(lookup: Lookup, source: SourceTable, links: Link[], signal?: AbortSignal) {
    this.#source = source;
    this.#links = links;
    this.#signal = signal;
    this.#converters = links.map((link) => converter(source, link));
    this.labels = new Labels(lookup, links, this.#converters);
  }

  /** `idle` resolves when the session is free to look labels up. */
  async *pieces(idle: () => Promise<unknown> = async () => {}): AsyncGenerator<Piece> {
    for await (const { rows, lines, progress } of this.#source.batches(this.#signal)) {
      for (let start = 0; start < rows.length; start += PIECE_ROWS) {
        const problems: RowProblem[] = [];
        const faulty = new Set<SourceRow>();
        const blame: Blame = (row, link, phrase) => {
          if (problems.length < MOST_PROBLEMS || !faulty.has(row)) problems.push(faultAt(row, link, phrase));
          faulty.add(row);
        };
        const piece = this.#convert(
          rows.slice(start, start + PIECE_ROWS),
          lines.slice(start, start + PIECE_ROWS),
          blame,
        );
        if (this.#signal?.aborted) throw cancelled();
        if (this.labels.asks) await idle();
        for (const { row, link, phrase } of await this.labels.resolve(piece)) blame(row, link, phrase);
        yield { rows: faulty.size > 0 ? piece.filter((row) => !faulty.has(row)) : piece, problems, progress };
      }
    }
  }

  #convert(rows: Cells[], lines: number[], blame: Blame): SourceRow[] {
    const links = this.#links;
    const converters = this.#converters.map((convert, index) => (this.labels.has(index) ? () => null : convert));
    return rows.map((cells, position) => {
      const row: SourceRow = { line: lines[position] ?? 0, cells, values: new Array(links.length) };
      for (let index = 0; index < links.length; index++) {
        const link = links[index] as Link;
        const value = (converters[index] as Convert)(cells[link.at] ?? null);
        if (typeof value === 'string' || !(value instanceof Fault)) row.values[index] = value;
        else blame(row, link, value.phrase);
      }
      return row;
    });
  }
}
