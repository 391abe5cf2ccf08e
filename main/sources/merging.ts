import { createHash } from 'node:crypto';
import { isNumeric, isTemporal } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import { MOST_MERGED } from '../../common/sources/outside.ts';
import type { Resolved } from '../resolve/describe.ts';
import type { Fetched } from './fetch.ts';
import type { Batch } from './read/table.ts';

/**
 * Holds the rows in memory, and marks them. The mark is of the cells and not the bytes, since a page may differ at
 * each request in what stands around its table.
 */
export async function pinned(fetched: Fetched, signal: AbortSignal): Promise<Fetched> {
  const { table } = fetched;
  const { reading } = table;
  if (reading.rowCount > MOST_MERGED) return fetched;
  const { decimal, dates } = reading.options;
  const digest = createHash('sha256').update(JSON.stringify([reading.columns.map(({ name }) => name), decimal, dates]));
  const held: Batch[] = [];
  for await (const batch of table.batches(signal)) {
    for (const row of batch.rows) digest.update(JSON.stringify(row));
    held.push(batch);
  }
  async function* batches(): AsyncIterable<Batch> {
    yield* held;
  }
  return {
    ...fetched,
    mark: digest.digest('hex'),
    table: { reading, batches, readerOf: (column, type) => table.readerOf(column, type) },
  };
}

/** A merge writes every row, so each must be one that the user has seen, and has seen read rightly. */
export function checkMerge({ description, opened }: Resolved): void {
  const { label, columns, setup } = description;
  if (!setup?.outside) return;
  const { reading, mark } = setup.outside;
  const { seen, interactive } = opened.query.context ?? {};
  if (reading.rowCount > MOST_MERGED)
    throw new DbeditError(
      'invalid',
      `${label} has more than ${formatCount(MOST_MERGED)} rows to merge. Import it instead.`,
    );
  if (interactive && seen !== mark)
    throw new DbeditError(
      'invalid',
      `${label} has changed since it was loaded. Reload it, which keeps your edits, look at its rows, and save again.`,
    );
  const matters = (name: string): boolean => {
    const type = named(columns, name)?.type;
    return type !== undefined && (isNumeric(type) || isTemporal(type));
  };
  const doubt = reading.doubts.find((own) => own.columns?.some(matters));
  const way = interactive ? 'Choose in the bar below the sheet' : `Choose with --${doubt?.option}`;
  if (doubt) throw new DbeditError('invalid', `${doubt.message} ${way}, and save again.`);
}
