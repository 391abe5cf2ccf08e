import { z } from 'zod';

export const settingsSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']).default('system'),
  /** How numbers and dates are typed, as a language tag; null follows the system. */
  locale: z.string().nullable().default(null),
  sidebarWidth: z.number().default(240),
  recentWorkbooks: z.array(z.string()).default([]),
  /** The statements run in SQL sheets, newest first. */
  sqlHistory: z.array(z.object({ connection: z.string(), sql: z.string() })).default([]),
});
export type Settings = z.infer<typeof settingsSchema>;
