/** Where a request goes. A value can be a part of the path or the query, and never of the host. */

import { decoded } from '../../common/web/url.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import { invalid } from '../rest/operation.ts';
import { badValue, fill, inUrl, parseTemplate, type Template, type Values } from './template.ts';

export interface Address {
  /** Null for an endpoint of this server. */
  origin: URL | null;
  path: Template;
  /** Without the `?`. */
  query: Template;
}

function literal(template: Template): Template {
  return template.map((part) => (typeof part === 'string' ? part.replace(/[^!-~]+|["<>`{}]/g, inUrl) : part));
}

export function parsePath(text: string, endpoint: Endpoint): Template {
  return literal(parseTemplate(text, endpoint));
}

/** No message repeats the URL, which may hold a key. */
export function parseAddress(text: string, endpoint: Endpoint): Address {
  const [, start, path = '', query = ''] = /^(https?:\/\/[^/?]+|(?=\/))([^?]*)\??(.*)$/is.exec(text) ?? [];
  if (start === undefined) throw invalid('The URL has to begin with https://, http:// or /.');
  if (/[{}]/.test(start)) throw invalid('A placeholder cannot be part of the host. Put it after a / or a ?.');
  if (/[#\\\s]/.test(text)) throw invalid('The URL cannot hold a space, # or \\. Write %20, %23 or %5C.');
  if (start && !URL.canParse(start)) throw invalid('The URL’s host or port is not valid.');
  if (query.split('&').some((pair) => /^[^=]*\{/.test(pair)))
    throw invalid('A placeholder in the query has to follow a name, as in ?city={city}.');
  return { origin: start ? new URL(start) : null, path: parsePath(path, endpoint), query: parsePath(query, endpoint) };
}

/** Some servers decode a path before they tidy it, and some take a backslash or a semicolon as the end of a step. */
function climbs(step: string): boolean {
  return /(?:^|[/\\])\.{1,2}(?:$|[/\\;?#])/.test(decoded(decoded(step)));
}

function fillPath(path: Template, values: Values): string {
  const filled = fill(path, values, (value, parameter) => {
    if (!value) throw badValue(parameter, 'is needed for the path, and cannot be empty');
    return inUrl(value);
  });
  const steps = filled.split('/');
  let at = 0;
  for (const part of path) {
    if (typeof part === 'string') at += part.split('/').length - 1;
    else if (climbs(steps[at] ?? '')) throw badValue(part, 'goes into a path, and cannot hold the step . or ..');
  }
  return filled || '/';
}

/** The path and the query, with `more` pairs after its own. */
export function fillAddress({ path, query }: Address, values: Values, more: string[] = []): string {
  const pairs = [fill(query, values, inUrl), ...more].filter(Boolean);
  return fillPath(path, values) + (pairs.length > 0 ? `?${pairs.join('&')}` : '');
}
