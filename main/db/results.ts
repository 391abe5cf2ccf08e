import { rowsOf } from '../../common/chunk.ts';
import type { Value } from '../../common/values/value.ts';
import type { ResultColumn, RowSink } from './driver.ts';

export const DISCARD: RowSink = { columns: () => {}, chunk: () => undefined };

export interface Result {
  columns: ResultColumn[];
  rows: Value[][];
}

/** A result may repeat a name, or leave one out. */
export function distinctlyNamed(columns: ResultColumn[]): ResultColumn[] {
  const taken = new Set<string>();
  return columns.map(({ name: given, type }) => {
    let name = given || '?column?';
    for (let count = 2; taken.has(name); count++) name = `${given} (${count})`;
    taken.add(name);
    return { name, type };
  });
}

/** Gathers a stream. Past `most` rows it keeps just enough more to show that there were too many. */
export async function gather(run: (sink: RowSink) => Promise<unknown>, most: number): Promise<Result> {
  const result: Result = { columns: [], rows: [] };
  await run({
    columns(columns) {
      result.columns = distinctlyNamed(columns);
    },
    chunk(chunk) {
      if (result.rows.length <= most) for (const row of rowsOf(chunk)) result.rows.push(row);
      return undefined;
    },
  });
  return result;
}
