import { z } from 'zod';
import type { ObjectName } from '../catalog.ts';
import type { Failure } from '../errors.ts';
import { fieldSchema, objectNameSchema } from '../query.ts';
import type { Doubt } from '../sources/reading.ts';
import type { Value } from '../values/value.ts';

/** The most cells of a sheet that can be sent for an import. */
export const MAX_SENT_CELLS = 2_000_000;
/** The most rows that an import adds or changes where the configuration has a say in saving them. */
export const MAX_CONFIGURED_ROWS = 100_000;

export const importRequestSchema = z.object({
  job: z.enum(['create', 'append', 'merge']),
  table: objectNameSchema,
  /** Source columns with the columns that they go to; null leaves one out. The others are matched by name. */
  map: z.array(z.tuple([z.string(), z.string().nullable()])).optional(),
  /** For a new table: source columns with their types, where not the inferred ones. */
  types: z.array(z.tuple([z.string(), z.string()])).optional(),
  /** The table's columns to merge by, or a new table's primary key. */
  key: z.array(z.string()).optional(),
  /** The source's lines whose rows are left out. */
  skipLines: z.array(z.number()).optional(),
  /** Consent to drop a table of that name. */
  replace: z.boolean().optional(),
  parameters: z.array(fieldSchema).optional(),
  language: z.string().optional(),
  /** The counts that the user was shown. If they come out otherwise, nothing is written. */
  expected: z.object({ inserted: z.number(), updated: z.number() }).optional(),
});
export type ImportRequest = z.infer<typeof importRequestSchema>;

export interface PlannedColumn {
  source: string;
  target: string | null;
  /** Why it has no target: by the user's choice, because none has its name, or because that one takes no values. */
  left?: 'chosen' | 'unmatched' | 'read-only';
  /** In a new table: the type in our words, and in the database's. */
  type?: string;
  typeName?: string;
}

/** What stands in the way of an import. `settledBy` is the part of the request that would remove it. */
export interface Obstacle {
  message: string;
  settledBy?: 'map' | 'types' | 'key' | 'replace';
  doubt?: Doubt;
}

/** What an import would do, as far as is known without reading the rows. */
export interface ImportPlan {
  table: ObjectName;
  columns: PlannedColumn[];
  /** The columns that can be chosen as targets. */
  targets: { name: string; label: string }[];
  /** For an append, the key that a merge would use. */
  key: string[];
  /** A new table would take the place of one that exists. */
  replaces: boolean;
  transactional: boolean;
  warnings: string[];
  obstacles: Obstacle[];
}

export interface RowProblem extends Failure {
  /** Of the source. Absent when the fault belongs to no single row. */
  line?: number;
  /** The source's columns at fault, each with its cell as it is spelled there. */
  cells?: [column: string, cell: string | null][];
}

export interface Counts {
  inserted: number;
  updated: number;
  unchanged: number;
}

export interface SampleRow {
  op: 'insert' | 'update';
  line: number;
  key: Value[];
  /** A new row has no old values. Lists show their labels. */
  cells: { column: string; old?: Value; value: Value }[];
}

export type Refusal =
  | {
      status: 'refused';
      /** The first few. */
      problems: RowProblem[];
      /** Of every row that was found at fault, whether or not its problem is listed. */
      lines?: number[];
      /** The rows that stayed, in a table that cannot roll back. */
      written: number;
    }
  | { status: 'conflict'; message: string };

export type ImportPreview = ({ status: 'checked'; sample: SampleRow[] } & Counts) | Refusal;

export type ImportResult =
  | ({ status: 'imported'; messages: string[] } & Counts)
  | Refusal
  /** The connection broke, and what became of the rows could not be learned. */
  | { status: 'unknown'; message: string };
