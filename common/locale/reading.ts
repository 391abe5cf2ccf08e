import type { Value } from '../values/value.ts';

export interface Reading {
  value: Value;
  /** Why the value cannot be saved, as a phrase to follow the column's name. */
  problem?: string;
  /** How the text was understood, when the person may have meant something else. */
  note?: string;
}
