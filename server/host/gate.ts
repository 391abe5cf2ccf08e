import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { PROBLEM_TYPE, Problem } from '../problem.ts';
import type { Settings } from '../settings/schema.ts';
import { isLocalName } from './addresses.ts';
import type { Binding } from './bindings.ts';
import { bodyTooLarge } from './errors.ts';
import { hostTest } from './host-names.ts';
import { proxyTest } from './known-proxies.ts';
import { Origins } from './origins.ts';

const FORWARDED = ['x-forwarded-for', 'x-forwarded-proto', 'x-forwarded-host'] as const;
const HSTS = `max-age=${30 * 86_400}`;

/** Each proxy appends to these headers, so only the last entry is the trusted one's. */
function lastEntry(header: string | string[] | undefined): string | undefined {
  return typeof header === 'string' ? header.slice(header.lastIndexOf(',') + 1).trim() || undefined : undefined;
}

/** What every request passes before it is routed. For a usual one that is a few comparisons. */
export class Gate {
  /** Where plain requests are sent, once it listens. */
  securePort?: number;
  closing = false;
  readonly #settings: Settings;
  readonly #isProxy: (address: string) => boolean;
  readonly #isOwnHost: (host: string) => boolean;
  readonly #origins: Origins;

  constructor(settings: Settings, bindings: Binding[]) {
    this.#settings = settings;
    this.#isProxy = proxyTest(settings);
    this.#isOwnHost = hostTest(settings, bindings);
    this.#origins = new Origins(settings.Cors);
  }

  before(route: RequestListener): RequestListener {
    return (request, response) => {
      if (this.closing) response.setHeader('connection', 'close');
      try {
        if (!this.#admit(request, response)) return;
      } catch (error) {
        const { status, body } = error instanceof Problem ? error : new Problem(400);
        response.writeHead(status, { 'content-type': PROBLEM_TYPE, 'content-length': Buffer.byteLength(body) });
        response.end(body);
        return;
      }
      route(request, response);
    };
  }

  #admit(request: IncomingMessage, response: ServerResponse): boolean {
    const { headers, socket, url = '' } = request;
    const forwarded = headers['x-forwarded-for'] ?? headers['x-forwarded-proto'] ?? headers['x-forwarded-host'];
    // From here on, these headers are a trusted proxy's word.
    if (forwarded !== undefined && !this.#isProxy(socket.remoteAddress ?? ''))
      for (const name of FORWARDED) delete headers[name];

    const host = lastEntry(headers['x-forwarded-host']) ?? headers.host ?? '';
    if (!this.#isOwnHost(host))
      throw new Problem(400, undefined, { detail: 'This server does not go by that Host. Add it to AllowedHosts.' });
    const protocol = lastEntry(headers['x-forwarded-proto']);
    const secure = protocol === undefined ? 'encrypted' in socket : protocol === 'https';
    if (!this.#origins.admit(request, response, host, secure)) return false;

    const { MaxRequestLineSize, MaxRequestBodySize } = this.#settings.Kestrel.Limits;
    if (url.length > MaxRequestLineSize)
      throw new Problem(414, undefined, { detail: `The URL is longer than the limit of ${MaxRequestLineSize} bytes.` });
    if (url[0] !== '/') throw new Problem(400, undefined, { detail: 'The request must name a path.' });
    if (Number(headers['content-length'] ?? 0) > MaxRequestBodySize) throw bodyTooLarge(MaxRequestBodySize);
    return !this.#settings.Ssl.Enabled || this.#insistOnHttps(response, host.replace(/:\d+$/, ''), url, secure);
  }

  #insistOnHttps(response: ServerResponse, name: string, url: string, secure: boolean): boolean {
    const { UseHsts, UseHttpsRedirection } = this.#settings.Ssl;
    // HSTS for localhost would bind every other program that uses the name.
    if (secure && UseHsts && !isLocalName(name)) response.setHeader('strict-transport-security', HSTS);
    if (secure || !UseHttpsRedirection || this.securePort === undefined) return true;
    response.writeHead(307, {
      location: `https://${name}${this.securePort === 443 ? '' : `:${this.securePort}`}${url}`,
    });
    response.end();
    return false;
  }
}
