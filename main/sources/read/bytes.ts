import { createReadStream, readFileSync, statSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { DbeditError } from '../../../common/errors.ts';
import { fileFailure } from '../../storage/files.ts';
import { checkExpansion, Unreadable } from './limits.ts';
import type { SourceBytes } from './table.ts';

/** Small enough that a chunk's rows die young, which is what keeps the garbage collector quick. */
export const CHUNK_BYTES = 2 ** 16;

export function bufferBytes(name: string, buffer: Uint8Array, mediaType?: string): SourceBytes {
  return {
    name,
    size: buffer.length,
    mediaType,
    async *open() {
      for (let at = 0; at < buffer.length; at += CHUNK_BYTES) yield buffer.subarray(at, at + CHUNK_BYTES);
    },
  };
}

export function fileBytes(path: string): SourceBytes {
  try {
    const first = statSync(path);
    if (first.isCharacterDevice() || first.isBlockDevice())
      throw new DbeditError('file', `${path} is a device, not a file.`);
    // A pipe can be read only once, and a folder fails here with the usual message.
    if (!first.isFile()) return bufferBytes(path, readFileSync(path));
    // What was learnt on one pass must hold for the next.
    const checkUnchanged = (): void => {
      const { size, mtimeMs } = statSync(path);
      if (size !== first.size || mtimeMs !== first.mtimeMs)
        throw new DbeditError('file', `${path} changed while it was being read. Try again.`);
    };
    return {
      name: path,
      size: first.size,
      async *open() {
        try {
          checkUnchanged();
          for await (const block of createReadStream(path, { highWaterMark: 2 ** 20 }))
            yield* bufferBytes(path, block as Buffer).open();
          checkUnchanged();
        } catch (error) {
          throw fileFailure('read', path, error);
        }
      },
    };
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

/** The first bytes, or all of them. */
export async function headOf(bytes: SourceBytes, length = Number.POSITIVE_INFINITY): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of bytes.open()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(chunks, Math.min(size, length));
}

export function isZlibError(error: unknown): boolean {
  return error instanceof Error && String((error as NodeJS.ErrnoException).code).startsWith('Z_');
}

/** Unpacks once to learn the size, and again for each reading. */
export async function gunzipped(packed: SourceBytes, check: () => void): Promise<SourceBytes> {
  async function* open(): AsyncIterable<Uint8Array> {
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    let size = 0;
    try {
      for await (const chunk of pipeline(Readable.from(packed.open()), gunzip, () => {})) {
        size += (chunk as Buffer).length;
        checkExpansion(gunzip.bytesWritten, size);
        yield chunk as Buffer;
      }
    } catch (error) {
      throw isZlibError(error) ? new Unreadable('its gzip data is damaged or cut short. Get the file again.') : error;
    }
  }
  let size = 0;
  for await (const chunk of open()) {
    check();
    size += chunk.length;
  }
  return { ...packed, size, open };
}

/** Splits `Contacts.csv;CodePage=1252` into the file's name and its encoding. */
export function splitCodePage(source: string): { name: string; encoding?: string } {
  const suffix = /;\s*CodePage\s*=\s*([\w-]*)\s*$/i.exec(source);
  return suffix
    ? { name: source.slice(0, suffix.index).trimEnd(), encoding: suffix[1] || undefined }
    : { name: source };
}
