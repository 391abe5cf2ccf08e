import { DbeditError } from '../errors.ts';
import type { HttpCommand } from './slots.ts';
import { findName, type Part, type RowSlot, unknownName } from './slots.ts';

const WORD = /[\p{L}\p{N}_]/u;
const ROW_VALUES = /^@(json|form)_(row|changed)_values\b/i;

/** The known name that `rest` begins with, as `@name`, `@{name}` or `{name}`. After a bare @, the longest one. */
function nameAt(rest: string, names: string[]): { name: string; length: number } | undefined {
  const [braced, inner = ''] = /^@?\{([^{}"]+)\}/.exec(rest) ?? [];
  const name = braced && findName(names, inner.trim());
  if (braced) return name ? { name, length: braced.length } : undefined;
  if (!rest.startsWith('@')) return undefined;
  const [longest] = [...names, 'url', '$url']
    .map((known) => rest.slice(1, known.length + 1))
    .filter((written) => findName(names, written) && !WORD.test(rest[written.length + 1] ?? ''))
    .sort((a, b) => b.length - a.length);
  return longest ? { name: findName(names, longest) as string, length: longest.length + 1 } : undefined;
}

function rowAt(rest: string, format: 'json' | 'form'): { row: RowSlot['row']; length: number } | undefined {
  const [written, own, which] = ROW_VALUES.exec(rest) ?? [];
  if (!written) return undefined;
  if (own?.toLowerCase() !== format)
    throw new DbeditError(
      'invalid',
      `${written} cannot stand in a ${format === 'json' ? 'JSON' : 'form'} body. Use @${format}_row_values.`,
    );
  return { row: which?.toLowerCase() === 'row' ? 'all' : 'changed', length: written.length };
}

function wordAt(rest: string): string {
  return /^@?(\{[^{}]*\}|[\p{L}\p{N}_.]*)/u.exec(rest)?.[0] ?? rest;
}

/** Text in which an @ that follows a letter, as in an e-mail address, or that begins no known name, is itself. */
function parseText(text: string, names: string[], place: 'string' | 'form'): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < text.length; ) {
    const rest = text.slice(at);
    const plain = /^(?:\\u[0-9a-f]{4}|\\.|[^@{\\]+)/is.exec(rest)?.[0];
    const isAddress = rest[0] === '@' && rest[1] !== '{' && WORD.test(text[at - 1] ?? '') && text[at - 2] !== '\\';
    const found = plain || isAddress ? undefined : nameAt(rest, names);
    if (!found && rest.startsWith('@{')) throw unknownName(wordAt(rest));
    parts.push(found ? { name: found.name, place } : (plain ?? rest.charAt(0)));
    at += found?.length ?? plain?.length ?? (rest.startsWith('@@') ? 2 : 1);
  }
  // Alone, an unknown name is surely a slip, and would overwrite a value with itself.
  if (/^(@[\p{L}\p{N}_]+|\{[\p{L}\p{N}_]+\})$/u.test(text) && parts.every((part) => typeof part === 'string'))
    throw unknownName(text);
  return parts;
}

function parseString(quoted: string, names: string[]): Part[] {
  const parts = parseText(quoted.slice(1, -1), names, 'string');
  const [only] = parts;
  return parts.length === 1 && typeof only === 'object' && 'name' in only
    ? [{ name: only.name, place: 'whole-string' }]
    : ['"', ...parts, '"'];
}

function parseJson(text: string, names: string[]): Part[] {
  const parts: Part[] = [];
  const open: string[] = [];
  let last = '';
  for (let at = 0; at < text.length; ) {
    const rest = text.slice(at);
    const quoted = /^"(?:[^"\\]|\\.)*"/s.exec(rest)?.[0];
    const row = rowAt(rest, 'json');
    const found = row ? undefined : nameAt(rest, names);
    const mark = rest.charAt(0);
    // A member's name, such as "@type", is never a value's place.
    if (quoted) parts.push(...(/^\s*:/.test(rest.slice(quoted.length)) ? [quoted] : parseString(quoted, names)));
    else if (row) parts.push({ row: row.row, place: open.at(-1) === '{' && last !== ':' ? 'members' : 'object' });
    else if (found) parts.push({ name: found.name, place: 'json' });
    else if (mark === '@') throw unknownName(wordAt(rest));
    else {
      parts.push(mark);
      if (mark === '{' || mark === '[') open.push(mark);
      if (mark === '}' || mark === ']') open.pop();
    }
    if (mark.trim()) last = mark;
    at += quoted?.length ?? row?.length ?? found?.length ?? 1;
  }
  const samples: Record<string, string> = { members: '"a":0', string: '' };
  try {
    JSON.parse(parts.map((part) => (typeof part === 'string' ? part : (samples[part.place] ?? 'null'))).join(''));
  } catch {
    throw new DbeditError('invalid', 'The body is not valid JSON. Check its quotes, commas and brackets.');
  }
  return parts;
}

function parseForm(text: string, names: string[]): Part[] {
  const pairs = text
    .split(/[&\n]/)
    .map((pair) => pair.trim())
    .filter(Boolean);
  return pairs.flatMap((pair, index): Part[] => {
    const row = rowAt(pair, 'form');
    const joint = index > 0 ? ['&'] : [];
    if (row?.length === pair.length) return [...joint, { row: row.row, place: 'form' }];
    const equals = pair.indexOf('=') + 1;
    if (equals < 2)
      throw new DbeditError('invalid', 'The body has to be JSON, or a form such as name=@name&city=@city.');
    if (ROW_VALUES.test(pair.slice(equals)))
      throw new DbeditError('invalid', 'In a form, @form_row_values stands alone, with no name before it.');
    return [...joint, pair.slice(0, equals), ...parseText(pair.slice(equals), names, 'form')];
  });
}

/** The format is that of the `Content-Type`, if the command has one, and otherwise plain from how the body begins. */
export function parseBody(text: string, contentType: string, names: string[]): HttpCommand['body'] {
  if (text.startsWith('<') || /xml|multipart/i.test(contentType))
    throw new DbeditError('invalid', 'The body has to be JSON or a URL-encoded form.');
  const isJson = /json/i.test(contentType) || (!/urlencoded/i.test(contentType) && /^([[{"]|@json_)/i.test(text));
  return isJson ? { format: 'json', parts: parseJson(text, names) } : { format: 'form', parts: parseForm(text, names) };
}
