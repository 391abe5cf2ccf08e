import { z } from 'zod';
import type { ColumnKind } from '../catalog.ts';
import { conventionsSchema, readOptionsSchema } from '../sources/read-options.ts';
import type { Reading } from '../sources/reading.ts';
import { type ImportPlan, type ImportPreview, type ImportResult, importRequestSchema } from './plan.ts';

export type Cells = (string | null)[];

const KINDS = [
  'text',
  'integer',
  'decimal',
  'float',
  'boolean',
  'date',
  'time',
  'datetime',
  'json',
  'bytes',
  'uuid',
] as const satisfies ColumnKind[];

/** Checked in place, since a schema would copy every row. */
function areRows(rows: unknown): boolean {
  const isCell = (cell: unknown): boolean => cell === null || typeof cell === 'string';
  return Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.every(isCell));
}

/** A sheet's rows in the database's spelling, with bytes as `0x` and hex. */
const sentSheetSchema = z.object({
  /** `conventions` is for a source's column that was left as text, and so is still spelled as it was written. */
  columns: z.array(z.object({ name: z.string(), kind: z.enum(KINDS), conventions: conventionsSchema.optional() })),
  rows: z.custom<Cells[]>(areRows, 'expected rows of text'),
  /** Each row's number in the sheet. */
  lines: z.array(z.number()),
});
export type SentSheet = z.infer<typeof sentSheetSchema>;

const task = z.string();
/** Chosen by the caller. The engine keeps the source under it until `import.close`. */
const id = z.string();
const job = z.object({ task, id, connection: z.string(), request: importRequestSchema });

export const IMPORT_INPUTS = {
  'import.read': z.object({
    task,
    id,
    source: z.union([
      z.object({ address: z.string(), options: readOptionsSchema }),
      z.object({ sheet: sentSheetSchema }),
    ]),
  }),
  'import.plan': job,
  'import.check': job,
  'import.run': job,
  'import.close': z.object({ id }),
};

/** A source's first few rows, and the line on which each starts. */
export interface FirstRows {
  rows: Cells[];
  lines: number[];
}

export interface ImportOutputs {
  'import.read': FirstRows & { reading: Reading };
  'import.plan': ImportPlan;
  /** Reads and checks every row, and writes nothing. */
  'import.check': ImportPreview;
  'import.run': ImportResult;
  'import.close': undefined;
}
