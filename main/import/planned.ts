import type { Column } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import type { Cells } from '../../common/import/api.ts';
import type { ImportPlan } from '../../common/import/plan.ts';
import type { Input } from '../../common/values/value.ts';
import type { Target } from './target.ts';

/** A source column, by position and name, with the column that it goes to. */
export interface Link {
  at: number;
  source: string;
  column: Column;
}

export interface Planned {
  plan: ImportPlan;
  links: Link[];
  description: Description;
  /** Null for a new table. */
  target: Target | null;
}

export interface SourceRow {
  line: number;
  cells: Cells;
  /** One for each link. */
  values: Input[];
}
