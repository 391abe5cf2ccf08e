/** Sign-in through an OAuth provider. What it has to remember meanwhile stays in the browser, sealed. */
import { randomBytes } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DbeditError, toFailure } from '../../../common/errors.ts';
import { decoded } from '../../../common/web/url.ts';
import { isObject, jsonText, parseJson } from '../../../main/json.ts';
import { plainAddress } from '../../host/addresses.ts';
import { Problem } from '../../problem.ts';
import type { RestServices } from '../../rest/feature.ts';
import type { Site } from '../../site.ts';
import { OAUTH_COOKIE } from '../configured-schemes.ts';
import { cookieValue, setCookie } from '../cookies.ts';
import type { Sealer } from '../keys.ts';
import { grantOf, readLoginRow } from '../login-row.ts';
import { type Grant, NO_STORE } from '../schemes/scheme.ts';
import { ANALYTICS_COOKIE, leavingPage, type Outcome, returningPage } from './pages.ts';
import { profileOf } from './profile.ts';
import type { ExternalSettings, Provider } from './settings.ts';

const JOURNEY_SECONDS = 600;
const PAGE_HEADERS = {
  ...NO_STORE,
  'content-type': 'text/html; charset=utf-8',
  'referrer-policy': 'no-referrer',
  'x-frame-options': 'DENY',
};

interface Journey {
  state: string;
  returnTo: string;
}

/** A browser reads `//host`, `/\host` and either with a tab inside as another site. */
function isLocalPath(path: string): boolean {
  return path.length <= 1000 && /^\/(?!\/)[^\\\p{Cc}]*$/u.test(path);
}

class ProviderSignIn {
  readonly path: string;
  readonly #site: Site;
  readonly #services: RestServices;
  readonly #settings: ExternalSettings;
  readonly #provider: Provider;
  readonly #journeys: Sealer<Journey>;

  constructor(site: Site, services: RestServices, settings: ExternalSettings, provider: Provider) {
    this.path = settings.SigninUrl.replace('{0}', provider.name.toLowerCase());
    this.#site = site;
    this.#services = services;
    this.#settings = settings;
    this.#provider = provider;
    this.#journeys = site.keys.sealer(`oauth ${provider.name}`);
  }

  async answer(request: FastifyRequest, reply: FastifyReply): Promise<string> {
    this.#site.signIns.requirePrivate(request);
    const query = new URL(request.url, 'http://localhost').searchParams;
    reply.headers(PAGE_HEADERS);
    return query.has('code') || query.has('error')
      ? this.#return(request, reply, query)
      : this.#leave(request, reply, query);
  }

  #leave(request: FastifyRequest, reply: FastifyReply, query: URLSearchParams): string {
    const asked = query.get(this.#settings.ReturnToPathQueryStringKey) ?? '';
    const state = randomBytes(24).toString('base64url');
    const journey = { state, returnTo: isLocalPath(asked) ? asked : this.#settings.ReturnToPath };
    reply.header('set-cookie', this.#cookie(request, this.#journeys.seal(journey, JOURNEY_SECONDS * 1000)));
    const values = [this.#provider.ClientId, this.#redirectUri(request), state];
    const url = this.#provider.AuthUrl.replace(/\{([012])\}/g, (_mark, at) =>
      encodeURIComponent(values[Number(at)] ?? ''),
    );
    return leavingPage(this.#settings, this.#provider, this.path, new URL(url).href);
  }

  async #return(request: FastifyRequest, reply: FastifyReply, query: URLSearchParams): Promise<string> {
    const cookie = (name: string): string => decoded(cookieValue(request.headers.cookie, name) ?? '');
    const journey = this.#journeys.open(cookie(OAUTH_COOKIE));
    const { name } = this.#provider;
    let outcome: Outcome;
    try {
      if (!journey || journey.state !== query.get('state'))
        throw new Problem(400, undefined, {
          detail: 'This sign-in did not start in this browser, or took too long. Try again.',
        });
      reply.header('set-cookie', this.#cookie(request, ''));
      const code = query.get('code');
      if (!code) throw new Problem(401, undefined, { detail: `The sign-in was refused or cancelled at ${name}.` });
      const grant = await this.#site.signIns.attempt(request, { user: `oauth ${name}` }, () =>
        this.#signIn(request, code, cookie(ANALYTICS_COOKIE)),
      );
      if (grant.headers['set-cookie']) reply.header('set-cookie', grant.headers['set-cookie']);
      outcome = { status: grant.status, message: grant.body ?? '' };
    } catch (error) {
      if (!(error instanceof Problem)) this.#site.log.error(`Sign-in with ${name}: ${toFailure(error).message}`);
      const problem = error instanceof Problem ? error : new Problem(error instanceof DbeditError ? 502 : 500);
      reply.headers(problem.headers);
      outcome = { status: problem.status, message: problem.detail ?? problem.message };
    }
    reply.code(outcome.status >= 400 ? outcome.status : 200);
    return returningPage(this.#settings, this.#provider, outcome, journey?.returnTo ?? this.#settings.ReturnToPath);
  }

  async #signIn(request: FastifyRequest, code: string, browserData: string): Promise<Grant> {
    const { LoginCommand, ClientAnalyticsIpKey } = this.#settings;
    const { email, name, data } = await profileOf(this.#provider, code, this.#redirectUri(request));
    const sent = parseJson(browserData);
    const analytics = isObject(sent) ? sent : {};
    if (ClientAnalyticsIpKey) analytics[ClientAnalyticsIpKey] = plainAddress(request.ip);
    const values = [this.#provider.name.toLowerCase(), email, name, data, jsonText(analytics)];
    const table = await this.#services.command(LoginCommand, values);
    const row = readLoginRow(table, this.#site.settings.NpgsqlRest.AuthenticationOptions);
    if (!row) throw new Problem(401);
    if (row.status !== 200) throw new Problem(row.status, undefined, { detail: row.body ?? undefined });
    return grantOf(row, this.#site.schemes, request.protocol === 'https');
  }

  #redirectUri({ protocol, host }: FastifyRequest): string {
    const base = (this.#settings.RedirectUrl ?? `${protocol}://${host}`).replace(/\/$/, '');
    return base.endsWith(this.path) ? base : base + this.path;
  }

  /** Lax, since it has to come along when the provider sends the browser back. */
  #cookie({ protocol }: FastifyRequest, value: string): string {
    const maxAge = value ? JOURNEY_SECONDS : 0;
    const secure = protocol === 'https';
    return setCookie({ key: OAUTH_COOKIE, value, path: '/', httpOnly: true, sameSite: 'lax', secure, maxAge });
  }
}

export function mountExternal(site: Site, services: RestServices): void {
  const { Auth } = site.settings;
  if (typeof Auth === 'string' || !Auth.External.Enabled) return;
  if (!site.schemes.default)
    throw new DbeditError('invalid', 'Auth.External needs a scheme to sign users in to. Enable Auth.CookieAuth.');
  if (Auth.External.providers.length === 0) site.log.warn('Auth.External is enabled, but none of its providers is.');
  for (const provider of Auth.External.providers) {
    const signIn = new ProviderSignIn(site, services, Auth.External, provider);
    site.app.get(signIn.path, { config: { owner: 'Auth.External.SigninUrl' } }, (request, reply) =>
      signIn.answer(request, reply),
    );
  }
}
