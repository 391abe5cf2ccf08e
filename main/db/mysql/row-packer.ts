import type { FieldPacket, Query } from 'mysql2';
import type { Chunk } from '../../../common/chunk.ts';
import { BytePacker, ColumnBytes } from '../byte-packer.ts';
import type { ResultReader } from './result.ts';

interface Packet {
  buffer: Buffer;
  offset: number;
  end: number;
}

const NULL = 0xfb;
/** After these first bytes, a length takes so many more. Six of the last one's eight are plenty. */
const LENGTH_BYTES: Record<number, [read: number, skip: number]> = { 252: [2, 2], 253: [3, 3], 254: [6, 8] };

/**
 * Takes the place of mysql2's row parser for one result, and packs each row from its bytes. Null where a value
 * needs converting. Should mysql2 stop using this hook, the rows just arrive as arrays.
 */
export function packRowBytes(
  query: Query,
  fields: FieldPacket[],
  reader: ResultReader,
  onChunk: (chunk: Chunk) => void,
): BytePacker | null {
  const kinds = reader.columns.map(({ type }) => (type.kind === 'bytes' ? 'binary' : 'text'));
  if (reader.converts || fields.some(({ encoding }, index) => kinds[index] === 'text' && encoding !== 'utf8'))
    return null;
  const packer = new BytePacker(kinds.map((kind) => new ColumnBytes(kind)));
  const next = ({ buffer, offset, end }: Packet): void => {
    const { columns, row } = packer;
    for (let index = 0, at = offset; index < columns.length; index++) {
      const column = columns[index] as ColumnBytes;
      let length = buffer[at++] as number;
      if (length === NULL) {
        column.addNull(row);
        continue;
      }
      if (length > NULL) {
        const [read, skip] = LENGTH_BYTES[length] ?? [1, 1];
        length = buffer.readUIntLE(at, read);
        at += skip;
      }
      column.add(row, buffer, at, at + length);
      at += length;
    }
    const chunk = packer.endRow(end - offset);
    if (chunk) onChunk(chunk);
  };
  // mysql2 sets its parser just after announcing the fields. A later result gets that one again.
  const replace = (): void => void Object.defineProperty(query, '_rowParser', { value: { next }, writable: true });
  Object.defineProperty(query, '_rowParser', { set: replace, configurable: true });
  return packer;
}
