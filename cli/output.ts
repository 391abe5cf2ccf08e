import { createWriteStream, existsSync, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Database } from '../main/db/database.ts';
import { fileFailure, type StagedFile, stageFile } from '../main/storage/files.ts';
import { EXIT, Exit } from './exit.ts';

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Returns a promise when the producer should wait for the reader to catch up. */
export type Write = (text: string | Buffer) => Promise<void> | undefined;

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

type Produce = (write: Write, stop: AbortSignal) => Promise<void>;

/**
 * Streams to standard output, or to a file that appears only once it is complete.
 * `stop` aborts on an interrupt, and if writing fails.
 */
export async function withOutput(path: string | undefined, interrupt: AbortSignal, produce: Produce): Promise<void> {
  const toStandardOutput = path === undefined || path === '-' || path === '/dev/stdout';
  const failed = new AbortController();
  const stop = AbortSignal.any([interrupt, failed.signal]);
  if (toStandardOutput) {
    process.stdout.once('error', () => failed.abort());
    // A reader that has seen enough, such as `head`, is no failure.
    return produce(writerTo(process.stdout), stop).catch((error: unknown) => {
      if (!failed.signal.aborted) throw error;
    });
  }
  let staged: StagedFile | undefined;
  let stream: Writable | undefined;
  try {
    const isDevice = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    staged = isDevice ? undefined : stageFile(path);
    stream = createWriteStream(staged?.temporary ?? path, { highWaterMark: 2 ** 20 });
    await produce(writerTo(stream.on('error', (error) => failed.abort(error))), stop);
    await finished(stream.end());
    staged?.commit();
  } catch (error) {
    const cause: unknown = failed.signal.aborted ? failed.signal.reason : error;
    if (stream) await finished(stream.destroy()).catch(() => {});
    staged?.discard();
    throw fileFailure('written', path, cause);
  }
}

function sameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return false;
  const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
  return first.dev === second.dev && first.ino === second.ino;
}

export function refuseDatabaseFile({ profile }: Database, path: string): void {
  if (sameFile(path, profile.file ?? ''))
    throw new Exit(EXIT.usage, `${path} is the database itself. Name another file with --out.`);
}
