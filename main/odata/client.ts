import type { Profile, Secrets } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { isObject, type JsonObject, parseJson } from '../json.ts';
import { basicHeader, shownUrl, webUrl } from '../web/address.ts';
import type { WebResponse } from '../web/exchange.ts';
import { SignInNeeded } from '../web/refusal.ts';
import type { Header, Web } from '../web/web.ts';
import { Csdl } from './csdl.ts';

export const JSON_TYPE = 'application/json;odata.metadata=minimal;IEEE754Compatible=true';

export function isSuccess({ status }: { status: number }): boolean {
  return status >= 200 && status < 300;
}

export function bodyText({ body }: WebResponse): string {
  return new TextDecoder().decode(body);
}

/** Requests to one service. Its password goes to the origin of its URL, and nowhere else. */
export class Client {
  readonly web: Web;
  readonly #user: string | undefined;
  readonly #password: string;
  readonly #given: URL;
  #root: URL;

  constructor({ url = '', user }: Profile, { password }: Secrets, web: Web) {
    if (user && password === undefined) throw new DbeditError('password', `The password of ${user} is needed.`);
    this.web = web;
    this.#user = user || undefined;
    this.#password = password ?? '';
    this.#root = this.#given = webUrl(url);
  }

  /** The root's own options, such as `sap-client=100`, go with every request. */
  url(path: string, root = this.#root): string {
    const options = this.#given.search.slice(1);
    const joint = path.includes('?') ? '&' : '?';
    return `${root.origin}${root.pathname.replace(/\/?$/, '/')}${path}${options && joint}${options}`;
  }

  async send(
    method: string,
    url: string,
    headers: Header[],
    signal?: AbortSignal,
    body?: string,
  ): Promise<WebResponse> {
    const { origin } = this.#given;
    const all: Header[] = [['OData-MaxVersion', '4.01'], ...headers];
    if (this.#user && webUrl(url).origin === origin)
      all.push(['Authorization', basicHeader(this.#user, this.#password)]);
    try {
      return await this.web.request({ method, url, headers: all, body, signal });
    } catch (error) {
      if (!this.#user || !(error instanceof SignInNeeded) || error.failure.origin !== origin) throw error;
      const reason = error.reason && `: ${error.reason}`;
      throw new DbeditError('password', `The service did not accept the password of ${this.#user}${reason}.`);
    }
  }

  /** Rows that a cache has kept would hide a conflict. */
  get(url: string, signal?: AbortSignal, headers: Header[] = []): Promise<WebResponse> {
    return this.send('GET', url, [['Accept', JSON_TYPE], ['Cache-Control', 'no-cache'], ...headers], signal);
  }

  /** The answer's JSON; any answer but a success is a failure. */
  objectIn(response: WebResponse): JsonObject {
    if (!isSuccess(response)) throw this.web.refusal(response);
    const json = parseJson(bodyText(response));
    if (isObject(json)) return json;
    throw new DbeditError('invalid', `${shownUrl(response.url)} did not answer with OData’s JSON.`);
  }

  async metadata(): Promise<Csdl> {
    const url = this.url('$metadata', this.#given);
    const response = await this.send('GET', url, [['Accept', 'application/xml']]);
    if (response.status === 404 || response.status === 400) {
      const message = `There is no OData service at ${shownUrl(this.#given)}. Give the URL of the service’s root, which has $metadata under it. That of dbedit serve ends in /odata/NAME/.`;
      throw new DbeditError('database', message, { detail: this.web.refusal(response).message });
    }
    if (!isSuccess(response)) throw this.web.refusal(response);
    const csdl = new Csdl(bodyText(response), shownUrl(url));
    // A write does not follow every redirect, so it has to go where the service has moved.
    const reached = new URL(response.url);
    if (reached.origin === this.#given.origin && reached.pathname.endsWith('/$metadata'))
      this.#root = new URL('.', reached);
    return csdl;
  }
}
