import { configuredSchemes } from '../auth/configured-schemes.ts';
import type { Parameter } from '../rest/endpoint.ts';
import type { Settings } from '../settings/schema.ts';
import { Schemas } from './json-schema.ts';
import { type Body, BYTES, claimName, type Operation } from './operations.ts';
import { Security } from './security.ts';

const TEXT = { type: 'string' };
const BINARY = { type: 'string', format: 'binary' };
export const PROBLEM = {
  type: 'object',
  description: 'An error, as RFC 7807 describes it.',
  properties: { title: TEXT, status: { type: 'integer' }, detail: TEXT },
  required: ['title', 'status'],
};
const TOKENS = {
  type: 'object',
  properties: { tokenType: TEXT, accessToken: TEXT, expiresIn: { type: 'integer' }, refreshToken: TEXT },
};

function refusal(description: string): object {
  return { description, content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } } };
}

/** A description is Markdown, where `<` starts a tag unless it stands in code. */
function withoutHtml(prose: string): string {
  return prose.replace(/`[^`\n]*`|</g, (found) => (found === '<' ? '&lt;' : found));
}

/** Writes the operation objects of one document. */
export class OperationWriter {
  readonly security: Security;
  readonly #schemas: Schemas;
  readonly #givesTokens: boolean;
  readonly #ids = new Set<string>();

  constructor(settings: Settings) {
    this.security = new Security(settings);
    this.#schemas = new Schemas(settings.NpgsqlRest.OpenApiOptions.SpecVersion);
    this.#givesTokens = configuredSchemes(settings).some(({ type }) => type !== 'Cookies');
  }

  write(operation: Operation, tags: string[]): object {
    const { endpoint, access, schema, suffix, inPath, inQuery, body } = operation;
    const [summary, ...more] = (suffix ? 'Removes a cached answer' : endpoint.description).split('\n');
    const id = [schema, endpoint.name, endpoint.operation ?? endpoint.method.toLowerCase(), suffix ?? []].flat();
    const parameters = [
      ...inPath.map((each) => this.#parameter(each, 'path')),
      ...inQuery.map((each) => this.#parameter(each, 'query')),
    ];
    return {
      tags: tags.length > 0 ? [...new Set(tags)] : [schema],
      summary: summary || (endpoint.source === 'file' ? endpoint.name : endpoint.label),
      description: withoutHtml(more.join('\n').trim()) || undefined,
      operationId: claimName(id.join('_').replace(/[^\p{L}\p{N}_]+/gu, '_'), this.#ids),
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody: this.#requestBody(operation),
      security: this.security.requirements(operation),
      responses: {
        ...this.#success(body),
        ...(access.signIn || body.kind === 'login' ? { 401: refusal('Not signed in') } : {}),
        ...(access.roles.length > 0 ? { 403: refusal('Not allowed for this user') } : {}),
        default: refusal('Refused, or failed'),
      },
    };
  }

  #parameter({ wireName, type, optional }: Parameter, place: 'path' | 'query'): object {
    const schema = type.element ? { type: 'array', items: this.#schemas.of(type.element) } : this.#schemas.of(type);
    const form = type.json === 'json' && !type.element ? { content: { 'application/json': { schema } } } : { schema };
    return { name: wireName, in: place, required: !optional, ...form };
  }

  #requestBody({ inBody, wholeBody }: Operation): object | undefined {
    if (wholeBody) {
      const { type, optional } = wholeBody;
      const [media, schema] =
        type === BYTES
          ? ['application/octet-stream', BINARY]
          : type.json === 'json'
            ? ['application/json', {}]
            : ['text/plain', TEXT];
      return { required: !optional, content: { [media]: { schema } } };
    }
    if (inBody.length === 0) return undefined;
    const required = inBody.filter(({ optional }) => !optional);
    const schema = this.#schemas.object(inBody, required);
    return { required: required.length > 0, content: { 'application/json': { schema } } };
  }

  #success(body: Body): object {
    const ok = (type: string, schema: object): object => ({
      200: { description: 'OK', content: { [type]: { schema } } },
    });
    switch (body.kind) {
      case 'none':
        return { 204: { description: 'Done' } };
      case 'text':
        return ok(
          'text/plain',
          body.type.json === 'boolean' ? { ...TEXT, enum: ['t', 'f'] } : this.#schemas.of(body.type),
        );
      case 'json':
        return ok('application/json', this.#schemas.result(body.returns));
      case 'login':
        return this.#givesTokens ? ok('application/json', TOKENS) : { 200: { description: 'Signed in' } };
      case 'logout':
        return { 200: { description: 'Signed out' } };
      case 'file':
        return ok(body.contentType, body.contentType.startsWith('text/') ? TEXT : BINARY);
      case 'unknown':
        return ok('*/*', {});
    }
  }
}
