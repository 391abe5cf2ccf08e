import { z } from 'zod';
import { profileSchema } from './connection.ts';
import { criteriaSchema, fieldSchema, inputSchema, objectNameSchema, sourceSchema, valueSchema } from './query.ts';

export const writtenFormulaSchema = z.object({
  text: z.string(),
  /** For A1 references: the row that it was written in, and the names of the columns from A on. */
  at: z.object({ row: z.number().int().min(1), columns: z.array(z.string()) }).optional(),
});
export type WrittenFormula = z.infer<typeof writtenFormulaSchema>;

/** One row's unsaved edits, tied to the row by its values and to cells by column name, so that they outlive a load. */
const storedEditSchema = z.object({
  op: z.enum(['insert', 'update', 'delete']),
  /** The row's key as it was read, or all its values where it has none. Empty for an insert. */
  row: z.array(fieldSchema),
  cells: z.array(
    z.object({
      column: z.string(),
      old: valueSchema,
      value: inputSchema,
      /** Why the value cannot be saved as it stands. */
      problem: z.string().optional(),
      typed: z.string().optional(),
      formula: writtenFormulaSchema.optional(),
    }),
  ),
});
export type StoredEdit = z.infer<typeof storedEditSchema>;

export const layoutSchema = z.object({
  /** In the order shown. A column that is not listed follows the others. */
  columns: z.array(
    z.object({
      name: z.string(),
      width: z.number().optional(),
      hidden: z.boolean().optional(),
      /** An Excel number format. */
      format: z.string().optional(),
      /** What the totals row shows. There is such a row when any column has this. */
      total: z.enum(['sum', 'average', 'count', 'min', 'max']).optional(),
      /** Makes it a calculated column. */
      formula: writtenFormulaSchema.optional(),
    }),
  ),
  frozen: z.number().int().min(0),
  criteria: criteriaSchema,
  /** Zero for no timed reload. */
  reloadSeconds: z.number().min(0),
});
export type Layout = z.infer<typeof layoutSchema>;

/** Where a detail sheet hangs on its master. */
const paneSchema = z.object({
  /** The master's slot. */
  master: z.string(),
  side: z.enum(['top', 'left', 'right', 'bottom']),
  /** Its share of the space, from 0 to 1. */
  share: z.number().min(0).max(1),
  /** The parameters that follow the master, each with the column or value that it follows. */
  links: z.array(z.tuple([z.string(), z.string()])),
  /** It has a window of its own. */
  popped: z.boolean().optional(),
});
export type Pane = z.infer<typeof paneSchema>;

const sheetHeadSchema = z.object({
  id: z.string(),
  title: z.string(),
  connection: z.string(),
  source: sourceSchema,
  /** A SQL sheet's text as typed, where it differs from what last ran. */
  draft: z.string().optional(),
  /** The table that the edits were made to. */
  target: objectNameSchema.optional(),
  parameters: z.array(fieldSchema),
  layout: layoutSchema,
  /** Its rows are too many to hold, so the database sorts and filters them. */
  large: z.boolean().optional(),
  /** A save of these edits began, and its outcome is not known. */
  inDoubt: z.boolean().optional(),
  /** Some of the edits have not passed the change handlers that check them. */
  unchecked: z.boolean().optional(),
  /** The tab or pane that it belongs to, where that is not named by its own id. */
  slot: z.string().optional(),
  /** Its slot shows other parameters now, and it is kept for its edits. */
  parked: z.boolean().optional(),
  hidden: z.boolean().optional(),
  pane: paneSchema.optional(),
  /** The handlers whose panes the user has closed. */
  muted: z.array(z.string()).optional(),
});
export type SheetHead = z.infer<typeof sheetHeadSchema>;

const workbookValues = {
  /** Named values, which parameters of the same name take. */
  names: z.array(fieldSchema).optional(),
  /** The language of labels, where the workbook has one of its own. */
  language: z.string().optional(),
};

export const workbookSchema = z.object({
  ...workbookValues,
  connections: z.array(profileSchema),
  sheets: z.array(sheetHeadSchema.extend({ edits: z.array(storedEditSchema) })),
  activeSheet: z.string().nullable(),
});
export type Workbook = z.infer<typeof workbookSchema>;
export type StoredSheet = Workbook['sheets'][number];

/** The workbook in a window, and the file that it belongs to. */
export interface OpenWorkbook {
  workbook: Workbook;
  path: string | null;
  /** Whether it differs from that file. */
  modified: boolean;
}

export const journalRecordSchema = z.discriminatedUnion('type', [
  /** Everything about the window but its edits. */
  z.object({
    type: z.literal('window'),
    ...workbookValues,
    connections: z.array(profileSchema),
    sheets: z.array(sheetHeadSchema),
    activeSheet: z.string().nullable(),
    path: z.string().nullable(),
    modified: z.boolean(),
  }),
  z.object({
    type: z.literal('edits'),
    sheet: z.string(),
    /** Forget the sheet's earlier edits first. */
    reset: z.boolean(),
    /** By a number that stands for the row until the next reset; null takes the row's edits back. */
    rows: z.array(z.tuple([z.number(), storedEditSchema.nullable()])),
    /** The record counts only together with those that follow, up to one without this mark. */
    continues: z.boolean(),
  }),
]);
export type JournalRecord = z.infer<typeof journalRecordSchema>;
