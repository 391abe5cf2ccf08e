import { z } from 'zod';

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
