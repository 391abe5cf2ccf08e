/** How an endpoint takes its requests and gives its answers, from its annotations and the settings. */
import { DURATION_ADVICE, parseDuration } from '../../settings/duration.ts';
import type { Settings } from '../../settings/schema.ts';
import { joinPath } from '../names.ts';
import { type Input, invalid, type Operation, type Values, valueFor } from '../operation.ts';
import { parameterNamed, splitAtParameters } from '../parameter-named.ts';
import { METHODS } from '../settings.ts';
import { textsOf } from './comment.ts';

type Options = Settings['NpgsqlRest'];

/** A text with `{parameter}` in it. */
interface Template {
  /** The text, if it names no parameter. */
  fixed?: string;
  fill(values: Values): string;
}

export interface Conduct {
  method: string;
  path: string;
  parametersIn: 'query' | 'body';
  /** Takes the whole body. */
  bodyInput?: Input;
  queryNull: Options['QueryStringNullHandling'];
  responseNull: Options['TextResponseNullHandling'];
  /** In milliseconds; 0 for none. */
  timeout: number;
  headers: [name: string, value: Template][];
  contentType?: string;
  errorPolicy?: string;
  internal: boolean;
  nested: boolean;
  void: boolean;
  raw?: { separator: string; newLine: string; names: boolean };
  table?: { format: Template; fileName?: Template; sheet?: Template };
}

export const DEFAULT_TIMEOUT_MS = 30_000;
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const FRAMING = /^(?:content-length|transfer-encoding|connection)$/;
const NULLS = {
  empty: 'EmptyString',
  empty_string: 'EmptyString',
  null: 'NullLiteral',
  null_literal: 'NullLiteral',
} as const;

export function chosen<Value>(operation: Operation, name: string, choices: Record<string, Value>): Value | undefined {
  const text = textsOf(operation.comment, name).at(-1)?.toLowerCase();
  if (text === undefined || Object.hasOwn(choices, text)) return text === undefined ? text : choices[text];
  throw invalid(`@${name} takes one of ${Object.keys(choices).join(', ')}, not “${text}”.`);
}

export function readHttpLine(text: string): { method?: string; path?: string } {
  const words = text.split(/\s+/).filter(Boolean);
  const method = METHODS.find((known) => known === words[0]?.toUpperCase());
  const [path, ...more] = words.slice(method ? 1 : 0);
  if (more.length === 0 && (method || path === undefined || path.includes('/'))) return { method, path };
  throw invalid(`“HTTP ${text}” must name a method (${METHODS.join(', ')}), a path, or both.`);
}

/** With each parameter under its name in requests. */
function checkedPath(path: string, inputs: Input[]): string {
  const segments = path.split('/').map((segment) => {
    const name = /^\{([^{}]+)\}$/.exec(segment)?.[1];
    if (name === undefined && !/[{}*?#%\\]|^\.\.?$/.test(segment)) return segment;
    const input = name === undefined ? undefined : parameterNamed(inputs, name);
    if (input) return `{${input.wireName}}`;
    throw invalid(`“${segment}” in the path ${path} is neither plain text nor one of its parameters in braces.`);
  });
  return joinPath(...segments);
}

function templateOf(text: string, inputs: Input[]): Template {
  const parts = splitAtParameters(text, inputs, (name) => {
    if (/^\p{N}/u.test(name)) return `{${name}}`;
    throw invalid(`{${name}} in “${text}” is not one of its parameters. Add it with @define_param.`);
  });
  return {
    fixed: parts.every((part) => typeof part === 'string') ? text : undefined,
    fill: (values) => parts.map((part) => (typeof part === 'string' ? part : (valueFor(part, values) ?? ''))).join(''),
  };
}

function headerOf(line: string): [string, string] {
  const [, name = '', value = ''] = /^([\w-]+):?\s*(.*)$/.exec(line) ?? [];
  if (name !== '' && !FRAMING.test(name.toLowerCase())) return [name.toLowerCase(), value];
  throw invalid(`“${line}” is not a header that a comment can set.`);
}

function unescaped(text: string): string {
  return text
    .replace(/^(["'])(.+)\1$/, '$2')
    .replaceAll('\\n', '\n')
    .replaceAll('\\r', '\r')
    .replaceAll('\\t', '\t');
}

export function conductOf(operation: Operation, options: Options): Conduct {
  const { comment, inputs, subject } = operation;
  const last = (name: string): string | undefined => textsOf(comment, name).at(-1);
  const template = (text?: string): Template | undefined => (text === undefined ? text : templateOf(text, inputs));
  const lines = textsOf(comment, 'http').map(readHttpLine);
  const forced = subject.operation === undefined ? options.DefaultHttpMethod : null;
  const method = lines.findLast((line) => line.method)?.method ?? forced ?? operation.method;
  if (/^$|\s/.test(last('path') ?? '/')) throw invalid('@path takes one path, as in “@path /users/{id}”.');
  const path = last('path') ?? lines.findLast((line) => line.path)?.path ?? operation.path;

  const bodyName = last('body_parameter_name');
  const bodyInput = bodyName === undefined ? undefined : parameterNamed(inputs, bodyName);
  if (bodyName !== undefined && !bodyInput)
    throw invalid(`@body_parameter_name names “${bodyName}”, which is not one of its parameters.`);
  const hasBody = method !== 'GET' && method !== 'HEAD';
  const asked = chosen(operation, 'request_param_type', {
    query: false,
    query_string: false,
    body: true,
    body_json: true,
  });
  if (!hasBody && (asked || bodyInput))
    throw invalid(`A ${method} request has no body. Use POST, or the query string.`);
  const usually = options.DefaultRequestParamType
    ? options.DefaultRequestParamType === 'BodyJson'
    : method !== 'DELETE';

  const time = last('timeout');
  const timeout = time === undefined ? (options.CommandTimeout ?? DEFAULT_TIMEOUT_MS) : parseDuration(time);
  if (timeout === undefined) throw invalid(`@timeout ${DURATION_ADVICE}.`);

  const headers = textsOf(comment, 'header').map(headerOf);
  const format = options.TableFormatOptions.Enabled ? template(last('table_format')) : undefined;
  const noContent = { no_content: 'NoContent', 204: 'NoContent', '204_no_content': 'NoContent' } as const;
  return {
    method,
    path: checkedPath(joinPath(path, operation.suffix ?? ''), inputs),
    parametersIn: hasBody && !bodyInput && (asked ?? usually) ? 'body' : 'query',
    bodyInput,
    queryNull:
      chosen(operation, 'query_null', { ...NULLS, ignore: 'Ignore' } as const) ?? options.QueryStringNullHandling,
    responseNull: chosen(operation, 'response_null', { ...NULLS, ...noContent }) ?? options.TextResponseNullHandling,
    timeout: Math.min(timeout, LONGEST_TIMEOUT_MS),
    headers: headers.map(([name, value]) => [name, templateOf(value, inputs)]),
    contentType: headers.findLast(([name]) => name === 'content-type')?.[1],
    errorPolicy: last('error_code_policy'),
    internal: last('internal') !== undefined,
    nested: operation.nested || last('nested') !== undefined,
    void: last('void') !== undefined,
    raw:
      last('raw') === undefined
        ? undefined
        : {
            separator: unescaped(last('separator') ?? ''),
            newLine: unescaped(last('new_line') ?? ''),
            names: last('columns') !== undefined,
          },
    table: format && { format, fileName: template(last('excel_file_name')), sheet: template(last('excel_sheet')) },
  };
}
