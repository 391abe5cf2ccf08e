import { appendFileSync } from 'node:fs';
import { type Chunk, rowsOf } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';
import type { Value } from '../../common/values/value.ts';
import type { Database } from '../db/database.ts';
import { type CsvOptions, csvEncoder } from '../export/csv.ts';
import { type LoadRequest, loadRows } from '../query/load.ts';
import { fileFailure, stageFile } from '../storage/files.ts';

export interface SaveAsOptions extends CsvOptions {
  path: string;
  signal?: AbortSignal;
  onRows?: (rows: Value[][]) => void;
}

/** Writes a handler's result as CSV, header first. The file appears only once it is whole. Resolves with the rows' count. */
export async function saveAs(database: Database, request: LoadRequest, options: SaveAsOptions): Promise<number> {
  const { path, signal, onRows } = options;
  const encode = csvEncoder(options);
  const failed = new AbortController();
  let count = -1;
  let staged: ReturnType<typeof stageFile> | undefined;
  // A sink is called from a socket's event, where an exception would have nobody to catch it.
  const write = (rows: Value[][]): undefined => {
    try {
      if (staged && !failed.signal.aborted) appendFileSync(staged.temporary, encode(rows));
      count += rows.length;
      onRows?.(rows);
    } catch (error) {
      failed.abort(error);
    }
  };
  try {
    staged = stageFile(path);
    const sink = {
      describe: ({ columns }: Description) => write([columns.map(({ name }) => name)]),
      chunk: (chunk: Chunk) => write(rowsOf(chunk)),
    };
    await loadRows(
      database,
      { ...request, mayWrite: true, bare: true },
      sink,
      AbortSignal.any([failed.signal, ...(signal ? [signal] : [])]),
    );
    failed.signal.throwIfAborted();
    staged.commit();
    return count;
  } catch (error) {
    staged?.discard();
    throw fileFailure('written', path, failed.signal.aborted ? failed.signal.reason : error);
  }
}
