import type { Column } from '../catalog.ts';
import type { Reading } from '../locale/reading.ts';
import { type Input, isDefault, type Value } from '../values/value.ts';
import { labelsOf } from './labels.ts';

const NOT_LISTED = 'is not in its list';
export const AMBIGUOUS = 'names more than one item. Pick it from the list';

/** What a ValidationList has against a key. */
export function listProblem(column: Column, key: Input): string | undefined {
  const labels = column.list?.strict ? labelsOf(column) : undefined;
  if (!labels || key === null || isDefault(key) || !labels.knows('keys', key)) return undefined;
  return labels.labelOf(key) === undefined ? NOT_LISTED : undefined;
}

/** Text typed into a list's cell is a label if it can be, and otherwise what `plain` makes of it. */
export function readListed(column: Column, text: string, plain: () => Reading, parent: Value = null): Reading {
  const labels = text.trim() === '' ? undefined : labelsOf(column);
  if (!labels) return plain();
  if (!labels.knows('labels', text)) {
    // It may prove to be a key, and asking for both now saves a round.
    listProblem(column, plain().value);
    return { value: text, problem: 'is being looked up' };
  }
  const [key, rival] = labels.keysOf(text, parent);
  if (key !== undefined) return rival === undefined ? { value: key } : { value: text, problem: AMBIGUOUS };
  const reading = plain();
  const problem = reading.problem
    ? column.list?.labelled || column.list?.strict
      ? NOT_LISTED
      : reading.problem
    : listProblem(column, reading.value);
  return { ...reading, problem };
}

/** Whether a key means the same in both columns. */
export function sharesKeys({ name, list }: Column, other: Column): boolean {
  if (!list?.labelled && !other.list?.labelled) return true;
  return (
    name === other.name &&
    list?.labelled === other.list?.labelled &&
    list?.dependsOn.join() === other.list?.dependsOn.join()
  );
}
