import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';
import { DbeditError } from '../../common/errors.ts';
import { megabytes, type WebLimits } from './limits.ts';

function unpackerOf(coding: string, body: Buffer): typeof gunzip | undefined {
  if (coding === 'gzip' || coding === 'x-gzip') return gunzip;
  if (coding === 'br') return brotliDecompress;
  // Some servers leave out zlib's header.
  if (coding === 'deflate') return body.length > 1 && body.readUInt16BE(0) % 31 === 0 ? inflate : inflateRaw;
  return undefined;
}

/** Undoes a `Content-Encoding`. */
export async function unpack(packed: Buffer, encoding: string, host: string, limits: WebLimits): Promise<Buffer> {
  const maxOutputLength = Math.min(limits.bytes, Math.max(limits.freeBytes, packed.length * limits.expansion));
  const codings = encoding.toLowerCase().match(/[^\s,]+/g) ?? [];
  let body = packed;
  for (const coding of codings.reverse()) {
    if (body.length === 0 || ['identity', 'none', 'utf-8'].includes(coding)) continue;
    const unpacker = codings.length <= 3 && unpackerOf(coding, body);
    if (!unpacker)
      throw new DbeditError('invalid', `${host} packed its answer as “${encoding}”, which cannot be read.`);
    body = await promisify(unpacker)(body, { maxOutputLength }).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ERR_BUFFER_TOO_LARGE'
        ? new DbeditError(
            'invalid',
            `The answer from ${host} unpacks to more than ${megabytes(maxOutputLength)}, the limit for one of its size. Ask for less of it.`,
          )
        : new DbeditError('invalid', `The compressed answer from ${host} is damaged.`, { detail: error.message });
    });
  }
  return body;
}
