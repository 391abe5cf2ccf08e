/** The routes as a client sees them: what the document and the generated code both describe. */
import { textsOf } from '../rest/annotations/comment.ts';
import type { Endpoint, Parameter, Returns, SqlType } from '../rest/endpoint.ts';
import type { Access, Route } from '../rest/feature.ts';
import { joinPath } from '../rest/names.ts';

export type Body =
  | { kind: 'none' }
  /** One plain value, as text with no quotes. */
  | { kind: 'text'; type: SqlType }
  | { kind: 'json'; returns: Returns }
  | { kind: 'login' | 'logout' }
  | { kind: 'file'; contentType: string }
  /** Whatever another server answers, or a format that a parameter chooses. */
  | { kind: 'unknown' };

export interface Operation {
  endpoint: Endpoint;
  access: Access;
  /** A SQL file counts as part of `public`. */
  schema: string;
  suffix?: string;
  path: string;
  inPath: Parameter[];
  inQuery: Parameter[];
  inBody: Parameter[];
  wholeBody?: Parameter;
  body: Body;
}

export const PATH_PARAMETER = /\{([^{}]+)\}/g;

const INVALIDATED: Returns = {
  kind: 'record',
  many: false,
  fields: [{ name: 'invalidated', wireName: 'invalidated', type: { name: 'boolean', json: 'boolean' } }],
};

const TEXT: SqlType = { name: 'text', json: 'string' };
/** As a whole body, and not as hex. */
export const BYTES: SqlType = { name: 'bytes', json: 'string' };
const ANY_JSON: Returns = { kind: 'value', many: false, type: { name: 'json', json: 'json' } };

function bodyOf({ endpoint, answer }: Route): Body {
  const { returns, contentType, method } = endpoint;
  if (answer === 'login' || answer === 'logout') return { kind: answer };
  if (answer === 'relayed' || textsOf(endpoint, 'table_format').at(-1)?.includes('{')) return { kind: 'unknown' };
  if (returns.kind === 'void' || method === 'HEAD') return { kind: 'none' };
  if (contentType?.includes('{')) return { kind: 'unknown' };
  if (contentType && !/\bjson\b/i.test(contentType))
    return { kind: 'file', contentType: contentType.split(';')[0] ?? '' };
  if (returns.kind !== 'value' || returns.many || returns.type.json === 'json') return { kind: 'json', returns };
  if (!contentType) return { kind: 'text', type: returns.type };
  // Text that a comment declares to be JSON.
  const isDeclared = textsOf(endpoint, 'header').some((line) => /^content-type/i.test(line));
  return { kind: 'json', returns: isDeclared ? ANY_JSON : returns };
}

/** Outside JSON, a composite value is the text of a row. */
function inText(type: SqlType): SqlType {
  return type.element ? { ...type, element: inText(type.element) } : type.fields ? TEXT : type;
}

function operationOf(route: Route): Operation {
  const { endpoint, access } = route;
  const { path, parameters, parametersIn, bodyParameter } = endpoint;
  const names = [...path.matchAll(PATH_PARAMETER)].map(([, name = '']) => name);
  const whole = parameters.find(({ name }) => name === bodyParameter);
  const others = parameters.filter((each) => each !== whole && !names.includes(each.wireName));
  const isWholeJson = whole?.type.json === 'json' && !whole.type.element && !whole.type.fields;
  return {
    endpoint,
    access,
    schema: endpoint.schema ?? 'public',
    path,
    inPath: names.map((name) => {
      const type = parameters.find(({ wireName }) => wireName === name)?.type ?? TEXT;
      return { name, wireName: name, optional: false, type: inText(type.element ?? type) };
    }),
    inQuery: parametersIn === 'query' ? others.map((each) => ({ ...each, type: inText(each.type) })) : [],
    inBody: parametersIn === 'body' ? others : [],
    wholeBody: whole && { ...whole, type: isWholeJson ? whole.type : whole.type.name === 'bytea' ? BYTES : TEXT },
    body: bodyOf(route),
  };
}

export function operationsOf(routes: Route[]): Operation[] {
  return routes.flatMap((route) => {
    if (route.internal) return [];
    const own = operationOf(route);
    const body: Body = { kind: 'json', returns: INVALIDATED };
    return [own, ...route.suffixes.map((suffix) => ({ ...own, suffix, path: joinPath(own.path, suffix), body }))];
  });
}

/** Without a length or a precision. */
export function plainName({ name }: SqlType): string {
  return name.replace(/\([\d, -]*\)/, '');
}

/** `wanted`, or that with the first number that makes it new with each of the endings. */
export function claimName(wanted: string, taken: Set<string>, endings = ['']): string {
  let name = wanted;
  for (let count = 2; endings.some((ending) => taken.has(name + ending)); count++) name = `${wanted}${count}`;
  for (const ending of endings) taken.add(name + ending);
  return name;
}
