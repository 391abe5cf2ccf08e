/** Takes out of a client's query and body the names that only the server may send. The rest keeps its bytes. */
import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { unescape as unescapeUrl } from 'node:querystring';
import type { Readable } from 'node:stream';
import { Problem } from '../problem.ts';
import { isJson } from './template.ts';
import { checked } from './upload.ts';

export type IsReserved = (name: string) => boolean;

const MOST_NAMES = 10_000;

/** Frameworks read `userId`, `USER_ID`, `user.id` and `user-id` as one name. */
export function plainName(name: string): string {
  return name
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function reserving(names: string[]): IsReserved {
  const reserved = new Set(names.map(plainName));
  reserved.delete('');
  // `userId[]`, `[userId]` and `userId.x` are that name too, as a list or an object.
  return (name) =>
    [name, /^\[*([^[\]\0]*)/.exec(name)?.[1], name.split('.', 1)[0]].some((one) => reserved.has(plainName(one ?? '')));
}

export function nameOfPair(pair: string): string {
  const [name = ''] = new URLSearchParams(`&${pair}`).keys();
  return name;
}

/** Some servers also end a pair at a semicolon. */
export function scrubPairs(text: string, isReserved: IsReserved): string[] {
  return text.split('&').filter((pair) => !pair.split(';').some((piece) => isReserved(nameOfPair(piece))));
}

function unreadable(why: string, status = 400): Problem {
  return new Problem(status, undefined, { detail: `The body cannot be forwarded, since ${why}.` });
}

/** Checking a name takes far longer than sending one. */
function counting(isReserved: IsReserved): IsReserved {
  let count = 0;
  return (name) => {
    if (++count > MOST_NAMES) throw unreadable(`it has more than ${MOST_NAMES} fields`, 413);
    return isReserved(name);
  };
}

/** Cuts members out of the text of a valid JSON object, so that numbers keep their digits. */
function scrubObject(text: string, isReserved: IsReserved): string {
  const members: string[] = [];
  let depth = 0;
  let start = text.indexOf('{') + 1;
  let name: string | undefined;
  let isChanged = false;
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') {
      const opening = at;
      for (at++; text[at] !== '"'; at++) if (text[at] === '\\') at++;
      name ??= String(JSON.parse(text.slice(opening, at + 1)));
    } else if (mark === '{' || mark === '[') depth++;
    else if (mark === '}' || mark === ']') depth--;
    if ((mark === ',' && depth === 1) || (mark === '}' && depth === 0)) {
      if (isReserved(name ?? '')) isChanged = true;
      else members.push(text.slice(start, at));
      start = at + 1;
      name = undefined;
    }
  }
  return isChanged ? `{${members.join(',')}}` : text;
}

const DISPOSITION = 'content-disposition';
const LONGEST_DISPOSITION = 4096;

/** Reads each part's name wherever it stands, since an upstream may see other boundaries than we would. */
class PartNames {
  readonly #isReserved: IsReserved;
  /** What may be the start of a header that the next chunk completes. */
  #rest = '';

  constructor(isReserved: IsReserved) {
    this.#isReserved = isReserved;
  }

  check(chunk: Buffer): void {
    const text = this.#rest + chunk.toString('latin1');
    this.#rest = text.slice(-DISPOSITION.length - 16);
    const starts = new RegExp(`[\\r\\n][ \\t]{0,8}${DISPOSITION}`, 'gi');
    for (let found = starts.exec(text); found; found = starts.exec(text)) {
      const window = text.slice(starts.lastIndex, starts.lastIndex + LONGEST_DISPOSITION);
      const end = window.search(/\r\n[^ \t]|\n\r?\n/);
      if (end < 0 && window.length === LONGEST_DISPOSITION)
        throw unreadable('a part’s Content-Disposition is too long');
      if (end < 0) {
        this.#rest = text.slice(found.index);
        return;
      }
      this.#checkHeader(Buffer.from(window.slice(0, end), 'latin1').toString());
      starts.lastIndex += end;
    }
  }

  #checkHeader(header: string): void {
    if (/[:;]\s*name\s*(?:\*|=\s*"?=\?)/i.test(header)) throw unreadable('a part’s name is encoded');
    for (const [, quoted, bare = ''] of header.matchAll(/\bname\s*=\s*(?=(?:"((?:[^"\\]|\\.)*)|([^;\s]*)))/gis)) {
      if (this.#isReserved(unescapeUrl(quoted ?? bare)))
        throw unreadable('one of its parts has a name that only the server may send');
    }
  }
}

/** What may stand before JSON, in any encoding. */
const BLANKS = /^[\s\0\xef\xbb\xbf\xfe\xff]*/;

function firstMark(body: Buffer): string | undefined {
  return body.toString('latin1').replace(BLANKS, '')[0];
}

/** A part's value follows its name, so the upstream never gets the value of a refused one. */
function checkedUpload(body: Readable, parts: PartNames): Readable {
  let first: string | undefined;
  return checked(body, (chunk) => {
    first ??= firstMark(chunk);
    if (first === '{') throw unreadable('it is JSON that claims to be multipart');
    parts.check(chunk);
  });
}

/** When `isStrict`, as it is where claims are forwarded, a body that might hide a name from us is refused. */
export function scrubBody(
  body: Buffer | Readable,
  headers: IncomingHttpHeaders,
  reserved: IsReserved,
  isStrict: boolean,
): Buffer | Readable {
  const isReserved = counting(reserved);
  const type = headers['content-type'] ?? '';
  const isPacked = !/^(?:identity)?$/i.test(headers['content-encoding'] ?? '');
  const charsets = [...type.matchAll(/charset\s*=\s*"?([\w-]*)/gi)];
  if (isPacked || charsets.some(([, charset = '']) => !/^(?:utf-?8|us-ascii|iso-8859-1)$/i.test(charset))) {
    if (isStrict) throw unreadable('it is compressed, or not in UTF-8', 415);
    return body;
  }
  const parts = new PartNames(isReserved);
  if (!Buffer.isBuffer(body)) return checkedUpload(body, parts);
  if (/multipart/i.test(type)) parts.check(body);
  // Many servers read JSON whatever the declared type, and some guess its encoding.
  const looksLikeObject = firstMark(body) === '{';
  let kept = body;
  if (looksLikeObject || /^[^;]*json/i.test(type)) {
    const text = body.toString().replace(/^\ufeff/, '');
    if (!isUtf8(body) || !isJson(text)) {
      if (isStrict) throw unreadable('it is not valid JSON');
    } else if (looksLikeObject) kept = Buffer.from(scrubObject(text, isReserved));
  }
  if (type !== '' && !/urlencoded/i.test(type)) return kept;
  const form = Buffer.from(scrubPairs(kept.toString('latin1'), isReserved).join('&'), 'latin1');
  // Cutting pairs out can leave JSON that was not there to be checked.
  if (form.length < kept.length && firstMark(form) === '{') throw unreadable('it reads both as a form and as JSON');
  return form;
}
