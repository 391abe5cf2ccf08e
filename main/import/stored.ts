/** Finds the rows that the target already has. */
import type { Column } from '../../common/catalog.ts';
import { rowsOf } from '../../common/chunk.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { readQuery } from '../resolve/read.ts';
import { Finder } from '../save/find.ts';
import { tableOf, tupleText } from '../save/rows.ts';
import type { Target } from './target.ts';

/** For each key, the rows that have it, in the columns that were asked for. */
export type FindStored = (keys: Value[][]) => Promise<Value[][][]>;

const MOST_HELD = 200_000;

export async function storedFinder(
  lookup: Lookup,
  target: Target,
  key: Column[],
  columns: Column[],
  lock: boolean,
): Promise<FindStored> {
  const { description, opened } = target;
  const { body } = opened.subject;
  const isRelation =
    body.kind === 'relation' &&
    !opened.pairing &&
    columns.every(({ name }) => body.description.columns.some((own) => own.name === name));
  if (isRelation) {
    const finder = new Finder(
      lookup.dialect,
      lookup.session,
      { ...tableOf(lookup.dialect, body.description), key },
      columns,
      lock,
    );
    return (keys) => finder.byKeys(keys);
  }
  // A routine cannot be asked for some of its rows.
  const held = new Map<string, Value[][]>();
  const positions = (wanted: Column[]): number[] => wanted.map((column) => description.columns.indexOf(column));
  const [keyAt, columnsAt] = [positions(key), positions(columns)];
  let count = 0;
  await readQuery(
    opened,
    { cause: 'look' },
    {
      describe() {},
      chunk(chunk) {
        for (const row of rowsOf(chunk)) {
          if (++count > MOST_HELD) break;
          const text = tupleText(
            key,
            keyAt.map((at) => row[at] ?? null),
          );
          held.set(text, [...(held.get(text)?.slice(0, 1) ?? []), columnsAt.map((at) => row[at] ?? null)]);
        }
        return undefined;
      },
    },
  );
  if (count > MOST_HELD)
    throw new DbeditError(
      'invalid',
      `${description.label} has more than ${formatCount(MOST_HELD)} rows to merge with. Narrow it by its parameters.`,
    );
  return async (keys) => keys.map((values) => held.get(tupleText(key, values)) ?? []);
}
