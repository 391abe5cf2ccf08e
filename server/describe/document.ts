import { isDeepStrictEqual } from 'node:util';
import type { Parameter } from '../rest/endpoint.ts';
import type { Settings } from '../settings/schema.ts';
import { openApiNotes } from './feature.ts';
import { OperationWriter, PROBLEM } from './operation-writer.ts';
import { type Operation, PATH_PARAMETER } from './operations.ts';
import type { OpenApiOptions } from './settings.ts';
import { similarTo } from './similar-to.ts';

function filterOf(options: OpenApiOptions): (operation: Operation) => boolean {
  const { RequiresAuthorizationOnly, IncludeSchemas, ExcludeSchemas, NameSimilarTo, NameNotSimilarTo } = options;
  const [wanted, unwanted] = [NameSimilarTo, NameNotSimilarTo].map((pattern) => (pattern ? similarTo(pattern) : null));
  return ({ access, schema, endpoint: { name } }) =>
    (!RequiresAuthorizationOnly || access.signIn) &&
    (IncludeSchemas.length === 0 || IncludeSchemas.includes(schema)) &&
    !ExcludeSchemas.includes(schema) &&
    (wanted?.(name) ?? true) &&
    !unwanted?.(name);
}

/** OpenAPI has one operation for a method and a path, where a function may have several overloads. */
function joined(one: Operation, other: Operation): Operation {
  const union = (first: Parameter[], second: Parameter[]): Parameter[] => {
    const needs = (list: Parameter[], name: string): boolean => list.some((p) => p.wireName === name && !p.optional);
    const byName = new Map([...first, ...second].map((each) => [each.wireName, each]));
    return [...byName].map(([name, each]) => ({ ...each, optional: !needs(first, name) || !needs(second, name) }));
  };
  return {
    ...one,
    access: one.access.signIn ? one.access : other.access,
    inQuery: union(one.inQuery, other.inQuery),
    inBody: union(one.inBody, other.inBody),
    body: isDeepStrictEqual(one.body, other.body) ? one.body : { kind: 'unknown' },
  };
}

/** Paths that differ only in their parameters' names are one path to OpenAPI. */
function spelledAs({ path, inPath }: Operation, operation: Operation): Operation {
  const renamed = operation.inPath.map((each, at) => ({ ...each, wireName: inPath[at]?.wireName ?? each.wireName }));
  return { ...operation, path, inPath: renamed };
}

/** All but `servers`, which depends on who asks. */
export function documentOf(all: Operation[], settings: Settings, title: string, warn: (text: string) => void): object {
  const options = settings.NpgsqlRest.OpenApiOptions;
  const passes = filterOf(options);
  const paths = new Map<string, { first: Operation; methods: Map<string, { operation: Operation; tags: string[] }> }>();
  for (const given of all) {
    const { hidden, tags } = openApiNotes(given.endpoint, warn);
    if (hidden || !passes(given)) continue;
    const form = given.path.replace(PATH_PARAMETER, '{}');
    const item = paths.get(form) ?? { first: given, methods: new Map() };
    paths.set(form, item);
    const method = given.endpoint.method.toLowerCase();
    const [operation, earlier] = [spelledAs(item.first, given), item.methods.get(method)];
    item.methods.set(method, {
      operation: earlier ? joined(earlier.operation, operation) : operation,
      tags: [...(earlier?.tags ?? []), ...tags],
    });
  }
  const writer = new OperationWriter(settings);
  const written = [...paths.values()].map(({ first, methods }) => [
    first.path,
    Object.fromEntries([...methods].map(([method, { operation, tags }]) => [method, writer.write(operation, tags)])),
  ]);
  return {
    openapi: options.SpecVersion === '3.0' ? '3.0.3' : '3.1.1',
    info: { title, version: options.DocumentVersion, description: options.DocumentDescription ?? undefined },
    paths: Object.fromEntries(written),
    components: { schemas: { Problem: PROBLEM }, securitySchemes: writer.security.schemes() },
  };
}
