import { z } from 'zod';

export const objectNameSchema = z.object({ schema: z.string().nullable(), name: z.string() });

export const valueSchema = z.union([z.string(), z.null(), z.object({ hex: z.string().regex(/^[0-9a-f]*$/) })]);
export const inputSchema = z.union([valueSchema, z.object({ useDefault: z.literal(true) })]);

/** What a sheet shows. */
export const sourceSchema = z.discriminatedUnion('kind', [
  objectNameSchema.extend({ kind: z.literal('object') }),
  z.object({ kind: z.literal('sql'), sql: z.string() }),
]);
export type Source = z.infer<typeof sourceSchema>;

export const sortKeySchema = z.object({ column: z.string(), descending: z.boolean() });
export type SortKey = z.infer<typeof sortKeySchema>;

const conditionSchema = z.object({
  op: z.enum(['=', '<>', '<', '<=', '>', '>=', 'contains', 'lacks', 'starts', 'ends', 'empty', 'filled']),
  /** In the database's spelling, not the locale's. */
  operand: z.string(),
});
export type Condition = z.infer<typeof conditionSchema>;

export const filterSchema = z.discriminatedUnion('kind', [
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
