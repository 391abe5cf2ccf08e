import { DbeditError } from '../../common/errors.ts';
import { decoded, isSecretName } from '../../common/web/url.ts';
import type { Keychain } from '../connections/saved.ts';
import type { SourceBytes } from '../sources/read/table.ts';
import { basicHeader, dropParameter, shownUrl, webUrl } from './address.ts';
import { type Incoming, isReading, type Outgoing, type WebResponse } from './exchange.ts';
import { isLoginInstead, leadsToLogin } from './forms.ts';
import { WEB_LIMITS, type WebLimits } from './limits.ts';
import { collectPages } from './pages.ts';
import { reasonOf, refusalOf, SignInNeeded } from './refusal.ts';
import { Renewals } from './renewals.ts';
import { SentSecrets } from './sent-secrets.ts';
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
  /** Once sent, it awaits its answer in spite of `signal`, so that its outcome is known. */
  finishes?: boolean;
  /** Asked before a redirect or a next page leads to another origin. It throws to refuse. */
  mayVisit?: (url: URL) => void;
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
  readonly renewals: Renewals;
  readonly #headers = new Map<string, Header[]>();
  readonly #sent = new SentSecrets();
  /** Added to the failure `sign-in`, by a host that has no dialog for it. */
  signInAdvice = '';

  constructor(home: string, keychain?: Keychain, limits: Partial<WebLimits> = {}) {
    this.signIns = new SignIns(home, keychain);
    this.wire = new Wire({ ...WEB_LIMITS, ...limits });
    this.renewals = new Renewals(this.wire, this.signIns);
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
    return this.#fetch(journey, journey.start);
  }

  /** Gets a source with all its further pages. Any answer but a success is a failure. */
  async pages(request: Omit<WebRequest, 'method' | 'body'>): Promise<SourceBytes[]> {
    const journey = journeyOf({ ...request, method: 'GET' }, this.signIns);
    return collectPages(shownUrl(journey.start), this.wire.limits, async (after) => {
      const url = after ? this.#step(journey, new URL(after.url), after.link) : journey.start;
      const response = await this.#fetch(journey, url);
      if (response.status > 299) throw this.refusal(response);
      return response;
    });
  }

  /** The failure for an answer that is no success, with the server's own words and none of our secrets. */
  refusal(response: WebResponse): DbeditError {
    return refusalOf(response, (text) => this.hideSecrets(text));
  }

  hideSecrets(text: string): string {
    return this.#sent.hide(text);
  }

  /** Follows redirects. Where a token or a session has lapsed, it renews that once and starts again. */
  async #fetch(journey: Journey, first: URL): Promise<WebResponse> {
    const since = performance.now();
    for (let isRenewed = false; ; isRenewed = true) {
      const response = await this.#follow(journey, first);
      const challenge = await this.#challengeIn(response, journey, first);
      if (!challenge) return response;
      const { origin } = challenge;
      if (!isRenewed && (await this.renewals.recover(origin, since, journey.signal))) continue;
      const isRefused =
        this.signIns.get(origin) || this.#outgoing(journey, new URL(origin)).headers.has('authorization');
      const reason = reasonOf(response, (text) => this.hideSecrets(text));
      // A login page, which comes with a success, has no reason to give.
      const said = reason && response.status >= 400 ? `: ${reason}` : '';
      const message = isRefused ? `${origin} did not accept the sign-in${said}.` : `${origin} asks you to sign in.`;
      throw new SignInNeeded(`${message} ${this.signInAdvice}`.trim(), challenge, reason);
    }
  }

  /** Who asks for a sign-in, if anyone does. The `detail` is the scheme that it wants, or its login page. */
  async #challengeIn(
    response: WebResponse,
    { method }: Journey,
    first: URL,
  ): Promise<{ origin: string; detail?: string } | undefined> {
    const { status, headers } = response;
    const last = new URL(response.url);
    const scheme = headers['www-authenticate']?.match(/^\w+/)?.[0];
    // A service may ask for a password with 403, so that browsers show no prompt of their own.
    if (status === 401 || (status === 403 && scheme === 'Basic')) return { origin: last.origin, detail: scheme };
    const loginUrl = this.signIns.get(first.origin)?.signIn.loginUrl;
    const asks = isReading(method)
      ? isLoginInstead(response, last.href !== first.href, loginUrl)
      : loginUrl !== undefined &&
        isRedirect(response) &&
        (await leadsToLogin(this.wire, last, headers.location ?? '', loginUrl));
    return asks ? { origin: first.origin, detail: loginUrl ?? shownUrl(last) } : undefined;
  }

  async #follow(journey: Journey, first: URL): Promise<WebResponse> {
    let url = first;
    for (let hops = 0; hops <= this.wire.limits.redirects; hops++) {
      const { status, headers, body } = await this.#send(journey, url);
      const response = { status, url: url.href, headers, body };
      const { location = '' } = headers;
      const isMoved = status >= 307 && URL.canParse(location, url.href) && new URL(location, url).origin === url.origin;
      if (!isRedirect(response) || !(isReading(journey.method) || isMoved)) return response;
      url = this.#step(journey, url, location);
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
    const login = await this.renewals.current(url.origin, journey.signal);
    return this.wire.send(() => {
      const outgoing = this.#outgoing(journey, url);
      if (login) sign(outgoing, login);
      this.#sent.note(outgoing, Object.values(login?.secrets ?? {}));
      return outgoing;
    }, journey);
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
}
