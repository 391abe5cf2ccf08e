import { z } from 'zod';

export const settingsSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']).default('system'),
  /** How numbers and dates are typed, as a language tag; null follows the system. */
  locale: z.string().nullable().default(null),
  /** The language of a database's labels; null follows the system. */
  language: z.string().nullable().default(null),
  sidebarWidth: z.number().default(240),
  recentWorkbooks: z.array(z.string()).default([]),
  /** The statements run in SQL sheets, newest first. */
  sqlHistory: z.array(z.object({ connection: z.string(), sql: z.string() })).default([]),
  /** The values typed into parameters, newest first. */
  parameterHistory: z.array(z.object({ name: z.string(), value: z.string() })).default([]),
});
export type Settings = z.infer<typeof settingsSchema>;
