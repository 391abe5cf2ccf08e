import { createHmac, randomBytes } from 'node:crypto';
import { DbeditError } from '../../common/errors.ts';
import { percentEncode } from '../../common/web/url.ts';
import { addParameter, shownUrl, webUrl } from './address.ts';
import type { Outgoing } from './exchange.ts';
import type { Grant } from './loopback.ts';
import type { Login } from './sign-ins.ts';
import type { Wire } from './wire.ts';

type Pair = [name: string, value: string];

/** HMAC-SHA1 over the base string of RFC 5849, section 3.4.1. */
export function signatureOf(
  { method, url, headers, body }: Outgoing,
  protocol: Pair[],
  secret: string,
  tokenSecret: string,
): string {
  const isForm = /^application\/x-www-form-urlencoded/i.test(headers.get('content-type') ?? '');
  const parameters = [...url.searchParams, ...new URLSearchParams(isForm ? body : ''), ...protocol]
    // A space sorts before all that is encoded, so pairs sort by name and then by value.
    .map((pair) => pair.map(percentEncode).join(' '))
    .sort()
    .join('&')
    .replaceAll(' ', '=');
  const base = [method, url.origin + url.pathname, parameters].map(percentEncode).join('&');
  return createHmac('sha1', [secret, tokenSecret].map(percentEncode).join('&')).update(base).digest('base64');
}

export function oauth1Header(
  outgoing: Outgoing,
  { signIn, secrets }: Login,
  more: Record<string, string> = {},
): string {
  const protocol = Object.entries({
    oauth_consumer_key: signIn.clientId ?? '',
    oauth_nonce: randomBytes(16).toString('hex'),
    oauth_signature_method: 'HMAC-SHA1',
    oauth_timestamp: String(Math.floor(Date.now() / 1000)),
    oauth_version: '1.0',
    ...(secrets.token ? { oauth_token: secrets.token } : {}),
    ...more,
  });
  protocol.push(['oauth_signature', signatureOf(outgoing, protocol, secrets.secret ?? '', secrets.tokenSecret ?? '')]);
  return `OAuth ${protocol.map(([name, value]) => `${name}="${percentEncode(value)}"`).join(', ')}`;
}

async function askForToken(
  wire: Wire,
  address: string,
  login: Login,
  more: Record<string, string>,
  signal: AbortSignal,
): Promise<Login> {
  const { status, body } = await wire.send(
    () => {
      const outgoing: Outgoing = { method: 'POST', url: webUrl(address), headers: new Map(), body: '' };
      outgoing.headers.set('authorization', oauth1Header(outgoing, login, more));
      return outgoing;
    },
    { signal },
  );
  const answer = new URLSearchParams(body.toString().trim());
  const [token, tokenSecret] = [answer.get('oauth_token'), answer.get('oauth_token_secret')];
  if (status > 299 || !token || tokenSecret === null)
    throw new DbeditError(
      'sign-in',
      `${shownUrl(address)} answered ${status} and gave no token. Check the consumer key and secret, and this computer’s clock.`,
      { origin: login.signIn.origin },
    );
  return { ...login, secrets: { secret: login.secrets.secret, token, tokenSecret } };
}

/** The three legs: a temporary token, the user's consent to it, and its exchange for a lasting one. */
export async function beginOAuth1(wire: Wire, login: Login, redirect: string, signal: AbortSignal): Promise<Grant> {
  const { requestUrl = '', authorizeUrl = '', tokenUrl = '', origin } = login.signIn;
  const temporary = await askForToken(wire, requestUrl, login, { oauth_callback: redirect }, signal);
  const link = webUrl(authorizeUrl);
  addParameter(link, 'oauth_token', temporary.secrets.token ?? '');
  return {
    link: link.href,
    isOurs: (query) => (query.get('oauth_token') ?? query.get('denied')) === temporary.secrets.token,
    finish: async (query) => {
      const verifier = query.get('oauth_verifier');
      if (!verifier) throw new DbeditError('sign-in', 'Access was not granted.', { origin });
      return askForToken(wire, tokenUrl, temporary, { oauth_verifier: verifier }, signal);
    },
  };
}
