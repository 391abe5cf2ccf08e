import { z } from 'zod';
import { fieldSchema, objectNameSchema, valueSchema } from './query.ts';
import type { Value } from './values/value.ts';

export type ListItem = [key: Value, label: string, parent?: Value];

/** Where the items of a list too long to send are looked up. */
export const listLookupSchema = z.object({
  table: objectNameSchema,
  key: z.string(),
  label: z.string(),
  parent: z.string().optional(),
  where: z.array(fieldSchema),
  /** The keys repeat in the table. */
  distinct: z.boolean().optional(),
});
export type ListLookup = z.infer<typeof listLookupSchema>;

export const listQuestionSchema = z.union([
  z.object({ search: z.string(), parent: valueSchema.optional() }),
  z.object({ keys: z.array(valueSchema) }),
  z.object({ labels: z.array(z.string()) }),
]);
export type ListQuestion = z.infer<typeof listQuestionSchema>;

/** The values that a cell or a parameter offers. */
export interface ValueList {
  /** Empty where there is a `lookup`. */
  items: ListItem[];
  /** A cell shows the label in place of its key. */
  labelled: boolean;
  /** No other value may be saved. */
  strict: boolean;
  /** Each row offers only the items whose parent is its value in this column. */
  parent?: string;
  lookup?: ListLookup;
  /** The objects, by folded name, whose saving makes it stale. */
  dependsOn: string[];
}

/** A table with more rows than this is searched on the server. */
export const MAX_SENT_ITEMS = 2000;
/** The most items that a routine or SQL code may give. */
export const MAX_LIST_ITEMS = 100_000;
export const MAX_FOUND_ITEMS = 100;
