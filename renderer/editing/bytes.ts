import { DbeditError } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';
import { MAX_CELL_BYTES } from '../../common/limits.ts';
import { type Bytes, isBytes } from '../../common/values/value.ts';
import { runJob } from '../sheet/run-job.ts';
import { byteSize } from '../ui/words.ts';

const PIECE = 2 ** 18;
const DIGITS = new TextEncoder().encode('0123456789abcdef');

function* toHex(bytes: Uint8Array): Job<string> {
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += PIECE) {
    const piece = bytes.subarray(start, start + PIECE);
    const digits = new Uint8Array(piece.length * 2);
    for (let index = 0; index < piece.length; index++) {
      digits[2 * index] = DIGITS[(piece[index] as number) >> 4] as number;
      digits[2 * index + 1] = DIGITS[(piece[index] as number) & 15] as number;
    }
    pieces.push(new TextDecoder().decode(digits));
    yield;
  }
  return pieces.join('');
}

function* fromHex(hex: string): Job<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(hex.length / 2);
  const digit = (at: number): number => (hex.charCodeAt(at) & 15) + (hex.charCodeAt(at) > 57 ? 9 : 0);
  for (let index = 0; index < bytes.length; index++) {
    if (index % PIECE === 0) yield;
    bytes[index] = digit(2 * index) * 16 + digit(2 * index + 1);
  }
  return bytes;
}

export async function readCellFile(file: File, as: 'bytes' | 'text'): Promise<Bytes | string> {
  if (file.size > MAX_CELL_BYTES) {
    throw new DbeditError(
      'invalid',
      `${file.name} is ${byteSize(file.size)}, and a cell can take ${byteSize(MAX_CELL_BYTES)}.`,
    );
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (as === 'bytes') return { hex: await runJob(toHex(bytes)) };
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new DbeditError('invalid', `${file.name} is not UTF-8 text. Save it as UTF-8 and try again.`);
  }
}

const SIGNATURES = { png: '89504e47', jpg: 'ffd8ff', gif: '47494638', pdf: '25504446', zip: '504b0304' };

export function extensionOf({ hex }: Bytes): string {
  return Object.entries(SIGNATURES).find(([, signature]) => hex.startsWith(signature))?.[0] ?? 'bin';
}

export async function saveCellFile(value: Bytes | string, name: string): Promise<void> {
  const href = URL.createObjectURL(new Blob([isBytes(value) ? await runJob(fromHex(value.hex)) : value]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const LARGEST_PICTURE = 2 * 2 ** 20;

/** A small picture as a URL; null for anything else. */
export function pictureUrl(bytes: Bytes): string | null {
  const extension = extensionOf(bytes);
  if (!['png', 'jpg', 'gif'].includes(extension) || bytes.hex.length > 2 * LARGEST_PICTURE) return null;
  return `data:image/${extension.replace('jpg', 'jpeg')},${bytes.hex.replace(/../g, '%$&')}`;
}
