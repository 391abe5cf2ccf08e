/** Compiles references to cells, ranges, columns and names. */
import { formatCount } from '../counts.ts';
import type { Address } from '../formula/ast.ts';
import { readNumber } from '../formula/numbers.ts';
import { ErrorValue, Matrix, type Result, type Scalar } from '../formula/result.ts';
import type { RowId } from '../sheet/row-store.ts';
import { valueText } from '../values/value.ts';
import type { Slot } from './graph.ts';
import type { Frame, Scope } from './scope.ts';

export type Run = (row: RowId) => Result;

/** Each cell that counts its way to another row needs an edge of its own. */
const MOST_COUNTED_ROWS = 200_000;
const MOST_RANGE_CELLS = 4_000_000;
/** A larger range depends on its columns as a whole. */
const MOST_SINGLE_EDGES = 64;

const UNNUMBERED = new ErrorValue('#N/A', 'The formula counts from its own row, which is filtered out');
const TOO_MANY_ROWS = new ErrorValue(
  '#REF!',
  `A reference that moves with its row works in up to ${formatCount(MOST_COUNTED_ROWS)} rows. Use a SQL window function`,
);
const TOO_LARGE = new ErrorValue('#REF!', `A range can have ${formatCount(MOST_RANGE_CELLS)} cells`);
const NO_COLUMN = new ErrorValue('#REF!', 'The formula reads a column that the sheet does not have');

export class References {
  readonly reads = new Set<Slot>();
  readonly #scope: Scope;
  readonly #frame: Frame;

  constructor(scope: Scope, frame: Frame) {
    this.#scope = scope;
    this.#frame = frame;
  }

  moves({ fixedRow }: Address): boolean {
    return !fixedRow && this.#frame.row !== null;
  }

  isOwnRow(address: Address): boolean {
    return this.moves(address) && address.row === this.#frame.row;
  }

  lettered(column: number): Slot | undefined {
    const name = this.#frame.columns[column - 1];
    return name === undefined ? undefined : this.#scope.slot(name);
  }

  field(name: string, thisRow: boolean, asKey = false): Run {
    const slot = this.#scope.slot(name);
    const missing = new ErrorValue('#REF!', `There is no column “${name}”`);
    return !slot ? () => missing : thisRow ? this.#inRow(slot, asKey) : this.#whole(slot);
  }

  cell(address: Address): Run {
    const slot = this.lettered(address.column);
    if (!slot) return () => NO_COLUMN;
    if (this.isOwnRow(address)) return this.#inRow(slot, false);
    return (row) => {
      const number = this.#numberFrom(row, address);
      return typeof number === 'number' ? this.#at(slot, number, true) : number;
    };
  }

  range(from: Address, to: Address): Run {
    const slots = this.#between(from.column, to.column);
    if (!slots) return () => NO_COLUMN;
    if (this.isOwnRow(from) && this.isOwnRow(to)) {
      const cells = slots.map((slot) => this.#inRow(slot, false));
      return (row) =>
        new Matrix(
          cells.map((cell) => cell(row)),
          cells.length,
        );
    }
    return (row) => {
      const [a, b] = [this.#numberFrom(row, from), this.#numberFrom(row, to)];
      if (typeof a !== 'number') return a;
      return typeof b === 'number' ? this.#block(slots, Math.min(a, b), Math.max(a, b)) : b;
    };
  }

  columns(from: number, to: number): Run {
    const slots = this.#between(from, to);
    return () => (slots ? this.#block(slots, 1, Number.POSITIVE_INFINITY) : NO_COLUMN);
  }

  /** A column's rows in sight, as SUBTOTAL takes them. */
  shownField(name: string): Run {
    const slot = this.#scope.slot(name);
    return slot ? () => this.#block([slot], 1, Number.POSITIVE_INFINITY, true) : this.field(name, false);
  }

  name(name: string): Run {
    const { evaluator, names, world } = this.#scope;
    const hint = this.#scope.slot(name) ? `For the column, write [@${name}]` : 'Put text in double quotes';
    return () => {
      evaluator.dependAlike(names);
      const value = world.named(name);
      if (value === undefined) return new ErrorValue('#NAME?', `There is no named value “${name}”. ${hint}`);
      const text = valueText(value);
      return text !== null && /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text) ? (readNumber(text) ?? text) : text;
    };
  }

  /** The number of the formula's own row, or of the one that it refers to. */
  rowNumber(address?: Address): Run {
    const { evaluator, rows } = this.#scope;
    const { numbering, row: origin } = this.#frame;
    if (address && !this.moves(address)) return () => address.row;
    return (row) => {
      evaluator.dependAlike(rows.order);
      const number = numbering.numberOf(row);
      return number === 0 ? UNNUMBERED : number + (address ? address.row - (origin ?? 0) : 0);
    };
  }

  #inRow(slot: Slot, asKey: boolean): (row: RowId) => Scalar {
    const scope = this.#scope;
    this.reads.add(slot);
    slot.rowReaders.add(this.#frame.home);
    return asKey || !slot.column.list ? (row) => scope.readKey(slot, row) : (row) => scope.read(slot, row);
  }

  #whole(slot: Slot): Run {
    const column = this.#scope.column(slot);
    return () => this.#scope.evaluator.shared(column);
  }

  #between(from: number, to: number): Slot[] | null {
    const slots: Slot[] = [];
    for (let column = Math.min(from, to); column <= Math.max(from, to); column++) {
      const slot = this.lettered(column);
      if (!slot) return null;
      slots.push(slot);
    }
    return slots;
  }

  #numberFrom(row: RowId, address: Address): number | ErrorValue {
    const { evaluator, rows } = this.#scope;
    const { numbering, row: origin, from } = this.#frame;
    evaluator.dependAlike(rows.order);
    if (!this.moves(address)) return address.row;
    if (from === 'column' && numbering.count() > MOST_COUNTED_ROWS) return TOO_MANY_ROWS;
    const number = numbering.numberOf(row);
    return number === 0 ? UNNUMBERED : number + address.row - (origin ?? 0);
  }

  /** A row above the first or below the last is empty, so a running total needs no special start. */
  #at(slot: Slot, number: number, withEdge: boolean, numbering = this.#frame.numbering): Scalar {
    const scope = this.#scope;
    const row = numbering.rowAt(number);
    if (row === undefined) return number < 1 ? null : scope.rows.lacking;
    if (withEdge) scope.evaluator.depend(slot.sourceAt(row));
    return scope.rows.exists(row) ? scope.read(slot, row) : null;
  }

  #block(slots: Slot[], top: number, bottom: number, isShown = false): Result {
    const { evaluator, rows } = this.#scope;
    const numbering = isShown ? rows.shown : this.#frame.numbering;
    evaluator.dependAlike(rows.order);
    if (bottom > numbering.count() && rows.lacking) return rows.lacking;
    const first = Math.max(1, top);
    const last = Math.max(first, Math.min(bottom, numbering.count()));
    const size = (last - first + 1) * slots.length;
    if (size > MOST_RANGE_CELLS) return TOO_LARGE;
    if (size > MOST_SINGLE_EDGES) for (const slot of slots) evaluator.depend(slot.anyCell);
    const cells: Scalar[] = [];
    for (let number = first; number <= last; number++) {
      for (const slot of slots)
        cells.push(number > bottom ? null : this.#at(slot, number, size <= MOST_SINGLE_EDGES, numbering));
    }
    return new Matrix(cells, slots.length);
  }
}
