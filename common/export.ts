import { z } from 'zod';
import type { ColumnType } from './catalog.ts';
import { isValue } from './changes.ts';
import { formatCount } from './counts.ts';
import type { Value } from './values/value.ts';

/** The most in one worksheet, with the header. */
export const EXCEL_ROWS = 1_048_576;

/** What to tell someone whose rows do not fit one worksheet, and null where they do. */
export function overflowNote(rows: number): string | null {
  const sheets = Math.ceil(rows / (EXCEL_ROWS - 1));
  if (sheets <= 1) return null;
  return `An Excel worksheet holds ${formatCount(EXCEL_ROWS)} rows, so these go on ${sheets} worksheets.`;
}

export interface ExportColumn {
  label: string;
  type: ColumnType;
  /** In pixels. */
  width?: number;
  /** An Excel number format. */
  format?: string;
}

export interface ExportSheet {
  title: string;
  columns: ExportColumn[];
  rows: Value[][];
}

function isColumnType(type: unknown): boolean {
  const { name, kind } = (type ?? {}) as Partial<ColumnType>;
  return typeof name === 'string' && typeof kind === 'string';
}

/** Checked in place, since a schema would copy each of a million rows. */
function areRows(rows: unknown): boolean {
  return Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.every(isValue));
}

export const exportSheetSchema = z.object({
  title: z.string(),
  columns: z.array(
    z.object({
      label: z.string(),
      type: z.custom<ColumnType>(isColumnType, 'expected a column type'),
      width: z.number().nonnegative().optional(),
      format: z.string().optional(),
    }),
  ),
  rows: z.custom<Value[][]>(areRows, 'expected a list of rows of values'),
}) satisfies z.ZodType<ExportSheet>;

export const EXPORT_INPUTS = {
  /** With `sheet` the file is an Excel workbook, which takes rows. Any other takes text. */
  'export.open': z.object({
    task: z.string(),
    path: z.string(),
    sheet: exportSheetSchema.omit({ rows: true }).optional(),
  }),
  'export.write': z.object({
    task: z.string(),
    text: z.string().optional(),
    rows: exportSheetSchema.shape.rows.optional(),
  }),
  'export.close': z.object({ task: z.string() }),
};
