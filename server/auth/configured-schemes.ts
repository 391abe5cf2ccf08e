import { type ConnectionSources, connectionsOf } from '../connections/connections.ts';
import type { Settings } from '../settings/schema.ts';
import type { SchemeSettings } from './settings.ts';

export interface ConfiguredScheme {
  name: string;
  type: 'Cookies' | 'BearerToken' | 'Jwt';
  /** Where its keys stand in the settings, such as `Auth.Schemes.admin`. */
  path: string;
  options: SchemeSettings;
}

export const OAUTH_COOKIE = 'dbedit-oauth';

/** Those that are enabled. The first is the default. */
export function configuredSchemes({ Auth }: Settings): ConfiguredScheme[] {
  if (typeof Auth === 'string') return [];
  const options = { ...Auth, CookieValid: Auth.CookieValidDays ? Auth.CookieValidDays * 86_400_000 : Auth.CookieValid };
  const schemes: ConfiguredScheme[] = [];
  if (Auth.CookieAuth) schemes.push({ name: Auth.CookieAuthScheme, type: 'Cookies', path: 'Auth', options });
  if (Auth.BearerTokenAuth)
    schemes.push({ name: Auth.BearerTokenAuthScheme, type: 'BearerToken', path: 'Auth', options });
  if (Auth.JwtAuth) schemes.push({ name: Auth.JwtAuthScheme, type: 'Jwt', path: 'Auth', options });
  for (const [name, own] of Object.entries(Auth.Schemes))
    if (own.Enabled) schemes.push({ name, type: own.Type, path: `Auth.Schemes.${name}`, options: own });
  return schemes;
}

export function cookieNameOf({ name, options }: ConfiguredScheme): string {
  return options.CookieName ?? `dbedit.${name.replace(/[^\w.-]/g, '_')}`;
}

export function refreshPathOf({ type, options }: ConfiguredScheme): string | null {
  return { Cookies: null, BearerToken: options.BearerTokenRefreshPath, Jwt: options.JwtRefreshPath }[type];
}

/** The names of this server's cookies, and the kinds of `Authorization` that its settings turn on, in lower case. */
export function ownCredentials(site: ConnectionSources): { cookies: string[]; schemes: string[] } {
  const { settings } = site;
  const configured = configuredSchemes(settings);
  const entries = Object.values(settings.ConnectionStrings);
  const ofOData = [settings.Auth, settings.ODataDB.Auth, ...entries.map(({ Auth }) => Auth)];
  const isOData =
    ofOData.some((scheme) => typeof scheme === 'string') ||
    connectionsOf(site).some(({ asksLogin, settings: own }) => asksLogin || own.SignIn);
  const takesBasic = isOData || settings.NpgsqlRest.AuthenticationOptions.BasicAuth.Enabled;
  const takesBearer = ofOData.includes('JWT') || configured.some(({ type }) => type !== 'Cookies');
  return {
    cookies: [...configured.filter(({ type }) => type === 'Cookies').map(cookieNameOf), OAUTH_COOKIE],
    schemes: [...(takesBasic ? ['basic'] : []), ...(takesBearer ? ['bearer'] : [])],
  };
}
