import { existsSync, mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MAX_FILE_BYTES } from '../../common/limits.ts';
import { decodeText, fileFailure, type StagedFile, stageFile, tooLarge } from '../../main/storage/files.ts';
import { generate, type SqlFile } from './generate.ts';
import type { Target } from './targets.ts';

type Encode = (text: string) => Buffer;

const UTF8: Encode = (text) => Buffer.from(text);
const UTF16LE: Encode = (text) => Buffer.from(text, 'utf16le');
const UTF16BE: Encode = (text) => UTF16LE(text).swap16();
const ENCODINGS = [UTF8, UTF16LE, UTF16BE].flatMap((encode): Encode[] => [encode, (text) => encode(`\uFEFF${text}`)]);

function readSql(path: string): SqlFile & { real: string; encode: Encode } {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) throw tooLarge(path);
    const bytes = readFileSync(path);
    const text = decodeText(bytes, path);
    const encode = ENCODINGS.find((each) => each(text).equals(bytes)) ?? UTF8;
    return { path, real: realpathSync(path), text, encode };
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

/** No file takes another's place until all have been written. Returns the paths of those that changed. */
function writeTogether(contents: [path: string, bytes: Buffer][]): string[] {
  const staged = new Map<string, StagedFile>();
  let current = '';
  try {
    for (const [path, bytes] of contents) {
      current = path;
      if (existsSync(path) && readFileSync(path).equals(bytes)) continue;
      mkdirSync(dirname(path), { recursive: true });
      const file = stageFile(path);
      staged.set(path, file);
      writeFileSync(file.temporary, bytes, { flush: true });
    }
    for (const [path, file] of staged) {
      current = path;
      file.commit();
    }
    return [...staged.keys()];
  } catch (error) {
    for (const file of staged.values()) file.discard();
    throw fileFailure('written', current, error);
  }
}

export function generateFiles(
  paths: string[],
  out: string,
  target?: Target,
): { changed: string[]; warnings: string[] } {
  const files = [...new Map(paths.map(readSql).map((file) => [file.real, file])).values()];
  const { texts, document, rewrites, warnings } = generate(files, target);
  const changed = writeTogether([
    ...files.map(({ path, text, encode }, index): [string, Buffer] => [path, encode(texts[index] ?? text)]),
    [join(out, 'openapi.json'), UTF8(document)],
    [join(out, 'rewrites.conf'), UTF8(rewrites)],
  ]);
  return { changed, warnings };
}
