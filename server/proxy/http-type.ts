/** Reads the comment on a composite type as an HTTP request. */

import { LINE_BREAK } from '../../common/lines.ts';
import { HEADER_NAME } from '../../common/web/url.ts';
import type { Endpoint, SqlType } from '../rest/endpoint.ts';
import { invalid } from '../rest/operation.ts';
import { DURATION_ADVICE, parseDuration } from '../settings/duration.ts';
import { type Address, fillAddress, parseAddress } from './address.ts';
import { isFraming } from './headers.ts';
import { LONGEST_WAIT_MS } from './settings.ts';
import { METHODS } from './target.ts';
import { fill, fillBody, headerValue, inHeader, parseTemplate, type Template, type Values } from './template.ts';
import type { Outgoing } from './upstream.ts';

const REQUEST_LINE = new RegExp(`^[ \\t]*(${METHODS.join('|')})[ \\t]+((?:https?://|[/{]).*)$`, 'im');
const DIRECTIVE = /^@?(timeout|retry_delay|cache)(?:\s*[=:]\s*|\s+|$)(.*)$/i;

interface Directives {
  timeoutMs?: number;
  retryDelays: number[];
  /** The statuses that are tried again; when empty, all but 2xx. */
  retryOn: number[];
  cacheMs?: number;
}

export interface HttpType extends Directives {
  method: string;
  address: Address;
  headers: [name: string, value: Template][];
  body: Template | null;
}

export function isHttpType({ fields, comment }: SqlType): boolean {
  return fields !== undefined && REQUEST_LINE.test(comment ?? '');
}

function timeOf(text: string, directive: string): number {
  const ms = parseDuration(text);
  if (!ms || ms > LONGEST_WAIT_MS) throw invalid(`@${directive} ${DURATION_ADVICE}, and a day at most.`);
  return ms;
}

function readDirective(line: string): Partial<Directives> | undefined {
  const [, written, text = ''] = DIRECTIVE.exec(line) ?? [];
  const name = written?.toLowerCase();
  if (name === undefined) return undefined;
  if (name === 'timeout') return { timeoutMs: timeOf(text, name) };
  if (name === 'cache') return { cacheMs: text === '' ? Infinity : timeOf(text, name) };
  const [delays = '', statuses = ''] = text.split(/\s+on\s+/i);
  const retryOn = statuses
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  if (!retryOn.every(Number.isInteger)) throw invalid('@retry_delay is written “@retry_delay 1s, 2s on 429, 503”.');
  return { retryDelays: delays.split(',').map((delay) => timeOf(delay, name)), retryOn };
}

function readHeader(line: string, endpoint: Endpoint): [string, Template] {
  const [, name = '', value = ''] = /^([^:]*):\s*(.*)$/.exec(line) ?? [];
  if (!HEADER_NAME.test(name) || headerValue(value) === undefined)
    throw invalid('A header is written “Name: value”. Leave an empty line before the body.');
  if (isFraming(name.toLowerCase())) throw invalid(`The server sets the header ${name} by itself. Leave it out.`);
  return [name.toLowerCase(), parseTemplate(value, endpoint)];
}

/** Directives may stand before the request line, or among the headers. Other lines before it are prose. */
export function parseHttpType(comment: string, endpoint: Endpoint): HttpType {
  const lines = comment.split(LINE_BREAK);
  const start = lines.findIndex((line) => REQUEST_LINE.test(line));
  const gap = lines.findIndex((line, at) => at > start && line.trim() === '');
  const [, method = '', url = ''] = REQUEST_LINE.exec(lines[start] ?? '') ?? [];
  const body = gap < 0 ? '' : lines.slice(gap).join('\n').trim();
  const type: HttpType = {
    method: method.toUpperCase(),
    address: parseAddress(url.trim().replace(/\s+HTTP\/[\d.]+$/i, ''), endpoint),
    headers: [],
    body: body === '' ? null : parseTemplate(body, endpoint, 'keep'),
    retryDelays: [],
    retryOn: [],
  };
  for (const [at, line] of (gap < 0 ? lines : lines.slice(0, gap)).map((one) => one.trim()).entries()) {
    const directive = readDirective(line);
    if (directive) Object.assign(type, directive);
    else if (line.startsWith('@')) throw invalid('Its directives are @timeout, @retry_delay and @cache.');
    else if (at > start) type.headers.push(readHeader(line, endpoint));
  }
  if (type.cacheMs !== undefined && type.method !== 'GET') throw invalid('@cache is for GET requests only.');
  if (type.body && type.method === 'GET')
    throw invalid('A GET request has no body. Put directives and prose before the request line.');
  if (type.body && !type.headers.some(([name]) => name === 'content-type')) {
    const isJson = /^(?:\{\s*"|\[)/.test(body);
    type.headers.push(['content-type', [isJson ? 'application/json' : 'text/plain; charset=utf-8']]);
  }
  return type;
}

export function requestOf({ method, address, headers: templates, body }: HttpType, values: Values): Outgoing {
  const headers = Object.fromEntries(
    templates.map(([name, value]) => [name, headerValue(fill(value, values, inHeader))]),
  );
  // As written, so that no value chooses how the others are escaped.
  const contentType = templates
    .findLast(([name]) => name === 'content-type')?.[1]
    .filter((part) => typeof part === 'string');
  return {
    origin: address.origin,
    method,
    url: fillAddress(address, values),
    headers: { 'user-agent': 'dbedit', ...headers },
    body: body && Buffer.from(fillBody(body, contentType?.join('') ?? '', values)),
  };
}
