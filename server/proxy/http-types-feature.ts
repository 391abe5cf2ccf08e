/** Fills each parameter of an HTTP client type with the answer to its request. */
import { setTimeout as sleep } from 'node:timers/promises';
import { DbeditError, toFailure } from '../../common/errors.ts';
import { rowLiteral } from '../../main/db/literals.ts';
import type { Endpoint, Parameter, SqlType } from '../rest/endpoint.ts';
import type { Call, Feature, Incoming, RestServices, Stage } from '../rest/feature.ts';
import type { Site } from '../site.ts';
import { credentialsOf, decisiveHeaders } from './headers.ts';
import { type HttpType, isHttpType, parseHttpType, requestOf } from './http-type.ts';
import { fetchResult, isSuccess, PARTS, partValue, type Result } from './result.ts';
import { ResultCache } from './result-cache.ts';
import { parametersOf } from './template.ts';
import type { Outgoing } from './upstream.ts';

function holdsHttpType({ element, fields = [] }: SqlType): boolean {
  const inner = element ? [element] : fields.map(({ type }) => type);
  return inner.some((type) => isHttpType(type) || holdsHttpType(type));
}

function readType({ type }: Parameter, endpoint: Endpoint): HttpType {
  try {
    const read = parseHttpType(type.comment ?? '', endpoint);
    const { address, headers, body } = read;
    const placed = parametersOf([
      ...address.path,
      ...address.query,
      ...headers.flatMap(([, one]) => one),
      ...(body ?? []),
    ]);
    if (placed.some((parameter) => isHttpType(parameter.type)))
      throw new DbeditError('invalid', 'Requests run side by side, so one cannot use the answer to another.');
    return read;
  } catch (error) {
    throw new DbeditError('invalid', `The comment on the type ${type.name} is wrong. ${toFailure(error).message}`);
  }
}

export function httpTypesFeature({ app, settings, log }: Site, services: RestServices): Feature {
  const options = settings.NpgsqlRest.HttpClientOptions;
  const cache = options.Enabled && options.CacheEnabled ? new ResultCache(options) : undefined;
  app.addHook('onClose', async () => cache?.close());

  async function persist(label: string, type: HttpType, outgoing: Outgoing, from: Incoming): Promise<Result> {
    const attempt = (): Promise<Result> =>
      fetchResult(outgoing, from, services, log, {
        label,
        timeoutMs: type.timeoutMs ?? options.DefaultTimeout,
        mostBytes: options.MaxResponseBytes,
        statusOf: ({ isTimeout }) => (isTimeout ? 408 : 0),
      });
    let result = await attempt();
    for (const delay of type.retryDelays) {
      const isListed = type.retryOn.length === 0 || type.retryOn.includes(result.status);
      if (isSuccess(result) || !(isListed || result.failure !== null)) break;
      await sleep(delay, undefined, { signal: from.signal() });
      result = await attempt();
    }
    return result;
  }

  function ask(label: string, type: HttpType, outgoing: Outgoing, { request, identity }: Call): Promise<Result> {
    const isInternal = outgoing.origin === null;
    if (isInternal) outgoing.headers = { ...credentialsOf(request.headers), ...outgoing.headers };
    if (!cache || type.cacheMs === undefined) return persist(label, type, outgoing, request);
    const key = [outgoing, request.depth, isInternal && [identity, request.ip]];
    // Others may wait for this request, so it does not end with its client.
    const shared = { ...request, signal: () => new AbortController().signal };
    return cache.result(key, type.cacheMs, () => persist(label, type, outgoing, shared));
  }

  function rowOf(result: Result, { fields = [] }: SqlType): string {
    return rowLiteral(
      fields.map(({ name, type }) => {
        const part = PARTS.find((one) => options[`Response${one}Field`] === name);
        return part ? partValue(result, part, type) : null;
      }),
    );
  }

  function stage(endpoint: Endpoint): Stage | undefined {
    // A table's column of such a type holds data, and asks for nothing.
    if (endpoint.operation !== undefined) return undefined;
    const holder = endpoint.parameters.find(({ type }) => holdsHttpType(type));
    if (holder)
      throw new DbeditError(
        'invalid',
        `${holder.name} holds an HTTP client type, which must be a parameter by itself.`,
      );
    const parameters = endpoint.parameters.filter(({ type }) => isHttpType(type));
    if (!parameters[0]) return undefined;
    if (!options.Enabled)
      throw new DbeditError(
        'invalid',
        `The HTTP client type ${parameters[0].type.name} needs NpgsqlRest.HttpClientOptions.Enabled to be true.`,
      );
    // Two parameters of one type share a request.
    const types = [...new Map(parameters.map((one) => [one.type.name, readType(one, endpoint)]))];
    const callsInside = types.some(([, { address }]) => address.origin === null);
    return {
      supplies: parameters.map(({ name }) => name),
      varies: callsInside ? ({ request }) => [decisiveHeaders(credentialsOf(request.headers)), request.ip] : undefined,
      wrap: (next) => async (call) => {
        // A value that is refused stops them all, before any is sent.
        const requests = types.map(([name, type]) => ({ name, type, outgoing: requestOf(type, call.values) }));
        const results = await Promise.all(
          requests.map(async ({ name, type, outgoing }) => {
            const result = await ask(endpoint.label, type, outgoing, call);
            for (const one of parameters)
              if (one.type.name === name) call.values.set(one.name, rowOf(result, one.type));
            return result;
          }),
        );
        const answer = await next(call);
        return results.some(({ transient }) => transient) ? { ...answer, transient: true } : answer;
      },
    };
  }

  return { annotations: [], stage };
}
