/** The formulas that a row keeps in its KeepFormulas column, as JSON. */
import { z } from 'zod';
import type { Value } from '../values/value.ts';

/** By column. A formula holds only while its cell has the value that it gave, so it never hides another's edit. */
const keptSchema = z.record(z.string(), z.object({ formula: z.string(), value: z.string().nullable() }));

export type Kept = Map<string, z.infer<typeof keptSchema>[string]>;

/** Null for what another program has put there, which is left alone. */
export function readKept(value: Value | undefined): Kept | null {
  if (value === null || value === undefined || value === '') return new Map();
  try {
    return typeof value === 'string' ? new Map(Object.entries(keptSchema.parse(JSON.parse(value)))) : null;
  } catch {
    return null;
  }
}

export function keptText(kept: Kept): string | null {
  return kept.size === 0 ? null : JSON.stringify(Object.fromEntries(kept));
}
