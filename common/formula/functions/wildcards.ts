/** Excel's patterns: `*` is any run, `?` any character, and `~` makes the next of these plain. Case does not count. */
import { ErrorValue } from '../result.ts';

/** Excel's own limit. Nothing backtracks past a star, so it bounds the work for each character of the text. */
const MAX_PATTERN = 255;
const TOO_LONG = new ErrorValue('#VALUE!', `A pattern has at most ${MAX_PATTERN} characters`);

/** The characters between two stars; null is `?`. */
type Piece = (string | null)[];
export type Pattern = Piece[];

/** Lower case of the same length, so that places in the text stay where they are. */
function fold(text: string): string {
  return text.replaceAll('İ', 'i').toLowerCase();
}

/** Text that has no wildcards comes back as the text that it stands for. */
export function readPattern(source: string): Pattern | string | ErrorValue {
  if (!/[*?]/.test(source.replace(/~[*?~]/g, ''))) return source.replace(/~([*?~])/g, '$1');
  if (source.length > MAX_PATTERN) return TOO_LONG;
  const pieces: Pattern = [[]];
  for (const [part] of fold(source).matchAll(/~[*?~]|./gs)) {
    if (part === '*') pieces.push([]);
    else pieces.at(-1)?.push(part === '?' ? null : part.slice(-1));
  }
  return pieces;
}

export function escapePattern(text: string): string {
  return text.replace(/[*?~]/g, '~$&');
}

function fitsAt(piece: Piece, text: string, at: number): boolean {
  return at + piece.length <= text.length && piece.every((part, index) => part === null || part === text[at + index]);
}

function find(piece: Piece, text: string, from: number): number {
  for (let at = from; at + piece.length <= text.length; at++) if (fitsAt(piece, text, at)) return at;
  return -1;
}

/** Where the pieces end when each takes its first place, which leaves the most room; -1 if one has none. */
function endOf(pieces: Piece[], text: string, from: number): number {
  let end = from;
  for (const piece of pieces) {
    const at = find(piece, text, end);
    if (at < 0) return -1;
    end = at + piece.length;
  }
  return end;
}

export function matcherOf([first = [], ...middle]: Pattern): (text: string) => boolean {
  const last = middle.pop();
  return (source) => {
    const text = fold(source);
    if (!fitsAt(first, text, 0)) return false;
    if (!last) return text.length === first.length;
    const end = endOf(middle, text, first.length);
    return end >= 0 && end <= text.length - last.length && fitsAt(last, text, text.length - last.length);
  };
}

/** Where the first match starts, or -1. */
export function searchFor(pattern: Pattern | string, source: string, from: number): number {
  const text = fold(source);
  if (typeof pattern === 'string') return text.indexOf(fold(pattern), from);
  const [first = [], ...rest] = pattern;
  const at = find(first, text, from);
  return at >= 0 && endOf(rest, text, at + first.length) >= 0 ? at : -1;
}
