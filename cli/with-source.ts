import { createWriteStream, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { cancelled } from '../common/errors.ts';
import { fileBytes, readSource, splitCodePage } from '../main/sources/read/read.ts';
import type { SourceTable } from '../main/sources/read/table.ts';
import { fileFailure } from '../main/storage/files.ts';
import { type ReadFlags, readOptionsOf } from './read-options.ts';
import { type WebFlags, webOf } from './web-options.ts';

export type SourceFlags = ReadFlags & WebFlags;

/** Opens a file, a URL or `-`. Standard input goes to a private file first, since it is read twice and may be huge. */
export async function withSource(
  given: string,
  flags: SourceFlags,
  signal: AbortSignal,
  work: (source: SourceTable) => Promise<void>,
): Promise<void> {
  const { name: address, encoding } = existsSync(given) ? { name: given } : splitCodePage(given);
  const options = { encoding, ...readOptionsOf(flags) };
  if (address !== '-') {
    const pages = /^https?:\/\//i.test(address)
      ? await webOf(flags, address).pages({ url: address, signal })
      : [fileBytes(address)];
    return work(await readSource(pages, options, signal));
  }
  const folder = mkdtempSync(join(tmpdir(), 'dbedit-'));
  try {
    const path = join(folder, 'input');
    await pipeline(process.stdin, createWriteStream(path), { signal }).catch((error: unknown) => {
      throw signal.aborted ? cancelled() : fileFailure('written', path, error);
    });
    await work(await readSource([{ ...fileBytes(path), name: 'Standard input' }], options, signal));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
