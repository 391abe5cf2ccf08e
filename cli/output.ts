import { createWriteStream, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { fileFailure } from '../main/storage/files.ts';

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Returns a promise when the producer should wait for the reader to catch up. */
export type Write = (text: string) => Promise<void> | undefined;

function writerTo(stream: Writable): Write {
  let drained: Promise<void> | undefined;
  return (text) => {
    if (stream.write(text) || stream.destroyed) return undefined;
    drained ??= new Promise((resolve) => {
      const resume = (): void => {
        stream.off('drain', resume).off('close', resume);
        drained = undefined;
        resolve();
      };
      stream.on('drain', resume).on('close', resume);
    });
    return drained;
  };
}

/** Streams to standard output, or to a file that appears only once it is complete. `stop` aborts if writing fails. */
export async function withOutput(
  path: string | undefined,
  produce: (write: Write, stop: AbortSignal) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  if (path === undefined) {
    process.stdout.once('error', () => stop.abort());
    // A reader that has seen enough, such as `head`, is no failure.
    return produce(writerTo(process.stdout), stop.signal).catch((error: unknown) => {
      if (!stop.signal.aborted) throw error;
    });
  }
  const isDevice = existsSync(path) && !statSync(path).isFile();
  const partial = isDevice ? path : `${path}.${process.pid}.tmp`;
  const stream = createWriteStream(partial, { highWaterMark: 2 ** 20 }).on('error', (error) => stop.abort(error));
  try {
    await produce(writerTo(stream), stop.signal);
    await finished(stream.end());
    if (!isDevice) renameSync(partial, path);
  } catch (error) {
    stream.destroy();
    await finished(stream).catch(() => {});
    if (!isDevice && existsSync(partial)) rmSync(partial);
    throw fileFailure('written', path, stop.signal.aborted ? stop.signal.reason : error);
  }
}
