import type { Parameter } from '../../rest/endpoint.ts';
import { type Body, type Operation, PATH_PARAMETER } from '../operations.ts';
import type { ClientOptions } from '../settings.ts';
import type { Helper } from './helpers.ts';
import { capital, keyCode, stringCode } from './names.ts';
import type { Types } from './types.ts';

const NULL_TEXTS = { Ignore: '', EmptyString: ', ""', NullLiteral: ', "null"' };

function memberCode({ wireName }: Parameter): string {
  return keyCode(wireName) === wireName ? `request.${wireName}` : `request[${stringCode(wireName)}]`;
}

/** Nothing in it can end the comment, or be taken for a tag or for an order to the compiler. */
function commentCode(text: string): string {
  const lines = text
    .replaceAll('*/', '*\\/')
    .replace(/(?<!\w)@/g, '\\@')
    .split(/\r\n?|[\n\u2028\u2029]/);
  return ['/**', ...lines.map((line) => ` * ${line.replace(/\p{Cc}/gu, ' ')}`.trimEnd()), ' */'].join('\n');
}

/** Writes the functions of one file, and notes what they need. */
export class Functions {
  readonly helpers = new Set<Helper>();
  /** The words of the types in their signatures. */
  readonly typeNames = new Set<string>();
  wrapsResults = false;
  readonly #options: ClientOptions;
  readonly #types: Types;

  constructor(options: ClientOptions, types: Types) {
    this.#options = options;
    this.#types = types;
  }

  write(operation: Operation, name: string): string {
    const { ExportUrls, IncludeParseUrlParam, IncludeParseRequestParam } = this.#options;
    const { inPath, inQuery, inBody, wholeBody, body } = operation;
    const others = [...inQuery, ...inBody, ...(wholeBody ? [wholeBody] : [])];
    const fallback = inPath.length === 0 && others.every(({ optional }) => optional) ? ' = {}' : '';
    const request =
      inPath.length + others.length === 0
        ? []
        : [`request${this.#typed(this.#types.request(capital(name), inPath, others))}${fallback}`];
    const parameters = [
      ...request,
      ...(IncludeParseUrlParam ? [`parseUrl${this.#typed('(url: string) => string')} = (url) => url`] : []),
      ...(IncludeParseRequestParam
        ? [`parseRequest${this.#typed('(init: RequestInit) => RequestInit')} = (init) => init`]
        : []),
    ];
    const urlTakesRequest = inPath.length + inQuery.length > 0;
    const urlCode = this.#url(operation);
    const url = ExportUrls ? `${name}Url(${urlTakesRequest ? 'request' : ''})` : urlCode;
    const init = this.#init(operation);
    const target = IncludeParseUrlParam ? `parseUrl(${url})` : url;
    const { type, lines } = this.#ending(capital(name), body);
    return [
      ...(ExportUrls ? [`export const ${name}Url = (${urlTakesRequest ? request : ''}) =>\n  ${urlCode};\n`] : []),
      ...this.#comment(operation),
      `export async function ${name}(${parameters.join(', ')})${this.#typed(`Promise<${type}>`)} {`,
      `  const response = await fetch(${target}, ${IncludeParseRequestParam ? `parseRequest(${init})` : init});`,
      ...lines.map((line) => `  ${line}`),
      '}',
    ].join('\n');
  }

  #typed(type: string): string {
    for (const word of type.replace(/"(?:\\.|[^"\\])*"/g, '').match(/[\p{L}\p{Nd}]+/gu) ?? []) this.typeNames.add(word);
    return this.#options.SkipTypes ? '' : `: ${type}`;
  }

  #call(helper: Helper, ...given: string[]): string {
    this.helpers.add(helper);
    return `${helper}(${given.join(', ')})`;
  }

  #comment({ endpoint, path }: Operation): string[] {
    const { CommentHeader, CommentHeaderIncludeComments } = this.#options;
    if (CommentHeader === 'None') return [];
    const prose = CommentHeaderIncludeComments && endpoint.description ? `${endpoint.description}\n\n` : '';
    return [commentCode(`${prose}${endpoint.method} ${path}: ${endpoint.label}`)];
  }

  /** Only what the endpoint takes is sent, so a whole row may be passed. */
  #picked(parameters: Parameter[]): string {
    return this.#call(
      'pickMembers',
      'request',
      `[${parameters.map(({ wireName }) => stringCode(wireName)).join(', ')}]`,
    );
  }

  #url({ endpoint, path, inPath, inQuery }: Operation): string {
    const pieces = path.split(PATH_PARAMETER).flatMap((piece, index) => {
      const parameter = index % 2 === 1 ? inPath[(index - 1) / 2] : undefined;
      if (!parameter) return piece === '' ? [] : [stringCode(encodeURI(piece))];
      const value = memberCode(parameter);
      return [this.#call('pathPart', parameter.type.json === 'json' ? this.#call('toJson', value) : value)];
    });
    if (inQuery.length === 0) return ['baseUrl', ...pieces].join(' + ');
    const asJson = inQuery.flatMap((parameter) => {
      const { type, wireName } = parameter;
      if ((type.element ?? type).json !== 'json') return [];
      const value = memberCode(parameter);
      const one = this.#call('toJson', value);
      return [
        `[${stringCode(wireName)}]: ${value} == null ? ${value} : ${type.element ? `${value}.map(toJson)` : one}`,
      ];
    });
    const picked = this.#picked(inQuery);
    const values = asJson.length > 0 ? `{ ...${picked}, ${asJson.join(', ')} }` : picked;
    const nullText = this.#options.ImportParseQueryFrom ? '' : NULL_TEXTS[endpoint.queryNull ?? 'Ignore'];
    return ['baseUrl', ...pieces, this.#call('parseQuery', values + nullText)].join(' + ');
  }

  #init({ endpoint, inBody, wholeBody }: Operation): string {
    const isJson = inBody.length > 0 || wholeBody?.type.json === 'json';
    const headers = new Map(isJson ? [['content-type', '"Content-Type": "application/json"']] : []);
    for (const [name, code] of Object.entries(this.#options.CustomHeaders)) {
      if (code === '') headers.delete(name.toLowerCase());
      else headers.set(name.toLowerCase(), `${stringCode(name.replace(/^(["'])(.*)\1$/, '$2'))}: ${code}`);
    }
    const lines = [`method: ${stringCode(endpoint.method)}`];
    if (headers.size > 0) lines.push(`headers: { ${[...headers.values()].join(', ')} }`);
    if (inBody.length > 0) lines.push(`body: ${this.#call('toJson', this.#picked(inBody))}`);
    if (wholeBody) {
      const value = memberCode(wholeBody);
      lines.push(`body: ${value} == null ? null : ${isJson ? this.#call('toJson', value) : value}`);
    }
    return `{\n${lines.map((line) => `    ${line},\n`).join('')}  }`;
  }

  #reading(name: string, body: Body): { type: string; code: string } {
    const cast = (code: string, type: string) => ({
      type,
      code: this.#options.SkipTypes ? code : `${code} as ${type}`,
    });
    const text = 'await response.text()';
    if (body.kind === 'none' || body.kind === 'logout') return { type: 'void', code: 'undefined' };
    if (body.kind === 'json') return cast(this.#call('fromJson', text), this.#types.result(name, body.returns));
    if (body.kind === 'text' && body.type.json !== 'string') {
      this.helpers.add('fromJson');
      return cast(this.#call('readValue', text), `${this.#types.of(body.type, 'received')} | null`);
    }
    const isFile = body.kind === 'file' && !body.contentType.startsWith('text/');
    return isFile ? { type: 'Blob', code: 'await response.blob()' } : { type: 'string', code: text };
  }

  #ending(name: string, body: Body): { type: string; lines: string[] } {
    const { IncludeStatusCode, ErrorExpression, ErrorTypeName, ResultTypeName, SkipTypes } = this.#options;
    if (body.kind === 'unknown') return { type: 'Response', lines: ['return response;'] };
    const { type, code } = this.#reading(name, body);
    if (!IncludeStatusCode) {
      const lines = [
        'if (!response.ok) {',
        `  const problem = await ${this.#call('readError', 'response')};`,
        '  throw Object.assign(new Error(problem.detail ?? problem.title), problem);',
        '}',
      ];
      return { type, lines: type === 'void' ? lines : [...lines, `return ${code};`] };
    }
    this.wrapsResults = true;
    const error = ErrorExpression ?? `await ${this.#call('readError', 'response')}`;
    const absent = SkipTypes ? 'undefined' : 'undefined as never';
    const failure = SkipTypes || !ErrorExpression ? error : `(${error}) as ${ErrorTypeName}`;
    return {
      type: `${ResultTypeName}<${type}>`,
      lines: [
        `if (!response.ok) return { status: response.status, response: ${absent}, error: ${failure} };`,
        `return { status: response.status, response: ${code}, error: undefined };`,
      ],
    };
  }
}
