import type { ResultKind, Scalar } from '../formula/result.ts';
import type { RowId } from '../sheet/row-store.ts';
import type { Value } from '../values/value.ts';
import type { CellFormula } from './cell-formulas.ts';
import type { Evaluator } from './evaluator.ts';
import type { Shared, Slot, Source } from './graph.ts';
import type { Numbering, Rows } from './rows.ts';
import type { FollowQuote, Topics } from './topics.ts';

/** What formulas can know beyond their sheet. */
export interface World {
  /** A named value or a parameter; undefined when there is none. */
  named(name: string): Value | undefined;
  user(): { name: string; domain: string };
  follow: FollowQuote;
}

/** What a compiled formula reads through. */
export interface Scope {
  evaluator: Evaluator;
  rows: Rows;
  topics: Topics;
  world: World;
  /** Changes with the named values. */
  names: Source;
  /** Changes when NOW, RAND and their like are to be asked again. */
  clock: Source;
  slot(name: string): Slot | undefined;
  kindOf(slot: Slot): ResultKind;
  /** With a list's label in place of its key. */
  read(slot: Slot, row: RowId): Scalar;
  readKey(slot: Slot, row: RowId): Scalar;
  column(slot: Slot): Shared;
  /** From 1; 0 for a column that is hidden. */
  letterOf(slot: Slot): number;
}

/** What a formula's letters and numbers stand for. */
export interface Frame {
  /** The column that has the formula. */
  home: Slot;
  from: CellFormula['from'];
  columns: readonly string[];
  /** The row that it was written for. With none, every reference is fixed. */
  row: number | null;
  numbering: Numbering;
}
