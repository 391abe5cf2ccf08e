/** Who may call an endpoint, and who is calling. */
import { isLinkedFromElsewhere, refuseLinks } from '../host/origins.ts';
import type { Log } from '../log.ts';
import { Problem } from '../problem.ts';
import { annotated, has } from '../rest/annotations/lookup.ts';
import { ANONYMOUS, AUTHORIZE, ownName } from '../rest/annotations/vocabulary.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Access, Feature, Identity, Incoming, RestServices } from '../rest/feature.ts';
import type { Site } from '../site.ts';
import { isLogin } from './annotations.ts';
import { BASIC, BasicAuth, type Realm } from './basic.ts';
import { claimIn, listOf } from './claim-values.ts';

const HOW_TO_ENABLE = 'enable Auth.CookieAuth, BearerTokenAuth or JwtAuth';

/** What the comment says; its last word counts. */
function statedAccess(endpoint: Endpoint, log: Log): Access | undefined {
  let access: Access | undefined;
  for (const { name, text } of annotated(endpoint, [...AUTHORIZE, ...ANONYMOUS])) {
    const roles = text.split(/[\s,]+/).filter(Boolean);
    if (AUTHORIZE.includes(name)) access = { signIn: true, roles: roles.length > 0 ? roles : (access?.roles ?? []) };
    else if (text === '') access = { signIn: false, roles: [] };
    else log.warn(`${endpoint.label}: @${name} takes nothing after it, so this one has no effect.`);
  }
  return access;
}

export function accessFeature(site: Site, services: RestServices): Feature {
  const { schemes, exposure, settings } = site;
  const { RequiresAuthorization, AuthenticationOptions: options } = settings.NpgsqlRest;
  const basic = new BasicAuth(site, services);
  const said = new Set<string>();
  const once = (tell: (message: string) => void) => (message: string) => {
    if (!said.has(message)) tell(message);
    said.add(message);
  };
  const log = { error: site.log.error, info: once(site.log.info), warn: once(site.log.warn) };

  function silentNeedsSignIn(endpoint: Endpoint): boolean {
    if (options.BasicAuth.Enabled) return true;
    if (RequiresAuthorization !== null) return RequiresAuthorization;
    if (endpoint.annotations.some(({ name }) => ownName(name) === 'internal')) return false;
    if (exposure.publicUrl && schemes.default && !settings.AllowAnonymous) {
      log.info('Since other machines can reach the server, every endpoint without @allow_anonymous needs a sign-in.');
      return true;
    }
    exposure.unguarded(endpoint.label, `Give each @authorize or @allow_anonymous; for sign-in, ${HOW_TO_ENABLE}.`);
    return false;
  }

  function accessOf(endpoint: Endpoint): Access {
    const stated = statedAccess(endpoint, log);
    if (has(endpoint, BASIC)) return { signIn: true, roles: stated?.roles ?? [], basic: true };
    if (isLogin(endpoint, options) && !stated?.signIn) return { signIn: false, roles: [] };
    const access = stated ?? { signIn: silentNeedsSignIn(endpoint), roles: [] };
    if (options.BasicAuth.Enabled) return { ...access, basic: true };
    if (access.signIn && !schemes.default)
      log.warn(`Some endpoints need a sign-in, but there is no way to sign in: ${HOW_TO_ENABLE}.`);
    return access;
  }

  async function identify(request: Incoming, signIn: boolean, realm: Realm | undefined): Promise<Identity | null> {
    const { headers } = request;
    const identity = isLinkedFromElsewhere(headers) ? null : await schemes.identify(headers);
    if (identity) return identity;
    if (realm && (signIn || /^basic /i.test(headers.authorization ?? ''))) return basic.identify(request, realm);
    if (!signIn) return null;
    throw new Problem(401, undefined, { headers: schemes.takesTokens ? { 'www-authenticate': 'Bearer' } : {} });
  }

  return {
    annotations: [...AUTHORIZE, ...ANONYMOUS, ...BASIC],
    stage(endpoint) {
      const own = accessOf(endpoint);
      const demands = endpoint.updating ? [own, accessOf({ ...endpoint, annotations: endpoint.updating })] : [own];
      const signIn = demands.some((demand) => demand.signIn);
      const roleLists = demands.map(({ roles }) => roles).filter((roles) => roles.length > 0);
      const access = { ...own, signIn, roles: roleLists[0] ?? [] };
      const realm = access.basic ? basic.realmOf(endpoint) : undefined;
      if (!signIn && !realm && !schemes.default) return { access };
      const onlyBasic = realm && has(endpoint, BASIC);
      return {
        access,
        wrap: (next) => async (call) => {
          const { request } = call;
          if (!signIn && !request.headers.cookie && !request.headers.authorization) return next(call);
          // A browser adds its cookies, and a Basic password that it remembers, to a link from any site.
          if (signIn || realm) refuseLinks(request.headers);
          call.identity = await (onlyBasic ? basic.identify(request, realm) : identify(request, signIn, realm));
          for (const roles of roleLists) {
            const held = listOf(claimIn(call.identity?.claims ?? {}, options.DefaultRoleClaimType));
            if (!held.some((role) => roles.includes(role))) throw new Problem(403);
          }
          return next(call);
        },
      };
    },
  };
}
