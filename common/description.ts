import type { Check, Column, ForeignKey, ObjectName, ObjectType, Parameter, UniqueKey } from './catalog.ts';
import type { Setup } from './setup.ts';

/** Everything the grid and a save need to know about one object or query. */
export interface Description {
  name: string;
  label: string;
  type: ObjectType | 'query';
  comment: string | null;
  columns: Column[];
  parameters: Parameter[];
  /** What edits are addressed to; null when there is no such object. */
  target: ObjectName | null;
  /** The columns that identify a row; empty when only all its values do. */
  key: string[];
  /** The primary key and the unique keys. */
  uniqueKeys: UniqueKey[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  can: { insert: boolean; update: boolean; delete: boolean };
  /** Why nothing can be changed, in the user's words; null when something can. */
  readOnlyReason: string | null;
  /** False when a failed save cannot be rolled back. */
  transactional: boolean;
  warnings: string[];
  /** The dialect's own note on how to write to the object. Opaque outside `main/db/`. */
  wire?: string;
  /** What the configuration adds. A SQL sheet has none. */
  setup?: Setup;
}

export function columnsByName(description: Description): Map<string, Column> {
  return new Map(description.columns.map((column) => [column.name, column]));
}
