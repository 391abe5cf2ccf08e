import { DbeditError } from '../../common/errors.ts';
import { type SignIn, type TypedSecrets, usesBrowser } from '../../common/web/sign-in.ts';
import { fitsHeader, HEADER_NAME } from '../../common/web/url.ts';
import { webUrl } from './address.ts';
import { submitLogin } from './forms.ts';
import { awaitConsent } from './loopback.ts';
import { beginOAuth1 } from './oauth1.ts';
import { beginOAuth2, refresh } from './oauth2.ts';
import type { Login } from './sign-ins.ts';
import type { Web } from './web.ts';

export interface NewSignIn {
  signIn: SignIn;
  /** One that is left out stays as it is stored. */
  secrets: TypedSecrets;
  remember: boolean;
}

function demand(isMet: unknown, message: string): void {
  if (!isMet) throw new DbeditError('invalid', message);
}

function checkEndpoint(text: string | undefined, label: string): void {
  demand(/^https?:\/\//i.test(text ?? ''), `Give the ${label}, beginning with https://.`);
  const { protocol, hostname, password } = webUrl(text ?? '');
  demand(
    protocol === 'https:' || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname),
    `The ${label} has to begin with https://.`,
  );
  demand(!password, `The ${label} cannot hold a password.`);
}

function check({ signIn, secrets }: Login): void {
  const { kind, origin, user, keyName = '', loginUrl, redirectPort } = signIn;
  const { secret = '' } = secrets;
  const isInHeader = kind === 'bearer' || (kind === 'key' && signIn.keyIn !== 'query');
  if (kind === 'basic') demand((user || secret) && !user?.includes(':'), 'Give a user name, without a colon.');
  if (kind === 'bearer' || kind === 'key') demand(secret, `Give the ${kind === 'key' ? 'key' : 'token'}.`);
  if (isInHeader) demand(fitsHeader(secret), 'The token or key holds a character that cannot be sent. Copy it again.');
  if (kind === 'key')
    demand(isInHeader ? HEADER_NAME.test(keyName) : keyName, 'Give the name that the key goes by, such as X-API-Key.');
  if (kind === 'forms')
    demand(loginUrl && webUrl(loginUrl).origin === origin, `The login page has to be on ${origin}.`);
  if (kind === 'oauth1' || kind === 'oauth2' || kind === 'client')
    demand(signIn.clientId, `Give the ${kind === 'oauth1' ? 'consumer key' : 'client ID'}.`);
  if (kind === 'oauth1' && usesBrowser(signIn)) checkEndpoint(signIn.requestUrl, 'request token URL');
  if (usesBrowser(signIn)) checkEndpoint(signIn.authorizeUrl, 'authorization URL');
  if (usesBrowser(signIn) || kind === 'client') checkEndpoint(signIn.tokenUrl, 'token URL');
  demand(
    !redirectPort || (/^\d+$/.test(redirectPort) && Number(redirectPort) < 65_536),
    'The redirect port is a number up to 65535.',
  );
}

/** A stored secret is kept only while it goes where it went before, or the page could have it sent anywhere. */
function withStored(web: Web, signIn: SignIn, typed: TypedSecrets): Login {
  const stored = web.signIns.get(signIn.origin);
  const isSame = (['kind', 'tokenUrl', 'requestUrl'] as const).every(
    (field) => (stored?.signIn[field] ?? '') === (signIn[field] ?? ''),
  );
  const pick = (name: keyof TypedSecrets): string | undefined =>
    typed[name] ?? (isSame ? stored?.secrets[name] : undefined);
  const hasOwnToken = signIn.kind === 'oauth1' && !usesBrowser(signIn);
  return {
    signIn,
    secrets: { secret: pick('secret'), ...(hasOwnToken && { token: pick('token'), tokenSecret: pick('tokenSecret') }) },
  };
}

/** With a `link`, the user has to open it. The sign-in is kept only once `done` resolves. */
export async function startSignIn(
  web: Web,
  given: NewSignIn,
  signal: AbortSignal,
): Promise<{ link: string | null; done: Promise<void> }> {
  const { wire } = web;
  const { origin } = webUrl(given.signIn.origin);
  const login = withStored(web, { ...given.signIn, origin }, given.secrets);
  check(login);
  const { kind, redirectPort } = login.signIn;
  const keep = (complete: Login): void => {
    if (kind !== 'forms') wire.dropCookies(origin);
    web.signIns.put(complete, given.remember);
    web.renewals.reset(origin, true);
  };
  if (usesBrowser(login.signIn)) {
    const begin = kind === 'oauth1' ? beginOAuth1 : beginOAuth2;
    const consent = await awaitConsent(
      Number(redirectPort ?? 0),
      (redirect) => begin(wire, login, redirect, signal),
      signal,
    );
    return { link: consent.link, done: consent.login.then(keep) };
  }
  if (kind === 'forms') {
    web.renewals.reset(origin, false);
    await submitLogin(wire, login, signal);
  }
  keep(kind === 'client' ? await refresh(wire, login, signal) : login);
  return { link: null, done: Promise.resolve() };
}
