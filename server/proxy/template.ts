/** Text with `{parameter}` in it. Every place is known at the start, so that a value is escaped for its own. */

import { DbeditError } from '../../common/errors.ts';
import { JSON_NUMBER } from '../../common/values/decimal-text.ts';
import { truthOf } from '../../common/values/meaning.ts';
import { percentEncode } from '../../common/web/url.ts';
import { Problem } from '../problem.ts';
import type { Endpoint, Parameter } from '../rest/endpoint.ts';
import type { Call } from '../rest/feature.ts';
import { splitAtParameters } from '../rest/parameter-named.ts';

export type Template = (string | Parameter)[];
export type Values = Call['values'];

type Escape = (value: string | null, parameter: Parameter) => string;

/** A body may use braces for its own ends, so there an unknown name stays as it is. */
export function parseTemplate(text: string, endpoint: Endpoint, unknown: 'refuse' | 'keep' = 'refuse'): Template {
  return splitAtParameters(text, endpoint.parameters, (name) => {
    if (unknown === 'keep') return `{${name}}`;
    throw new DbeditError('invalid', `{${name}} is not one of its parameters.`);
  });
}

export function parametersOf(template: Template): Parameter[] {
  return template.filter((part) => typeof part !== 'string');
}

export function badValue({ wireName }: Parameter, why: string): Problem {
  return new Problem(400, undefined, { detail: `The parameter ${wireName} ${why}.` });
}

export function fill(template: Template, values: Values, escaped: Escape): string {
  return template
    .map((part) => (typeof part === 'string' ? part : escaped(values.get(part.name) ?? null, part)))
    .join('');
}

export function inUrl(value: string | null): string {
  return percentEncode(value ?? '');
}

/** The text's UTF-8, as Node wants a header's bytes; undefined if it holds a control character. */
export function headerValue(text: string): string | undefined {
  return /(?!\t)\p{Cc}/u.test(text) ? undefined : Buffer.from(text).toString('latin1');
}

export function inHeader(value: string | null, parameter: Parameter): string {
  if (headerValue(value ?? '') === undefined)
    throw badValue(parameter, 'cannot hold a line break or a control character');
  return value ?? '';
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function asJson(value: string | null, parameter: Parameter): string {
  const { json, element, fields } = parameter.type;
  if (value === null) return 'null';
  if (json === 'string' || element || fields) return JSON.stringify(value);
  if (json === 'boolean' && truthOf(value) !== null) return String(truthOf(value));
  if (json === 'number' ? JSON_NUMBER.test(value) : json === 'json' && isJson(value)) return value;
  throw badValue(parameter, `is not a ${json === 'json' ? 'JSON value' : json}`);
}

function fillJson(template: Template, values: Values): string {
  let isQuoted = false;
  const pieces = template.map((part) => {
    if (typeof part === 'string') {
      for (const [mark] of part.matchAll(/\\.|"/gs)) if (mark === '"') isQuoted = !isQuoted;
      return part;
    }
    const value = values.get(part.name) ?? null;
    return isQuoted ? JSON.stringify(value ?? '').slice(1, -1) : asJson(value, part);
  });
  return pieces.join('');
}

/** A body that is one placeholder and nothing else is that value, whole. */
export function fillBody(template: Template, contentType: string, values: Values): string {
  const isAlone = template.filter((part) => part !== '').length === 1;
  if (!isAlone && /json/i.test(contentType)) return fillJson(template, values);
  if (!isAlone && /urlencoded/i.test(contentType)) return fill(template, values, inUrl);
  if (!isAlone && /xml|html/i.test(contentType))
    return fill(template, values, (value) => (value ?? '').replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`));
  return fill(template, values, (value) => value ?? '');
}
