/** Which headers cross the proxy, in each direction. */
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { Problem } from '../problem.ts';
import type { Call } from '../rest/feature.ts';
import type { Settings } from '../settings/schema.ts';
import type { Identities } from './identities.ts';
import { plainName } from './scrub.ts';
import { headerValue } from './template.ts';

type Options = Settings['NpgsqlRest']['ProxyOptions'];

/** These belong to one connection. */
const HOP_BY_HOP =
  /^(?:connection|keep-alive|proxy(?:-.*)?|te|trailer|transfer-encoding|upgrade|expect|http2-settings)$/;

/** A server takes these for its gateway's word on who is asking, and for what. Matched against `plainName`. */
const GATEWAY_WORD =
  /^(?:FORWARDED.*|XFORWARDED.*|XREALIP|(?:X|TRUE)CLIENTIP|X?REMOTEUSER|XAUTHREQUEST.*|XORIGINALUR[IL]|XREWRITEURL|X(?:HTTP)?METHOD(?:OVERRIDE)?)$/;

/** These say how to read the body, so they go wherever it goes. */
const OF_BODY = ['content-type', 'content-encoding'];

/** They ask for less than the whole answer, which the function wants. */
const OF_CLIENT_COPY = /^(?:if-none-match|if-modified-since|if-range|range|accept-encoding)$/;

/** They differ between requests, and do not say who is asking. */
const INCIDENTAL =
  /^(?:user-agent|referer|cache-control|pragma|priority|content-length|via|host|sec-.*|traceparent|tracestate|baggage|x-(?:request|correlation|amzn-trace)-id)$/;

/** They are this server's policy for its own origin. */
const OF_ORIGIN = /^(?:access-control-.*|strict-transport-security|alt-svc|clear-site-data)$/;

export function isFraming(name: string): boolean {
  return HOP_BY_HOP.test(name) || name === 'host' || name === 'content-length';
}

function endToEnd<Value>(headers: NodeJS.Dict<Value>): [string, Value][] {
  const listed = String(headers.connection ?? '')
    .toLowerCase()
    .split(/\s*,\s*/);
  return Object.entries(headers).flatMap(([given, value]): [string, Value][] => {
    const name = given.toLowerCase();
    const isOwn = HOP_BY_HOP.test(name) || (listed.includes(name) && !OF_BODY.includes(name));
    return value === undefined || isOwn ? [] : [[name, value]];
  });
}

function cookieName(cookie: string): string {
  return cookie.split('=', 1)[0]?.trim() ?? '';
}

/** What lets an internal call be made as the same user, and be judged as coming from the same site. */
export function credentialsOf({ cookie, authorization, host, origin, ...others }: IncomingHttpHeaders) {
  const all = { cookie, authorization, host, origin, 'sec-fetch-site': others['sec-fetch-site'] };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

export function decisiveHeaders(headers: IncomingHttpHeaders): unknown {
  return Object.entries(headers)
    .filter(([name]) => !INCIDENTAL.test(name))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

export function forbidsKeeping({ 'cache-control': control = '', vary = '' }: OutgoingHttpHeaders): boolean {
  const varies = String(vary)
    .toLowerCase()
    .split(/\s*,\s*/);
  return /\b(?:no-store|private)\b/i.test(String(control)) || varies.some((one) => one === '*' || INCIDENTAL.test(one));
}

export class HeaderRules {
  readonly #options: Options;
  readonly #identities: Identities;
  readonly #excluded: string[];
  readonly #excludedFromAnswers: string[];

  constructor(options: Options, identities: Identities) {
    this.#options = options;
    this.#identities = identities;
    this.#excluded = options.ExcludeHeaders.map(plainName);
    this.#excludedFromAnswers = options.ExcludeResponseHeaders.map((name) => name.toLowerCase());
  }

  request(call: Call, isInternal: boolean, isTransform: boolean): IncomingHttpHeaders {
    const sent = call.request.headers;
    const passes = (name: string): boolean => {
      const plain = plainName(name);
      if (OF_BODY.includes(name)) return true;
      if (isFraming(name) || GATEWAY_WORD.test(plain) || this.#identities.isHeader(name)) return false;
      return (
        this.#options.ForwardHeaders && !this.#excluded.includes(plain) && !(isTransform && OF_CLIENT_COPY.test(name))
      );
    };
    const headers: IncomingHttpHeaders = Object.fromEntries(endToEnd(sent).filter(([name]) => passes(name)));
    if (isInternal) return { ...headers, ...credentialsOf(sent) };
    if (!this.#options.ForwardCredentials) this.#dropCredentials(headers);
    for (const key of this.#identities.contextKeys) {
      const text = call.context.get(key);
      if (!text) continue;
      const value = headerValue(text);
      if (value === undefined)
        throw new Problem(400, undefined, { detail: `The claim for ${key} holds a character that a header cannot.` });
      headers[key.toLowerCase()] = value;
    }
    return headers;
  }

  /** An upstream shares this server's origin, so it is kept from setting a session or a policy there. */
  answer(given: OutgoingHttpHeaders, isInternal: boolean): OutgoingHttpHeaders {
    const passes = (name: string): boolean =>
      OF_BODY.includes(name) ||
      name === 'content-range' ||
      (this.#options.ForwardResponseHeaders && !this.#excludedFromAnswers.includes(name) && !OF_ORIGIN.test(name));
    const { 'set-cookie': setCookie = [], ...headers } = Object.fromEntries(
      endToEnd(given).filter(([name]) => passes(name)),
    );
    const cookies = [setCookie].flat().map(String);
    // A browser sends a cookie with no name, as in `=session=1`, as its value alone.
    const kept = cookies.filter(
      (one) => isInternal || !this.#identities.isCookie(cookieName(one.replace(/^[\s=]+/, ''))),
    );
    return kept.length > 0 ? { ...headers, 'set-cookie': kept } : headers;
  }

  #dropCredentials(headers: IncomingHttpHeaders): void {
    if (this.#identities.isAuthorization(headers.authorization ?? '')) delete headers.authorization;
    const cookies = (headers.cookie ?? '').split(';').map((cookie) => cookie.trim());
    headers.cookie = cookies.filter((cookie) => cookie && !this.#identities.isCookie(cookieName(cookie))).join('; ');
    if (!headers.cookie) delete headers.cookie;
  }
}
