/** Makes the upstream's request out of the client's. */
import { Readable } from 'node:stream';
import { bodyTooLarge } from '../host/errors.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Call, Stage } from '../rest/feature.ts';
import type { Site } from '../site.ts';
import { fillAddress } from './address.ts';
import type { HeaderRules } from './headers.ts';
import type { Identities } from './identities.ts';
import { nameOfPair, reserving, scrubBody, scrubPairs } from './scrub.ts';
import type { Target } from './target.ts';
import { inUrl, parametersOf } from './template.ts';
import { checked } from './upload.ts';
import type { Outgoing } from './upstream.ts';

export interface Forwarding {
  endpoint: Endpoint;
  stages: readonly Stage[];
  target: Target;
  isTransform: boolean;
  rules: HeaderRules;
  identities: Identities;
}

/** Nothing has counted the bytes of a body that streams. */
function limited(body: Buffer | Readable, mostBytes: number): Buffer | Readable {
  let bytes = 0;
  if (Buffer.isBuffer(body)) return body;
  return checked(body, (chunk) => {
    bytes += chunk.length;
    if (bytes > mostBytes) throw bodyTooLarge(mostBytes);
  });
}

export function forwarder({ settings, log }: Site, forwarding: Forwarding): (call: Call) => Outgoing {
  const { endpoint, stages, target, isTransform, rules, identities } = forwarding;
  const longestClaim = settings.NpgsqlRest.ProxyOptions.MaxForwardedQueryParamLength;
  const mostBytes = settings.Kestrel.Limits.MaxRequestBodySize;
  const { address } = target;
  const isInternal = address.origin === null;
  const suppliedNames = stages.flatMap((stage) => stage.supplies ?? []);
  const supplied = endpoint.parameters.filter(({ name }) => suppliedNames.includes(name));
  const isClaim = reserving(identities.parameters);
  const claims = supplied.filter(({ name }) => isClaim(name));
  // The upstream trusts every claim's name, also those that this endpoint leaves out.
  const vouches =
    settings.NpgsqlRest.AuthenticationOptions.UseUserParameters ||
    endpoint.annotations.some(({ name }) => /^user_param(?:eter)?s$/.test(name));
  const reservedNames = [
    ...supplied.flatMap(({ name, wireName }) => [name, wireName]),
    ...(vouches ? identities.parameters : []),
  ];
  const fixedPairs = address.query
    .map((part) => (typeof part === 'string' ? part : supplied.includes(part) ? '' : '{}'))
    .join('')
    .split('&');
  const placed = parametersOf([...address.path, ...address.query]);
  // What the annotation says, or the server fills in, a client cannot say again.
  const vouchedFor = fixedPairs.filter((pair) => !pair.includes('{}'));
  const isReservedInBody = reserving([...reservedNames, ...vouchedFor.map(nameOfPair)]);
  const isReservedInQuery = reserving([
    ...reservedNames,
    ...fixedPairs.map(nameOfPair),
    ...placed.map(({ wireName }) => wireName),
  ]);
  // An internal endpoint may have parameters that the public one does not offer.
  const isOffered = reserving(endpoint.parameters.map(({ wireName }) => wireName));

  function claimPairs({ values }: Call): string[] {
    return claims.flatMap(({ name, wireName }) => {
      const value = values.get(name) ?? null;
      if (value === null) return [];
      if (longestClaim === 0 || value.length <= longestClaim) return `${inUrl(wireName)}=${inUrl(value)}`;
      log.warn(`${endpoint.label}: ${wireName} is not forwarded, as it is longer than MaxForwardedQueryParamLength.`);
      return [];
    });
  }

  return (call) => {
    const { request } = call;
    const [, path = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(request.url) ?? [];
    const sent = scrubPairs(query, isReservedInQuery);
    const pairs = isInternal ? sent.filter((pair) => isOffered(nameOfPair(pair))) : [...claimPairs(call), ...sent];
    const own = target.isBase && path.endsWith('/') ? { ...address, path: [...address.path, '/'] } : address;
    const url = fillAddress(own, call.values, pairs);
    const method = target.method ?? (request.method === 'HEAD' && (isTransform || isInternal) ? 'GET' : request.method);
    const headers = rules.request(call, isInternal, isTransform);
    const given = method === 'GET' || method === 'HEAD' ? null : request.body;
    const isEmpty = given === null || (Buffer.isBuffer(given) && given.length === 0);
    const body = isEmpty
      ? null
      : scrubBody(limited(given, mostBytes), request.headers, isReservedInBody, vouches && !isInternal);
    if (body instanceof Readable && request.headers['content-length'] !== undefined)
      headers['content-length'] = request.headers['content-length'];
    if (body === null) {
      delete headers['content-type'];
      delete headers['content-encoding'];
    }
    return { origin: address.origin, method, url, headers, body };
  };
}
