/** A source's cells as a sheet's values. */
import type { ColumnType } from '../../common/catalog.ts';
import { type Chunk, ChunkBuilder } from '../../common/chunk.ts';
import type { SourceColumn } from '../../common/sources/reading.ts';
import { fromNeutralText } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import type { SourceTable } from './read/table.ts';

export const TEXT: ColumnType = { name: 'text', kind: 'text' };

/** Amounts with at most this many places line up. */
const MOST_ALIGNED_PLACES = 4;

/** What a source happens to hold today is no rule for what may be typed into it. */
export function unlimitedType({ type }: SourceColumn, isEdited: boolean): ColumnType {
  const { kind, scale = 0 } = type;
  if (kind === 'boolean') return { name: 'boolean', kind, booleans: ['0', '1'] };
  if (kind === 'integer' && !isEdited) return { name: 'integer', kind };
  if (kind === 'integer' || kind === 'decimal' || kind === 'float')
    return {
      name: 'number',
      kind: 'decimal',
      displayScale: scale > 0 && scale <= MOST_ALIGNED_PLACES ? scale : undefined,
    };
  if (kind === 'datetime' || kind === 'time') return { name: kind, kind, zoned: true };
  return kind === 'date' || kind === 'json' ? { name: kind, kind } : TEXT;
}

export type RowReader = (cells: (string | null)[]) => Value[];

/** Reads the named columns as these types. A cell that is no such value stays as it is written, for a save to refuse. */
export function rowReader(table: SourceTable, columns: { name: string; type: ColumnType }[]): RowReader {
  const readers = columns.map(({ name, type }): ((cells: (string | null)[]) => Value) => {
    const position = table.reading.columns.findIndex((column) => column.name === name);
    if (position < 0) return () => null;
    const read = table.readerOf(position, type);
    const respells = type.kind === 'boolean' || type.kind === 'bytes';
    return (cells) => {
      const cell = cells[position] ?? null;
      const value = cell === null ? null : read(cell);
      if (value === undefined) return cell;
      return respells && value !== null ? fromNeutralText(type, value) : value;
    };
  });
  return (cells) => readers.map((reader) => reader(cells));
}

export async function streamRows(
  table: SourceTable,
  read: RowReader,
  pass: (chunk: Chunk) => Promise<void> | undefined,
  signal?: AbortSignal,
): Promise<void> {
  const builder = new ChunkBuilder();
  for await (const { rows } of table.batches(signal)) {
    for (const cells of rows) {
      const chunk = builder.add(read(cells));
      if (chunk) await pass(chunk);
    }
  }
  const last = builder.flush();
  if (last) await pass(last);
}
