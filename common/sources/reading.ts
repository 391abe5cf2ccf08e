import { z } from 'zod';
import type { ColumnType } from '../catalog.ts';

export const SOURCE_FORMATS = ['csv', 'xlsx', 'json', 'xml', 'html'] as const;

/** What the user has decided about a source. All that is left out is found from its content. */
export const readOptionsSchema = z.object({
  /** `csv` has any separator, and `json` includes JSON Lines. */
  format: z.enum(SOURCE_FORMATS).optional(),
  /** One of `Reading.tables`, by its id or by its number from 1. */
  table: z.string().optional(),
  /** A name such as `windows-1252`, or a code page's number. */
  encoding: z.string().optional(),
  separator: z.string().optional(),
  /** The line or row that has the columns' names, from 1; `none` where there is none. */
  header: z.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  dates: z.enum(['dmy', 'mdy', 'ymd']).optional(),
});
export type ReadOptions = z.infer<typeof readOptionsSchema>;

/** How a column spells numbers and dates. Where that is not known, only what can be read one way is read. */
export const conventionsSchema = readOptionsSchema.pick({ decimal: true, dates: true });
export type Conventions = z.infer<typeof conventionsSchema>;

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
