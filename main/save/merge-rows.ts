import type { Column } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import { MOST_MERGED } from '../../common/sources/outside.ts';
import type { Input } from '../../common/values/value.ts';
import type { Resolved } from '../resolve/describe.ts';
import type { MergedRow } from './merge-formulas.ts';
import { matcherFor, type Reading, type Rereader } from './reread.ts';
import type { Row } from './rows.ts';

type Cause = 'inside' | 'look';

async function readAll({ description }: Resolved, rereader: Rereader, cause: Cause): Promise<Reading[]> {
  const { columns, label } = description;
  const all: Reading[] = [];
  let count = 0;
  await rereader.scan((valueIn) => {
    if (++count <= MOST_MERGED) all.push(new Map(columns.map((column) => [column, valueIn(column)])));
  }, cause);
  if (count > MOST_MERGED)
    throw new DbeditError(
      'invalid',
      `${label} has more than ${formatCount(MOST_MERGED)} rows to merge. Narrow it by its parameters.`,
    );
  return all;
}

function withEdits(source: Reading[], edited: Row[]): MergedRow[] {
  const waiting = new Set(edited.filter(({ op }) => op === 'update'));
  const seekersOf = matcherFor([...waiting]);
  const existing = source.map((reading) => {
    const row = seekersOf((column) => reading.get(column) ?? null).find((seeker) => waiting.has(seeker));
    if (row) waiting.delete(row);
    return { row, values: new Map<Column, Input>([...reading, ...(row?.set ?? [])]) };
  });
  const strays = [...waiting]
    .filter(({ current }) => current)
    .map((row) => ({ row, values: new Map<Column, Input>([...(row.current ?? []), ...row.set]) }));
  return [
    ...existing,
    ...strays,
    ...edited.filter(({ op }) => op === 'insert').map((row) => ({ row, values: new Map(row.set) })),
  ];
}

/** Every row of the sheet as the user sees it: those of the source with their edits, and then the new ones. */
export async function rowsToMerge(
  resolved: Resolved,
  rereader: Rereader,
  edited: Row[],
  cause: Cause,
): Promise<MergedRow[]> {
  const rows = withEdits(await readAll(resolved, rereader, cause), edited);
  // Loaded on demand: the function library would slow every other save.
  if (resolved.description.columns.some(({ formula }) => formula))
    (await import('./merge-formulas.ts')).calculateMerged(resolved, rows);
  return rows;
}
