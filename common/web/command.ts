import { DbeditError } from '../errors.ts';
import { LINE_BREAK } from '../lines.ts';
import { parseBody } from './command-body.ts';
import { findName, type HttpCommand, type Part, type Slot, unknownName } from './slots.ts';
import { fitsHeader, HEADER_NAME } from './url.ts';

const METHODS = ['POST', 'PUT', 'PATCH', 'MERGE', 'DELETE'];

function invalid(message: string): DbeditError {
  return new DbeditError('invalid', message);
}

function parseBraces(text: string, names: string[], placeAfter: (before: string) => Slot['place']): Part[] {
  let before = '';
  return text.split(/\{([^{}"]+)\}/).map((piece, index): Part => {
    if (index % 2 === 0) {
      before += piece;
      return piece;
    }
    const name = findName(names, piece.trim());
    if (name === undefined) throw unknownName(`{${piece}}`);
    return { name, place: placeAfter(before) };
  });
}

function parseUrl(text: string, names: string[]): Pick<HttpCommand, 'origin' | 'path' | 'query'> {
  const [start, origin = null] = /^(?:\{\$?url\}|(https?:\/\/[^/\\?#{}\s]+))/i.exec(text) ?? [];
  const rest = text.slice(start?.length);
  if (/^https?:\/\/[^/?]*\{/i.test(text)) throw invalid('A value cannot be part of the host. Put it after a / or a ?.');
  if (!start || (origin && !/^([/?]|$)/.test(rest)))
    throw invalid('The URL has to begin with {$url}, https:// or http://.');
  const literal = rest.replace(/\{[^{}"]+\}/g, (slot) => 'x'.repeat(slot.length));
  if (/[{}]/.test(literal)) throw invalid('A brace in the URL has no partner.');
  if (/[#\\]/.test(literal)) throw invalid('The URL cannot hold # or \\. Write %23 or %5C.');
  if (/\s/.test(literal.replace(/\?.*/, '')))
    throw invalid('The URL cannot hold a space. A body follows after an empty line.');
  const split = literal.includes('?') ? literal.indexOf('?') : rest.length;
  // Between apostrophes, as in OData's Customers('{id}'), a value's own apostrophes are doubled.
  const place = (before: string): Slot['place'] => (before.split("'").length % 2 === 0 ? 'quoted-url' : 'url');
  return {
    origin,
    path: parseBraces(rest.slice(0, split), names, place),
    query: parseBraces(rest.slice(split), names, place),
  };
}

function parseHeader(line: string, names: string[]): [string, Part[]] {
  const colon = line.indexOf(':');
  const name = line.slice(0, Math.max(colon, 0)).trim();
  if (!HEADER_NAME.test(name)) throw invalid('A header is written “Name: value”. Leave an empty line before the body.');
  const parts = parseBraces(line.slice(colon + 1).trim(), names, () => 'header');
  if (parts.some((part) => typeof part === 'string' && !fitsHeader(part)))
    throw invalid(`The header ${name} holds a character that cannot be sent.`);
  return [name, parts];
}

/** `names` are those of the columns and then of the parameters. */
export function parseCommand(text: string, names: string[]): HttpCommand {
  const lines = text.trim().split(LINE_BREAK);
  const gap = lines.findIndex((line) => line.trim() === '');
  const [first = '', ...headerLines] = gap < 0 ? lines : lines.slice(0, gap);
  const word = first.split(/\s/, 1)[0] ?? '';
  const method = word.toUpperCase();
  if (!METHODS.includes(method))
    throw invalid('A command begins with POST, PUT, PATCH, MERGE or DELETE, and then a URL.');
  const url = parseUrl(
    first
      .slice(word.length)
      .trim()
      .replace(/\sHTTP\/1\.[01]$/i, '')
      .trim(),
    names,
  );
  const headers = headerLines.map((line) => parseHeader(line, names));
  const type = headers.find(([name]) => name.toLowerCase() === 'content-type')?.[1][0];
  const body = gap < 0 ? null : parseBody(lines.slice(gap).join('\n').trim(), String(type ?? ''), names);
  return { method, ...url, headers, body };
}
