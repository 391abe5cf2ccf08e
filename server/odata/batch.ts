/** `$batch`, as multipart and as JSON. */
import { STATUS_CODES } from 'node:http';
import { message, multipart, partsOf, split } from '../../main/odata/batch.ts';
import { fieldOf, isObject, type Json, jsonText, textOf } from '../../main/odata/json.ts';
import { answer, answerTogether } from './answer.ts';
import { jsonIn } from './body.ts';
import { preference, type Reply, type Request } from './message.ts';
import { errorReply, invalid, notAllowed, quoted, Refusal, Unsettled, unsupported } from './refusal.ts';
import type { Visit } from './visit.ts';

const MOST_REQUESTS = 20_000;
const MOST_CHARACTERS = 64_000_000;

/** One request, or a change set. */
interface Unit {
  requests: Request[];
  together: boolean;
  /** Its name as an atomicity group, and the requests and groups that must have succeeded before it. */
  group?: string;
  needs: string[];
}

interface Outcome {
  unit: Unit;
  /** One for each request, or the one refusal of them all. */
  replies: Reply[];
  failed: boolean;
  /** The request that was refused, where that is known. */
  culprit?: string;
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
  if (count > MOST_REQUESTS)
    throw new Refusal(413, `A batch takes up to ${MOST_REQUESTS.toLocaleString('en')} requests.`);
}

function failedDependency(): Refusal {
  return new Refusal(424, 'A request that this one goes with has failed.');
}

async function runUnits(visit: Visit, units: Unit[], goesOn: boolean): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const failed = new Set<string | undefined>();
  let characters = 0;
  for (const unit of units) {
    const { requests, together, group, needs } = unit;
    try {
      if (needs.some((name) => failed.has(name))) throw failedDependency();
      if (characters > MOST_CHARACTERS)
        throw new Refusal(
          413,
          `The batch’s answers have passed ${MOST_CHARACTERS / 1e6} MB. Send the rest in another.`,
        );
      const replies = together ? await answerTogether(visit, requests) : [await answer(visit, requests[0] as Request)];
      characters += replies.reduce((sum, { body }) => sum + body.length, 0);
      outcomes.push({ unit, replies, failed: false });
    } catch (error) {
      if (error instanceof Unsettled) throw error;
      const culprit = together ? (error instanceof Refusal ? error.contentId : undefined) : requests[0]?.id;
      outcomes.push({ unit, replies: [errorReply(error, visit.log)], failed: true, culprit });
      for (const name of [group, ...requests.map(({ id }) => id)]) failed.add(name);
      if (!goesOn) break;
    }
  }
  return outcomes;
}

/** Some clients look for a header by its usual spelling. */
function spelled(name: string): string {
  const usual = name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  return usual.replace('Etag', 'ETag').replace('Odata-Entityid', 'OData-EntityId');
}

function httpPart({ status, headers, body }: Reply, id: string | undefined): string {
  const fields = Object.entries(headers).map(([name, value]): [string, string] => [spelled(name), value]);
  const outer = { 'Content-Type': 'application/http', 'Content-Transfer-Encoding': 'binary' };
  const response = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${message([...fields, ['OData-Version', '4.0']], body)}`;
  return message(Object.entries(id === undefined ? outer : { ...outer, 'Content-ID': id }), response);
}

function multipartReply(outcomes: Outcome[]): Reply {
  const parts = outcomes.map(({ unit, replies, failed, culprit }) => {
    const own = replies.map((reply, index) => httpPart(reply, failed ? culprit : unit.requests[index]?.id));
    if (failed || !unit.together) return own.join('');
    const { type, body } = multipart(own, 'changesetresponse');
    return message([['Content-Type', type.replace(';', '; ')]], body);
  });
  const { type, body } = multipart(parts, 'batchresponse');
  return { status: 200, headers: { 'content-type': type.replace(';', '; ') }, body };
}

function jsonBatchReply(visit: Visit, outcomes: Outcome[]): Reply {
  const responses = outcomes.flatMap(({ unit, replies, failed, culprit }) =>
    unit.requests.map(({ id }, index) => {
      const isBystander = failed && culprit !== undefined && culprit !== id;
      const own = isBystander ? errorReply(failedDependency(), visit.log) : (replies[failed ? 0 : index] as Reply);
      const { status, headers, body } = own;
      const head = JSON.stringify({ id, atomicityGroup: unit.group, status, headers });
      const json = headers['content-type']?.startsWith('application/json') ? body : JSON.stringify(body);
      return body === '' ? head : `${head.slice(0, -1)},"body":${json}}`;
    }),
  );
  return {
    status: 200,
    headers: { 'content-type': 'application/json; charset=utf-8' },
    body: `{"responses":[${responses}]}`,
  };
}

/** A multipart batch stops at its first failure unless asked to go on, and a JSON batch goes on unless asked to stop. */
export async function answerBatch(visit: Visit, request: Request): Promise<Reply> {
  if (request.method !== 'POST') throw notAllowed('Send a batch with POST.', 'POST');
  if (/\?./.test(request.url)) throw invalid('$batch takes no query options.');
  const type = request.headers.get('content-type') ?? '';
  const isJson = /^application\/json\b/i.test(type);
  if (!isJson && !/^multipart\/mixed\b/i.test(type))
    throw new Refusal(415, 'Send a batch as multipart/mixed or application/json.');
  const units = isJson ? jsonUnits(request, visit.root) : multipartUnits(request, visit.root);
  refuseMany(units.reduce((sum, { requests }) => sum + requests.length, 0));
  const preferred = preference(request, 'continue-on-error');
  const outcomes = await runUnits(visit, units, preferred === undefined ? isJson : preferred !== 'false');
  return isJson ? jsonBatchReply(visit, outcomes) : multipartReply(outcomes);
}
