import { createHash, randomBytes } from 'node:crypto';
import { DbeditError } from '../../common/errors.ts';
import { basicHeader, shownUrl, webUrl } from './address.ts';
import type { Grant } from './loopback.ts';
import type { Login } from './sign-ins.ts';
import type { Wire } from './wire.ts';

function fieldsOf(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    // Some providers answer as a form.
    return Object.fromEntries(new URLSearchParams(text));
  }
}

/** Only the standard's short code is quoted: a description may repeat what was sent. */
function codeOf(error: unknown): string {
  return typeof error === 'string' && /^[a-z_]{1,40}$/i.test(error) ? ` (${error})` : '';
}

/** Follows no redirect, so the secrets reach the token address and no other. */
async function askForToken(
  wire: Wire,
  login: Login,
  grant: Record<string, string>,
  signal?: AbortSignal,
): Promise<Login> {
  const { origin, tokenUrl = '', clientId = '' } = login.signIn;
  const { secret } = login.secrets;
  const post = async (client: Record<string, string>, more: [string, string][] = []) => {
    const headers = new Map([
      ['content-type', 'application/x-www-form-urlencoded'],
      ['accept', 'application/json'],
      ...more,
    ]);
    const body = new URLSearchParams({ ...grant, ...client }).toString();
    const answer = await wire.send(() => ({ method: 'POST', url: webUrl(tokenUrl), headers, body }), { signal });
    return { status: answer.status, fields: fieldsOf(answer.body.toString()) };
  };
  let { status, fields } = await post({ client_id: clientId, ...(secret ? { client_secret: secret } : {}) });
  // Providers differ in where they want the client's secret, and the standard allows both.
  if (secret && (status === 401 || fields.error === 'invalid_client'))
    ({ status, fields } = await post({}, [
      ['authorization', basicHeader(encodeURIComponent(clientId), encodeURIComponent(secret))],
    ]));
  const { access_token: token, refresh_token: fresh, expires_in: seconds } = fields;
  if (status >= 500 || status === 429)
    throw new DbeditError('host', `${shownUrl(tokenUrl)} answered ${status}. Try again later.`);
  if (status > 299 || typeof token !== 'string' || token === '') {
    const way = grant.refresh_token ? 'Sign in again.' : 'Check the client ID, its secret and the token URL.';
    throw new DbeditError('sign-in', `${shownUrl(tokenUrl)} gave no token${codeOf(fields.error)}. ${way}`, { origin });
  }
  const lifetime = Number(seconds) * 1000;
  // A little early, so that it does not lapse on its way.
  const expires = lifetime > 0 ? Date.now() + lifetime - Math.min(lifetime / 10, 30_000) : undefined;
  const refreshToken = typeof fresh === 'string' && fresh !== '' ? fresh : grant.refresh_token;
  return { ...login, secrets: { secret, token, refreshToken, expires } };
}

export function canRefresh({ signIn, secrets }: Login): boolean {
  return signIn.kind === 'client' || (signIn.kind === 'oauth2' && secrets.refreshToken !== undefined);
}

export function refresh(wire: Wire, login: Login, signal?: AbortSignal): Promise<Login> {
  const { kind, scope } = login.signIn;
  const grant: Record<string, string> =
    kind === 'client'
      ? { grant_type: 'client_credentials', ...(scope ? { scope } : {}) }
      : { grant_type: 'refresh_token', refresh_token: login.secrets.refreshToken ?? '' };
  return askForToken(wire, login, grant, signal);
}

/** The authorization code grant, with PKCE. */
export function beginOAuth2(wire: Wire, login: Login, redirect: string, signal: AbortSignal): Grant {
  const { origin, authorizeUrl = '', clientId = '', scope } = login.signIn;
  const state = randomBytes(32).toString('base64url');
  const verifier = randomBytes(32).toString('base64url');
  const link = webUrl(authorizeUrl);
  const parameters = {
    response_type: 'code',
    client_id: clientId,
    redirect_uri: redirect,
    state,
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    code_challenge_method: 'S256',
    ...(scope ? { scope } : {}),
  };
  for (const [name, value] of Object.entries(parameters)) link.searchParams.set(name, value);
  return {
    link: link.href,
    isOurs: (query) => query.get('state') === state,
    finish: async (query) => {
      const code = query.get('code');
      if (!code) throw new DbeditError('sign-in', `Access was not granted${codeOf(query.get('error'))}.`, { origin });
      return askForToken(
        wire,
        login,
        { grant_type: 'authorization_code', code, redirect_uri: redirect, code_verifier: verifier },
        signal,
      );
    },
  };
}
