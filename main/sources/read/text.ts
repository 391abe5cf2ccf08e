import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import iconv from 'iconv-lite';
import { DbeditError } from '../../../common/errors.ts';
import { LINE_BREAK } from '../../../common/lines.ts';
import type { Page } from './found.ts';
import { count, quoted, Unreadable } from './limits.ts';
import type { SourceBytes } from './table.ts';

const ALIASES: Record<string, string> = {
  65001: 'utf-8',
  utf8: 'utf-8',
  1200: 'utf-16le',
  'utf-16': 'utf-16le',
  utf16: 'utf-16le',
  unicode: 'utf-16le',
  1201: 'utf-16be',
  12000: 'utf-32le',
  12001: 'utf-32be',
  10000: 'macintosh',
  20866: 'koi8-r',
  21866: 'koi8-u',
  51932: 'euc-jp',
  54936: 'gb18030',
  // As in browsers: what is labelled so is nearly always its Windows superset.
  ...Object.fromEntries(
    ['ansi', 'ascii', 'us-ascii', '20127', '28591', 'iso-8859-1', 'latin1'].map((name) => [name, 'windows-1252']),
  ),
};

function encodingNamed(written: string): string | undefined {
  const lower = written.trim().toLowerCase();
  const number = Number(/^(?:cp)?(\d+)$/.exec(lower)?.[1]);
  const windows = number >= 1250 && number <= 1258 ? `windows-${number}` : undefined;
  const iso = number > 28591 && number <= 28606 ? `iso-8859-${number - 28590}` : undefined;
  const key = number ? String(number) : lower;
  const name = Object.hasOwn(ALIASES, key) ? ALIASES[key] : (windows ?? iso ?? (number ? `cp${number}` : lower));
  return name && !/^(?:base64|hex|binary)$/.test(name) && iconv.encodingExists(name) ? name : undefined;
}

/** The encoding that a byte-order mark or the place of zero bytes proves. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const sample = head.subarray(0, 2000);
  const [even = 0, odd = 0] = [0, 1].map((side) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) < Math.max(2, sample.length / 20)) return undefined;
  return odd > even * 8 ? 'utf-16le' : even > odd * 8 ? 'utf-16be' : undefined;
}

/** Good enough to tell the format by, before the encoding is known. */
export function roughText(head: Buffer): string {
  return iconv.decode(head, markedEncoding(head) ?? 'latin1');
}

/** Where the last character starts, if it may go on in the next chunk. */
function wholeLength(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    const byte = bytes[at] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return at;
  }
  return bytes.length;
}

async function isAllUtf8({ bytes, check }: Page): Promise<boolean> {
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of bytes.open()) {
    check();
    const joined = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const length = wholeLength(joined);
    if (!isUtf8(joined.subarray(0, length))) return false;
    rest = joined.subarray(length);
  }
  return isUtf8(rest);
}

interface Foreign {
  /** The first line that is not UTF-8, and the stretch of it that shows it. */
  line: number;
  example: Buffer;
  sample: Buffer;
  /** Whether most of what is outside ASCII is good UTF-8 all the same. */
  mostlyUtf8: boolean;
}

async function foreignText({ bytes, check }: Page): Promise<Foreign> {
  const stretches: string[] = [];
  let first: { line: number; example: Buffer } | undefined;
  let [line, good, rest] = [1, 0, ''];
  const take = (text: string): void => {
    for (const part of text.split(LINE_BREAK)) {
      for (const stretch of /[\x80-\xff]/.test(part) ? part.split(/[,;\t"<>]/) : []) {
        const at = stretch.search(/[\x80-\xff]/);
        if (at < 0) continue;
        if (isUtf8(Buffer.from(stretch, 'latin1'))) good++;
        else {
          first ??= { line, example: Buffer.from(stretch.slice(Math.max(0, at - 20), at + 20), 'latin1') };
          stretches.push(stretch.slice(Math.max(0, at - 100), at + 200).replace(/(?<=.{200})[\x80-\xff]+$/, ''));
        }
      }
      line++;
    }
  };
  for await (const chunk of bytes.open()) {
    check();
    const text = rest + Buffer.from(chunk).toString('latin1');
    const end = text.lastIndexOf('\n');
    const isEndless = end < 0 && text.length > 2 ** 20;
    rest = isEndless ? '' : text.slice(end + 1);
    if (end >= 0 || isEndless) take(isEndless ? text : text.slice(0, end).replace(/\r$/, ''));
    if (stretches.length >= 500) break;
  }
  if (stretches.length < 500) take(rest);
  const sample = Buffer.from(stretches.slice(0, 500).join(' '), 'latin1');
  return { line, example: sample, ...first, sample, mostlyUtf8: good > stretches.length };
}

/** Settles the page's encoding. `declared` is what the document says of itself. */
export async function findEncoding(page: Page, head: Buffer, declared?: string): Promise<string> {
  const given = page.given.encoding === undefined ? undefined : encodingNamed(page.given.encoding);
  if (page.given.encoding !== undefined && !given) {
    const message = `${quoted(page.given.encoding)} is not a known encoding. Try utf-8, windows-1252 or a code page's number.`;
    throw new DbeditError('invalid', message);
  }
  const marked = markedEncoding(head);
  if (marked && given && marked !== given) page.notes.push(`Read as ${marked}, not ${given}, as its first bytes show.`);
  const certain = marked ?? given;
  if (certain && certain !== 'utf-8') return certain;
  const labelled = [/charset="?([\w-]+)/i.exec(page.bytes.mediaType ?? '')?.[1], declared]
    .map((name) => name && encodingNamed(name))
    .find((name) => name && !name.startsWith('utf-'));
  // Text in a code page is next to never valid UTF-8 by chance, whereas labels are often wrong.
  if (await isAllUtf8(page)) return 'utf-8';
  if (labelled && !certain) return labelled;

  const { line, example, sample, mostlyUtf8 } = await foreignText(page);
  if (certain || mostlyUtf8) {
    const fault = `line ${count(line)} is not valid UTF-8 at ${quoted(example.toString())}`;
    throw new Unreadable(`${fault}. Mend that line, or choose another encoding.`);
  }
  const { codePageChoices, rankCodePages } = await import('./code-pages.ts');
  const ranked = rankCodePages(sample);
  const taken = ranked[0]?.name ?? 'windows-1252';
  const shown = quoted(iconv.decode(example, taken));
  page.doubts.push({
    option: 'encoding',
    message: `The text is not UTF-8 and names no encoding. It was read as ${taken}, so line ${count(line)} has ${shown}.`,
    choices: codePageChoices(ranked, sample),
    taken,
  });
  return taken;
}

export interface Piece {
  text: string;
  progress: number;
  last: boolean;
}

/** The text in pieces, without its byte-order mark. */
export async function* piecesOf(bytes: SourceBytes, encoding: string): AsyncIterable<Piece> {
  const isUtf = encoding.startsWith('utf-');
  const decoder = encoding === 'utf-8' ? new StringDecoder('utf8') : iconv.getDecoder(encoding);
  let [read, started] = [0, false];
  const clean = (text: string): string => {
    if (!isUtf && text.includes('\ufffd'))
      throw new Unreadable(`it has bytes that mean nothing in ${encoding}. Choose another encoding.`);
    if (started || text === '') return text;
    started = true;
    return text.replace(/^\ufeff+/, '');
  };
  for await (const chunk of bytes.open()) {
    read += chunk.length;
    const text = clean(decoder.write(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length)));
    yield { text, progress: Math.min(1, read / bytes.size), last: false };
  }
  yield { text: clean(decoder.end() ?? ''), progress: 1, last: true };
}

/** The text from its start: all of it, or the pieces that reach `length`. */
export async function textOf(page: Page, encoding: string, length = Number.POSITIVE_INFINITY): Promise<Piece> {
  let text = '';
  for await (const piece of piecesOf(page.bytes, encoding)) {
    page.check();
    if (text.length >= length && !piece.last) return { ...piece, text };
    text += piece.text;
  }
  return { text, progress: 1, last: true };
}
