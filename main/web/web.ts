import { DbeditError } from '../../common/errors.ts';
import { isSecretName } from '../../common/web/url.ts';
import type { Keychain } from '../connections/saved.ts';
import type { SourceBytes } from '../sources/read/table.ts';
import { basicHeader, decoded, dropParameter, shownUrl, webUrl } from './address.ts';
import { type Incoming, isReading, type Outgoing } from './exchange.ts';
import { megabytes, WEB_LIMITS, type WebLimits } from './limits.ts';
import { nextLink } from './next-page.ts';
import { refusalOf } from './refusal.ts';
import { SignIns } from './sign-ins.ts';
import { sign } from './signer.ts';
import { isRedirect, Wire } from './wire.ts';

export type Header = [name: string, value: string];

export interface WebRequest {
  method: string;
  /** A `user:password@` in it is a Basic login for this request. */
  url: string;
  /** They go to the origin of `url` only, but for `Accept`. */
  headers?: Header[];
  body?: string;
  signal?: AbortSignal;
  /** Asked before a redirect or a next page leads to another origin. It throws to refuse. */
  mayVisit?: (url: URL) => void;
}

export interface WebResponse {
  status: number;
  /** After any redirects. */
  url: string;
  /** By name in lower case. */
  headers: Record<string, string>;
  body: Buffer;
}

/** What a request keeps through its redirects and pages. */
interface Journey extends Omit<WebRequest, 'url' | 'headers'> {
  start: URL;
  headers: Header[];
}

function journeyOf({ url, headers = [], ...request }: WebRequest, signIns: SignIns): Journey {
  const start = webUrl(url);
  const { username, password } = start;
  // A name alone leaves the password to the origin's sign-in.
  const isLogin = password !== '' || (username !== '' && !signIns.get(start.origin));
  const own: Header[] = isLogin ? [['authorization', basicHeader(decoded(username), decoded(password))]] : [];
  start.username = start.password = '';
  return { ...request, method: request.method.toUpperCase(), start, headers: [...own, ...headers] };
}

/** HTTP with the user's sign-ins, each of which goes to its own origin only. */
export class Web {
  readonly signIns: SignIns;
  readonly wire: Wire;
  readonly #headers = new Map<string, Header[]>();
  /** Secrets that requests have carried, which a server may quote back. */
  readonly #sent = new Set<string>();
  /** Added to the failure `sign-in`, by a host that has no dialog for it. */
  signInAdvice = '';

  constructor(home: string, keychain?: Keychain, limits: Partial<WebLimits> = {}) {
    this.signIns = new SignIns(home, keychain);
    this.wire = new Wire({ ...WEB_LIMITS, ...limits });
  }

  /** Signs in to the origin of `url` with Basic until the program ends. Nothing is stored. */
  useBasic(url: string, user: string, password: string): void {
    this.signIns.lend({ signIn: { origin: webUrl(url).origin, kind: 'basic', user }, secrets: { secret: password } });
  }

  /** Likewise, with a bearer token. */
  useBearer(url: string, token: string): void {
    this.signIns.lend({ signIn: { origin: webUrl(url).origin, kind: 'bearer' }, secrets: { secret: token } });
  }

  /** Adds headers to every request for the origin of `url`. */
  useHeaders(url: string, headers: Header[]): void {
    this.#headers.set(webUrl(url).origin, headers);
  }

  /**
   * Resolves with any answer but one that asks to sign in, which is the failure `sign-in`. The failure `host` means
   * that nothing was done, and `disconnected` that the server may have acted. A write is repeated only after an answer
   * that says it was not made: 401, 429, or a 307 or 308 within its origin. Its other redirects are returned as they are.
   */
  async request(request: WebRequest): Promise<WebResponse> {
    const journey = journeyOf(request, this.signIns);
    return this.#follow(journey, journey.start);
  }

  /** Gets a source with all its further pages. Any answer but a success is a failure. */
  async pages(request: Omit<WebRequest, 'method' | 'body'>): Promise<SourceBytes[]> {
    const journey = journeyOf({ ...request, method: 'GET' }, this.signIns);
    const { limits } = this.wire;
    const source = shownUrl(journey.start);
    const pages: SourceBytes[] = [];
    const seen = new Set<string>();
    let total = 0;
    for (let url = journey.start; ; ) {
      const response = await this.#follow(journey, url);
      if (response.status < 200 || response.status > 299) throw this.refusal(response);
      if (seen.has(response.url))
        throw new DbeditError(
          'invalid',
          `The pages of ${source} go round in a circle: page ${pages.length} leads back to an earlier one.`,
        );
      seen.add(response.url);
      const { body, headers } = response;
      total += body.length;
      if (total > limits.bytes)
        throw new DbeditError(
          'invalid',
          `The pages of ${source} are larger than the limit of ${megabytes(limits.bytes)}. Ask for fewer rows.`,
        );
      pages.push({
        name: shownUrl(response.url),
        size: body.length,
        mediaType: headers['content-type'],
        async *open() {
          for (let at = 0; at < body.length; at += 2 ** 20) yield body.subarray(at, at + 2 ** 20);
        },
      });
      const link = nextLink(response);
      if (link === undefined) return pages;
      if (pages.length === limits.pages)
        throw new DbeditError(
          'invalid',
          `${source} has more than ${limits.pages.toLocaleString('en')} pages. Ask for larger pages or fewer rows.`,
        );
      url = this.#step(journey, new URL(response.url), link);
    }
  }

  /** The failure for an answer that is no success, with the server's own words and none of our secrets. */
  refusal(response: WebResponse): DbeditError {
    return refusalOf(response, (text) => this.hideSecrets(text));
  }

  hideSecrets(text: string): string {
    const spellings = [...this.#sent].flatMap((secret) => [
      secret,
      encodeURIComponent(secret),
      JSON.stringify(secret).slice(1, -1),
    ]);
    return spellings.sort((a, b) => b.length - a.length).reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }

  async #follow(journey: Journey, first: URL): Promise<WebResponse> {
    let url = first;
    for (let hops = 0; hops <= this.wire.limits.redirects; hops++) {
      const incoming = await this.#send(journey, url);
      const { status, headers, body } = incoming;
      const isRepeatable = (): boolean =>
        status >= 307 &&
        URL.canParse(headers.location ?? '', url.href) &&
        new URL(headers.location ?? '', url).origin === url.origin;
      if (!isRedirect(incoming) || !(isReading(journey.method) || isRepeatable()))
        return { status, url: url.href, headers, body };
      url = this.#step(journey, url, headers.location ?? '');
    }
    throw new DbeditError('host', `${shownUrl(first)} redirects more than ${this.wire.limits.redirects} times.`);
  }

  /** Where a server's link leads, if it may be followed. */
  #step({ start, headers, mayVisit }: Journey, from: URL, link: string): URL {
    const to = webUrl(link, from);
    to.username = to.password = '';
    const login = this.signIns.get(from.origin);
    // A server may copy the whole query into its link, and the key with it.
    if (login?.signIn.keyIn === 'query') dropParameter(to, (_name, value) => value === login.secrets.secret);
    if (to.origin === from.origin) return to;
    const hasSecrets = login || this.#headers.has(from.origin) || headers.some(([name]) => isSecretName(name));
    if (hasSecrets && from.protocol === 'https:' && to.protocol === 'http:')
      throw new DbeditError(
        'denied',
        `${from.origin} leads to ${to.origin}, which is not encrypted. A signed-in request does not follow it.`,
      );
    if (to.origin !== start.origin) mayVisit?.(to);
    return to;
  }

  async #send(journey: Journey, url: URL): Promise<Incoming> {
    const { origin } = url;
    const login = this.signIns.get(origin);
    const incoming = await this.wire.send(async () => {
      const outgoing = this.#outgoing(journey, url);
      if (login) await sign(outgoing, login);
      this.#noteSecrets(outgoing, Object.values(login?.secrets ?? {}));
      return outgoing;
    }, journey.signal);
    if (incoming.status !== 401) return incoming;
    const isRefused = login || this.#outgoing(journey, url).headers.has('authorization');
    const message = isRefused ? `${origin} did not accept the sign-in.` : `${origin} asks you to sign in.`;
    throw new DbeditError('sign-in', `${message} ${this.signInAdvice}`.trim(), { origin });
  }

  #outgoing({ method, body, start, headers }: Journey, url: URL): Outgoing {
    const given = headers.filter(([name]) => url.origin === start.origin || name.toLowerCase() === 'accept');
    const all = [...(this.#headers.get(url.origin) ?? []), ...given];
    return {
      method,
      body,
      url: new URL(url),
      headers: new Map(all.map(([name, value]) => [name.toLowerCase(), value])),
    };
  }

  #noteSecrets({ headers, url }: Outgoing, known: unknown[]): void {
    const named = [...headers, ...url.searchParams].filter(
      ([name, value]) => isSecretName(name) && !value.startsWith('OAuth '),
    );
    const values = named.map(([, value]) => value.replace(/^(Basic|Bearer|Token) /i, ''));
    const basic = headers.get('authorization')?.match(/^Basic (.*)/)?.[1];
    const password =
      basic &&
      Buffer.from(basic, 'base64')
        .toString()
        .replace(/^[^:]*:/, '');
    for (const secret of [...values, ...known, password]) {
      if (typeof secret !== 'string' || secret.length < 4) continue;
      // The latest last, since the oldest make way.
      this.#sent.delete(secret);
      this.#sent.add(secret);
    }
    for (const secret of this.#sent) if (this.#sent.size > 200) this.#sent.delete(secret);
  }
}
