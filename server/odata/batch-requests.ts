/** Reads the requests of a `$batch`, from multipart or from JSON. */

import { formatCount } from '../../common/counts.ts';
import { fieldOf, isObject, type Json, jsonText, textOf } from '../../main/json.ts';
import { partsOf, split } from '../../main/odata/batch.ts';
import { jsonIn } from './body.ts';
import type { Request } from './message.ts';
import { invalid, quoted, Refusal, unsupported } from './refusal.ts';

const MOST_REQUESTS = 20_000;

/** One request, or a change set. */
export interface Unit {
  requests: Request[];
  together: boolean;
  /** Its name as an atomicity group, and the requests and groups that must have succeeded before it. */
  group?: string;
  needs: string[];
}

/** Only the path of an absolute URL counts: nothing is ever sent to it. */
function relative(url: string, root: string): string {
  const [path, base] = [url.replace(/^https?:\/\/[^/]*/i, ''), new URL(root).pathname];
  if (!path.startsWith('/')) return path;
  if (path.startsWith(base)) return path.slice(base.length);
  if (path !== url || path.startsWith('/odata/')) throw invalid(`${quoted(url)} is not in this service.`);
  return path.slice(1);
}

function requestIn(part: string, root: string): Request {
  const outer = split(part);
  const line = outer.body.trimStart().split(/\r?\n/, 1)[0]?.trim() ?? '';
  const [, method, url] = /^([A-Z]+) (.*)$/.exec(line.replace(/ HTTP\/1\.[01]$/, '')) ?? [];
  if (!method || url === undefined)
    throw invalid(`A part of the batch starts with ${quoted(line)}, which is no request.`);
  const { headers, body } = split(outer.body.trimStart());
  const id = outer.headers.get('content-id') ?? headers.get('content-id');
  return { method, url: relative(url, root), headers, body, id: id?.replace(/[^ -~]/g, '') };
}

function multipartUnits({ headers, body }: Request, root: string): Unit[] {
  const cut = (type: string, text: string): string[] => {
    const parts = partsOf(type, text);
    if (!parts) throw invalid('The batch is cut short, or its parts do not have the boundary that its type names.');
    refuseMany(parts.length);
    return parts;
  };
  return cut(headers.get('content-type') ?? '', body).map((part): Unit => {
    const outer = split(part);
    const type = outer.headers.get('content-type') ?? '';
    const together = /^multipart\//i.test(type);
    const parts = together ? cut(type, outer.body) : [part];
    return { requests: parts.map((own) => requestIn(own, root)), together, needs: [] };
  });
}

function jsonRequest(item: Json, root: string): Request & { id: string } {
  const [id, method, url, given = {}, body] = ['id', 'method', 'url', 'headers', 'body'].map((name) =>
    fieldOf(item, name),
  );
  if (typeof id !== 'string' || typeof method !== 'string' || typeof url !== 'string' || !isObject(given))
    throw invalid('Each request of the batch needs an id, a method and a url.');
  if (fieldOf(item, 'if') !== undefined) throw unsupported('“if” in a batch');
  const headers = new Map([['content-type', 'application/json']]);
  for (const [name, value = null] of Object.entries(given)) headers.set(name.toLowerCase(), textOf(value));
  const text = body === undefined || body === null ? '' : jsonText(body);
  return { id: textOf(id), method: method.toUpperCase(), url: relative(url, root), headers, body: text };
}

function jsonUnits(batch: Request, root: string): Unit[] {
  const items = fieldOf(jsonIn(batch), 'requests');
  if (!Array.isArray(items)) throw invalid('The batch must be a JSON object with a list of “requests”.');
  refuseMany(items.length);
  const units: Unit[] = [];
  const known = new Set<string>();
  const claim = (name: string): void => {
    if (known.has(name))
      throw invalid(`${quoted(name)} is used twice. Give each request its own id, and keep a group together.`);
    known.add(name);
  };
  for (const item of items) {
    const request = jsonRequest(item, root);
    const [named, depends = []] = [fieldOf(item, 'atomicityGroup'), fieldOf(item, 'dependsOn')];
    const group = named === undefined || named === null ? undefined : textOf(named);
    const needs = Array.isArray(depends) ? depends.map(textOf) : [textOf(depends)];
    const unknown = needs.find((name) => !known.has(name));
    if (unknown !== undefined)
      throw invalid(`${quoted(request.id)} depends on ${quoted(unknown)}, which is not before it.`);
    claim(request.id);
    if (group === undefined || units.at(-1)?.group !== group) {
      if (group !== undefined) claim(group);
      units.push({ requests: [], together: group !== undefined, group, needs: [] });
    }
    units.at(-1)?.requests.push(request);
    for (const name of needs) units.at(-1)?.needs.push(name);
  }
  return units;
}

function refuseMany(count: number): void {
  if (count > MOST_REQUESTS) throw new Refusal(413, `A batch takes up to ${formatCount(MOST_REQUESTS)} requests.`);
}

export function isJsonBatch({ headers }: Request): boolean {
  return /^application\/json\b/i.test(headers.get('content-type') ?? '');
}

export function unitsOf(batch: Request, root: string): Unit[] {
  if (isJsonBatch(batch)) return jsonUnits(batch, root);
  if (!/^multipart\/mixed\b/i.test(batch.headers.get('content-type') ?? ''))
    throw new Refusal(415, 'Send a batch as multipart/mixed or application/json.');
  const units = multipartUnits(batch, root);
  refuseMany(units.reduce((sum, { requests }) => sum + requests.length, 0));
  return units;
}
