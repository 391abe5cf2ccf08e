/** What the pages of other sites may ask of the server. */
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { Problem } from '../problem.ts';
import type { Settings } from '../settings/schema.ts';

const EXPOSED_HEADERS = 'Content-Disposition, ETag, Location, OData-Version, Preference-Applied, Retry-After';

/** A link or a tag on another site led here. A request that names its Origin has been judged at the gate. */
export function isLinkedFromElsewhere(headers: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  return (site === 'cross-site' || site === 'same-site') && headers.origin === undefined;
}

export function refuseLinks(headers: IncomingHttpHeaders): void {
  if (isLinkedFromElsewhere(headers))
    throw new Problem(403, undefined, {
      detail: 'A link on another site cannot act for a user. To go on, paste this address into a new tab.',
    });
}

function refusal(): Problem {
  return new Problem(403, undefined, {
    detail: 'The request comes from another site. To allow one, enable Cors and add it to Cors.AllowedOrigins.',
  });
}

export class Origins {
  readonly #cors: Settings['Cors'];
  readonly #allowed: Set<string>;

  constructor(cors: Settings['Cors']) {
    this.#cors = cors;
    const origins = cors.Enabled ? cors.AllowedOrigins : [];
    this.#allowed = new Set(origins.map((origin) => (origin === '*' ? origin : new URL(origin).origin)));
  }

  /** Throws for a stranger. Returns false once it has answered a preflight. */
  admit(request: IncomingMessage, response: ServerResponse, host: string, secure: boolean): boolean {
    const { headers, method } = request;
    const { origin } = headers;
    if (this.#cors.Enabled) response.setHeader('vary', 'Origin');
    if (origin === undefined) {
      if (headers['sec-fetch-site'] !== 'cross-site') return true;
      if (method === 'GET' && (headers['sec-fetch-mode'] === 'navigate' || this.#allowed.has('*'))) return true;
      throw refusal();
    }
    const own = host.toLowerCase();
    // A proxy may have taken TLS off without saying so, but a plain page is never a secure server's own.
    if (origin === `https://${own.replace(/:443$/, '')}`) return true;
    if (!secure && origin === `http://${own.replace(/:80$/, '')}`) return true;
    if (!this.#allowed.has(origin) && !this.#allowed.has('*')) throw refusal();

    const preflighted = method === 'OPTIONS' ? headers['access-control-request-method'] : undefined;
    const { AllowCredentials, AllowedMethods, AllowedHeaders, PreflightMaxAgeSeconds } = this.#cors;
    const meant = preflighted ?? method;
    if (!AllowedMethods.some((allowed) => allowed === '*' || allowed.toUpperCase() === meant))
      throw new Problem(403, undefined, { detail: `Cors.AllowedMethods does not include ${meant}.` });
    if (AllowCredentials) response.setHeader('access-control-allow-credentials', 'true');
    // A form needs no preflight, carries the user's cookies, and keeps those that it is given.
    else if (headers['sec-fetch-mode'] === 'navigate') throw refusal();
    else delete headers.cookie;
    response.setHeader('access-control-allow-origin', this.#allowed.has('*') ? '*' : origin);
    if (preflighted === undefined) {
      response.setHeader('access-control-expose-headers', EXPOSED_HEADERS);
      return true;
    }
    const asked = headers['access-control-request-headers'] ?? '';
    response.writeHead(204, {
      'access-control-allow-methods': preflighted,
      'access-control-allow-headers': AllowedHeaders.includes('*') ? asked : AllowedHeaders.join(', '),
      'access-control-max-age': String(PreflightMaxAgeSeconds),
    });
    response.end();
    return false;
  }
}
