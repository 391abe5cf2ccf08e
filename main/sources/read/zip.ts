import zlib from 'node:zlib';
import { bufferBytes, CHUNK_BYTES, isZlibError } from './bytes.ts';
import { checkExpansion, Unreadable } from './limits.ts';

const [END, END_64, ENTRY] = [0x06054b50, 0x06064b50, 0x02014b50];
const SEE_ZIP64 = 0xffffffff;
/** Node has it from 20.15 on. */
const { crc32 } = zlib as Partial<typeof zlib>;

interface Entry {
  flags: number;
  method: number;
  crc: number;
  size: number;
  packed: number;
  offset: number;
}

export function damaged(): Unreadable {
  return new Unreadable('it is not a whole Excel workbook: it is damaged or cut short. Save or download it again.');
}

function lastSignature(data: Buffer, signature: number): number {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(signature);
  return data.lastIndexOf(bytes);
}

function directoryOf(data: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  let at = data.readUInt32LE(lastSignature(data, END) + 16);
  if (at === SEE_ZIP64) at = Number(data.readBigUInt64LE(lastSignature(data, END_64) + 48));
  while (data.readUInt32LE(at) === ENTRY) {
    const nameEnd = at + 46 + data.readUInt16LE(at + 28);
    const extraEnd = nameEnd + data.readUInt16LE(at + 30);
    let wide = nameEnd;
    while (wide < extraEnd && data.readUInt16LE(wide) !== 1) wide += 4 + data.readUInt16LE(wide + 2);
    const [size = 0, packed = 0, offset = 0] = [24, 20, 42].map((field) => {
      const value = data.readUInt32LE(at + field);
      if (value !== SEE_ZIP64) return value;
      wide += 8;
      return Number(data.readBigUInt64LE(wide - 4));
    });
    const name = data
      .toString('utf8', at + 46, nameEnd)
      .replaceAll('\\', '/')
      .replace(/^\//, '')
      .toLowerCase();
    entries.set(name, {
      flags: data.readUInt16LE(at + 8),
      method: data.readUInt16LE(at + 10),
      crc: data.readUInt32LE(at + 16),
      size,
      packed,
      offset,
    });
    at = extraEnd + data.readUInt16LE(at + 32);
  }
  return entries;
}

/** A workbook's parts are needed in an order of their own and more than once, which a streaming unzipper cannot give. */
export class Zip {
  readonly #data: Buffer;
  readonly #entries: Map<string, Entry>;

  constructor(data: Buffer) {
    this.#data = data;
    try {
      if (lastSignature(data, END) < 0) throw damaged();
      this.#entries = directoryOf(data);
    } catch {
      throw damaged();
    }
    checkExpansion(
      data.length,
      [...this.#entries.values()].reduce((sum, { size }) => sum + size, 0),
    );
  }

  sizeOf(path: string): number | undefined {
    return this.#entries.get(path.toLowerCase())?.size;
  }

  /** A part, which may not outgrow the size that the directory gives for it. */
  async *open(path: string): AsyncIterable<Buffer> {
    const entry = this.#entries.get(path.toLowerCase());
    const data = this.#data;
    if (!entry || entry.offset + 30 > data.length) throw damaged();
    if (entry.flags & 1) throw new Unreadable('it has a password. Save it without one.');
    const start = entry.offset + 30 + data.readUInt16LE(entry.offset + 26) + data.readUInt16LE(entry.offset + 28);
    const packed = data.subarray(start, start + entry.packed);
    let [size, sum] = [0, 0];
    try {
      const chunks =
        entry.method === 0
          ? bufferBytes(path, packed).open()
          : zlib.createInflateRaw({ chunkSize: CHUNK_BYTES }).end(packed);
      for await (const chunk of chunks as AsyncIterable<Buffer>) {
        size += chunk.length;
        if (size > entry.size) throw damaged();
        sum = crc32?.(chunk, sum) ?? 0;
        yield chunk;
      }
    } catch (error) {
      throw isZlibError(error) ? damaged() : error;
    }
    if (size !== entry.size || (crc32 && sum !== entry.crc)) throw damaged();
  }
}
