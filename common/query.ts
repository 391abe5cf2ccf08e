import { z } from 'zod';
import { readOptionsSchema } from './sources/read-options.ts';

export const objectNameSchema = z.object({ schema: z.string().nullable(), name: z.string() });

export const valueSchema = z.union([z.string(), z.null(), z.object({ hex: z.string().regex(/^[0-9a-f]*$/) })]);
export const inputSchema = z.union([valueSchema, z.object({ useDefault: z.literal(true) })]);

export const fieldSchema = z.tuple([z.string(), valueSchema]);

/** The HTTP commands that save a sheet's rows. */
const commandsSchema = z.object({
  insert: z.string().optional(),
  update: z.string().optional(),
  delete: z.string().optional(),
});
export type SourceCommands = z.infer<typeof commandsSchema>;

/** How to read the rows, where they come from a file or the web. */
const read = readOptionsSchema.optional();

/** What a sheet shows. */
export const sourceSchema = z.discriminatedUnion('kind', [
  objectNameSchema.extend({
    kind: z.literal('object'),
    /** The query list that it was picked from. */
    list: objectNameSchema.optional(),
    /** Its parameters are another row's key, so NULL finds no rows instead of all. */
    exact: z.boolean().optional(),
    read,
  }),
  z.object({ kind: z.literal('sql'), sql: z.string() }),
  /** The result of a handler of the object `owner`. */
  z.object({ kind: z.literal('handler'), owner: objectNameSchema, handler: z.string(), read }),
  /** A file's path or a URL, which no configuration speaks of. */
  z.object({ kind: z.literal('address'), address: z.string(), read, commands: commandsSchema.optional() }),
]);
export type Source = z.infer<typeof sourceSchema>;

/** What the window, or a command, knows around a query. */
const contextSchema = z.object({
  language: z.string().optional(),
  /** The workbook's named values. */
  names: z.array(fieldSchema).optional(),
  /** Values that a server vouches for, which outrank a row's and a parameter's. */
  fixed: z.array(fieldSchema).optional(),
  /** Who has signed in to that server. */
  user: z.string().optional(),
  /** The workbook's path. */
  workbook: z.string().optional(),
  sheet: z.string().optional(),
  /** A person sees the parameters, so a list may choose a value for one. */
  interactive: z.boolean().optional(),
  /** The mark of the rows that the sheet shows, where they come from a file or the web and are merged. */
  seen: z.string().optional(),
});
export type Context = z.infer<typeof contextSchema>;

export const querySchema = z.object({
  source: sourceSchema,
  parameters: z.array(fieldSchema).optional(),
  context: contextSchema.optional(),
});
export type Query = z.infer<typeof querySchema>;

/** Where a handler was set off. */
const eventSchema = z.object({
  /** The row's values, with booleans as 1 and 0. */
  row: z.array(fieldSchema),
  column: z.string().nullable(),
  /** The active cell's kind of value, and its address such as `C7`. */
  kind: z.enum(['number', 'date', 'other']).optional(),
  address: z.string().optional(),
  position: z.number().optional(),
});
export type HandlerEvent = z.infer<typeof eventSchema>;

export const handlerRequestSchema = z.object({
  owner: objectNameSchema,
  handler: z.string(),
  event: eventSchema,
  /** The sheet's parameters. */
  parameters: z.array(fieldSchema).optional(),
  context: contextSchema.optional(),
  /** The inputs that the user has set. */
  given: z.array(fieldSchema).optional(),
  withLists: z.boolean().optional(),
});
export type HandlerRequest = z.infer<typeof handlerRequestSchema>;

const sortKeySchema = z.object({ column: z.string(), descending: z.boolean() });
export type SortKey = z.infer<typeof sortKeySchema>;

const conditionSchema = z.object({
  op: z.enum(['=', '<>', '<', '<=', '>', '>=', 'contains', 'lacks', 'starts', 'ends', 'empty', 'filled']),
  /** In the database's spelling, not the locale's. */
  operand: z.string(),
});
export type Condition = z.infer<typeof conditionSchema>;

const filterSchema = z.discriminatedUnion('kind', [
  /** Keeps the rows that hold one of the values or, with `exclude`, none of them. */
  z.object({ kind: z.literal('values'), column: z.string(), values: z.array(valueSchema), exclude: z.boolean() }),
  z.object({
    kind: z.literal('conditions'),
    column: z.string(),
    conditions: z.array(conditionSchema),
    any: z.boolean(),
  }),
]);
export type Filter = z.infer<typeof filterSchema>;

/** Which rows to show, and in what order. The window applies it, or the database when the rows are too many. */
export const criteriaSchema = z.object({
  sort: z.array(sortKeySchema),
  filters: z.array(filterSchema),
  search: z.string(),
});
export type Criteria = z.infer<typeof criteriaSchema>;
