import type { ColumnType } from '../catalog.ts';
import type { Conventions, ReadOptions } from './read-options.ts';

/** Something that could be read in more than one way. Setting its option settles it. */
export interface Doubt {
  option: keyof ReadOptions;
  /** It names a line and a value, and says what was done meanwhile. */
  message: string;
  choices: { value: string; label: string }[];
  /** The likeliest choice, where one was taken. Without it, the columns in question stay text. */
  taken?: string;
  /** The columns whose numbers or dates depend on it. */
  columns?: string[];
}

export interface SourceColumn {
  /** Trimmed, never empty, and unlike the others in any case. */
  name: string;
  /** What all its values fit, in no engine's terms: a kind with its precision, scale or longest text. */
  type: ColumnType;
  nullable: boolean;
}

/** How a source was read. */
export interface Reading {
  tables: { id: string; label: string; rows: number; columns: number }[];
  /** The options in force, whether given or found. */
  options: ReadOptions;
  columns: SourceColumn[];
  /** One for each column, where its cells are spelled by someone other than a database. */
  conventions?: Conventions[];
  rowCount: number;
  doubts: Doubt[];
  /** What was passed over or mended, such as a title above the header. */
  notes: string[];
}
