import { isObject, type Json, parseJson } from '../../main/json.ts';
import type { Request } from './message.ts';
import { invalid, quoted, Refusal, unsupported } from './refusal.ts';

const DEEPEST = 100;

function fits(json: Json | undefined, depth: number): boolean {
  if (typeof json !== 'object' || json === null) return true;
  return depth < DEEPEST && Object.values(json).every((inner) => fits(inner, depth + 1));
}

/** Numbers keep their digits. Undefined when the body is not JSON. */
export function jsonIn({ body }: Request): Json | undefined {
  const json = parseJson(body);
  if (!fits(json, 0)) throw invalid(`The body is nested more than ${DEEPEST} deep.`);
  return json;
}

/** The members of the request's JSON object, without its annotations. */
export function membersIn(request: Request): [string, Json][] {
  if (!/^application\/json\s*(?:;|$)/i.test(request.headers.get('content-type') ?? ''))
    throw new Refusal(415, 'Send the body as JSON, with Content-Type: application/json.');
  const json = jsonIn(request);
  if (!isObject(json)) throw invalid('The body must be one JSON object.');
  const link = Object.keys(json).find((name) => /@(?:odata\.)?(?:bind|delta)$/.test(name));
  if (link) throw unsupported(quoted(link), 'Give the foreign key’s own property.');
  return Object.entries(json).flatMap(([name, value = null]): [string, Json][] =>
    /^[^@]*@[\w.#]+$/.test(name) && /@(?:.*\.|type$|etag$|context$|id$)/.test(name) ? [] : [[name, value]],
  );
}
