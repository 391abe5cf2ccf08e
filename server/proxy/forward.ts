/** Makes the upstream's request out of the client's. */
import { Readable } from 'node:stream';
import { claimOf, listOf } from '../auth/claim-values.ts';
import { takesClaims } from '../auth/claims.ts';
import { bodyTooLarge } from '../host/errors.ts';
import type { Endpoint, Parameter } from '../rest/endpoint.ts';
import type { Call, Incoming, Stage } from '../rest/feature.ts';
import { spreadFields } from '../rest/names.ts';
import type { Site } from '../site.ts';
import { fillAddress } from './address.ts';
import type { HeaderRules } from './headers.ts';
import type { Identities } from './identities.ts';
import { nameOfPair, reserving, scrubBody, scrubPairs } from './scrub.ts';
import type { Target } from './target.ts';
import { inUrl, parametersOf, type Template } from './template.ts';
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

function pairsOf(query: Template): { name: string; parameters: Parameter[] }[] {
  const waiting = parametersOf(query);
  const pairs = query
    .map((part) => (typeof part === 'string' ? part : '{'))
    .join('')
    .split('&')
    .filter(Boolean);
  return pairs.map((pair) => ({ name: nameOfPair(pair), parameters: waiting.splice(0, pair.split('{').length - 1) }));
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
  const claims = supplied.filter(({ name, wireName }) => isClaim(name) || isClaim(wireName));
  // The upstream trusts every claim's name, also those that this endpoint leaves out.
  const vouches = takesClaims(endpoint, settings.NpgsqlRest.AuthenticationOptions);
  const reservedNames = [
    ...supplied.flatMap(({ name, wireName }) => [name, wireName]),
    ...(vouches ? identities.parameters : []),
  ];
  // A client cannot say again what the URL says. A body may use the same names for other things, unless they carry
  // a claim, or go to an endpoint of ours, which would prefer the body's.
  const ownPairs = pairsOf(address.query);
  const claimed = ownPairs.filter(({ parameters }) => parameters.some((one) => supplied.includes(one)));
  const ownNames = ownPairs.map(({ name }) => name);
  const reservedInBody = [...reservedNames, ...(isInternal ? ownNames : claimed.map(({ name }) => name))];
  const isReservedInBody = reservedInBody.length > 0 ? reserving(reservedInBody) : undefined;
  const placed = parametersOf([...address.path, ...address.query]).map(({ wireName }) => wireName);
  const isReservedInQuery = reserving([...reservedNames, ...ownNames, ...placed]);
  // An internal endpoint may have parameters that the public one does not offer.
  const open = endpoint.parameters.filter((parameter) => !supplied.includes(parameter));
  const inQuery = open.flatMap((one) => [one, ...spreadFields(one, settings.NpgsqlRest)]).map((one) => one.wireName);
  const isOffered = (name: string): boolean => inQuery.includes(name);
  // Only what this endpoint reads from the body has been validated, and is in its cache key.
  const offered = (endpoint.parametersIn === 'body' ? open : [])
    .map(({ wireName }) => wireName)
    .filter((name) => !isReservedInBody?.(name) && !endpoint.path.includes(`{${name}}`));

  function bodyOf({ body, headers }: Incoming): Outgoing['body'] {
    if (body === null || (Buffer.isBuffer(body) && body.length === 0)) return null;
    const bounded = limited(body, mostBytes);
    return isReservedInBody ? scrubBody(bounded, headers, isReservedInBody, vouches && !isInternal) : bounded;
  }

  function claimPairs({ values }: Call): string[] {
    return claims.flatMap(({ name, wireName, type }) => {
      const value = values.get(name) ?? null;
      if (value === null || ownNames.includes(wireName)) return [];
      const pairOf = (text: string): string => `${inUrl(wireName)}=${inUrl(text)}`;
      // An endpoint of ours reads an array from a repeated name.
      if (isInternal && type.element && value !== '{}') return listOf(claimOf(type, value)).map(pairOf);
      if (isInternal) return pairOf(type.element ? '' : value);
      if (longestClaim === 0 || value.length <= longestClaim) return pairOf(value);
      log.warn(`${endpoint.label}: ${wireName} is not forwarded, as it is longer than MaxForwardedQueryParamLength.`);
      return [];
    });
  }

  return (call) => {
    const { request } = call;
    const [, path = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(request.url) ?? [];
    const sent = scrubPairs(query, isReservedInQuery);
    const pairs = [...claimPairs(call), ...sent.filter((pair) => !isInternal || isOffered(nameOfPair(pair)))];
    const own = target.isBase && path.endsWith('/') ? { ...address, path: [...address.path, '/'] } : address;
    const url = fillAddress(own, call.values, pairs);
    const method = target.method ?? (request.method === 'HEAD' && (isTransform || isInternal) ? 'GET' : request.method);
    const headers = rules.request(call, isInternal, isTransform);
    const body = method === 'GET' || method === 'HEAD' ? null : bodyOf(request);
    if (body instanceof Readable && request.headers['content-length'] !== undefined)
      headers['content-length'] = request.headers['content-length'];
    if (body === null) {
      delete headers['content-type'];
      delete headers['content-encoding'];
    }
    return { origin: address.origin, method, url, headers, body, offered };
  };
}
