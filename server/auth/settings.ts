import { z } from 'zod';
import { duration, period } from '../settings/duration.ts';
import {
  byForm,
  choice,
  flag,
  isObject,
  named,
  optionalText,
  section,
  spelling,
  text,
  textOr,
  wholeNumber,
} from '../settings/fields.ts';
import { externalSettings } from './external/settings.ts';

const secretKey = text.min(32, 'must have 32 characters or more').nullable().default(null);
const urlPath = text.regex(/^(?:\/[\w.~/-]*)?$/, 'must be a path such as "/api/token/refresh"').nullable();
const sameSite = choice(['Strict', 'Lax', 'None', 'Unspecified']).nullable().default(null);
const cookieSecure = choice(['SameAsRequest', 'Always', 'None']).nullable().default(null);

function matching(pattern: RegExp, advice: string): z.ZodType<string | null> {
  return text.regex(pattern, advice).nullable().default(null);
}

/** ODataDB's form of `Auth`. */
export const odataScheme = choice(['Basic', 'JWT']);

/** What a scheme of `Schemes` may have of its own. */
const SCHEME_KEYS = {
  CookieValid: period('14 days'),
  CookieName: matching(/^[\w.!#$%&*+^|~-]+$/, 'must be a name of letters, digits, dots and dashes'),
  CookiePath: matching(/^\/[\w.~%/-]*$/, 'must be a path such as "/api"'),
  CookieDomain: matching(/^\.?[a-z\d]+(?:[.-]+[a-z\d]+)*$/i, 'must be a domain such as "example.com"'),
  CookieMultiSessions: flag(true),
  CookieHttpOnly: flag(true),
  CookieSameSite: sameSite,
  CookieSecure: cookieSecure,
  BearerTokenExpire: period('1 hour'),
  BearerTokenRefreshPath: urlPath.default('/api/token/refresh'),
  JwtSecret: secretKey,
  JwtIssuer: optionalText,
  JwtAudience: optionalText,
  JwtExpire: period('1 hour'),
  JwtRefreshExpire: period('7 days'),
  JwtValidateIssuer: flag(false),
  JwtValidateAudience: flag(false),
  JwtValidateLifetime: flag(true),
  JwtValidateIssuerSigningKey: flag(true).refine(Boolean, 'must be true: a token is never taken unchecked'),
  JwtClockSkew: z.preprocess((given) => given ?? '5 minutes', duration).prefault('5 minutes'),
  JwtRefreshPath: urlPath.default('/api/jwt/refresh'),
};

export type SchemeSettings = z.output<z.ZodObject<typeof SCHEME_KEYS>>;

const namedScheme = section({ Type: choice(['Cookies', 'BearerToken', 'Jwt']), Enabled: flag(true), ...SCHEME_KEYS });

/** A scheme takes what it leaves out from `Auth`, except what has to be its own. */
function withInheritance(auth: unknown): unknown {
  if (!isObject(auth)) return auth;
  const schemesKey = spelling('Schemes', Object.keys(auth));
  const schemes = auth[schemesKey];
  if (!isObject(schemes)) return auth;
  const keys = Object.keys(SCHEME_KEYS);
  const stated = (given: Record<string, unknown>): [string, unknown][] =>
    Object.entries(given).flatMap(([key, value]) => (value === null ? [] : [[spelling(key, keys), value]]));
  const inherited = {
    ...Object.fromEntries(stated(auth).filter(([key]) => keys.includes(key))),
    CookieName: null,
    BearerTokenRefreshPath: null,
    JwtRefreshPath: null,
  };
  const completed = Object.entries(schemes).map(([name, own]) => [
    name,
    isObject(own) ? { ...inherited, ...Object.fromEntries(stated(own)) } : own,
  ]);
  return { ...auth, [schemesKey]: Object.fromEntries(completed) };
}

/** NpgsqlRest's form of `Auth`. */
const restAuth = z.preprocess(
  withInheritance,
  section({
    CookieAuth: flag(false),
    CookieAuthScheme: textOr('Cookies'),
    CookieValidDays: wholeNumber(1, 36_500).nullable().default(null),
    BearerTokenAuth: flag(false),
    BearerTokenAuthScheme: textOr('BearerToken'),
    JwtAuth: flag(false),
    JwtAuthScheme: textOr('Bearer'),
    ...SCHEME_KEYS,
    Schemes: named(namedScheme),
    External: externalSettings,
  }),
);

export const AUTH_KEYS = {
  Auth: byForm((given) => (typeof given === 'string' ? odataScheme : restAuth)),
  SigningKey: secretKey,
  SignInLimit: section({
    PerUser: wholeNumber(1).default(10),
    PerAddress: wholeNumber(1).default(50),
    Window: period('5 minutes'),
  }),
};

/** Null turns it off. */
function nameOr(fallback: string): z.ZodType<string | null> {
  return text.nullable().default(fallback);
}

const authenticationOptions = section({
  DefaultAuthenticationType: optionalText,
  StatusColumnName: nameOr('status'),
  SchemeColumnName: nameOr('scheme'),
  BodyColumnName: nameOr('body'),
  ResponseTypeColumnName: textOr('application/json'),
  HashColumnName: textOr('hash'),
  PasswordParameterNameContains: textOr('pass'),
  DefaultUserIdClaimType: textOr('user_id'),
  DefaultNameClaimType: textOr('user_name'),
  DefaultRoleClaimType: textOr('user_roles'),
  SerializeAuthEndpointsResponse: flag(false),
  ObfuscateAuthParameterLogValues: flag(true),
  PasswordVerificationFailedCommand: optionalText,
  PasswordVerificationSucceededCommand: optionalText,
  UseUserContext: flag(false),
  ContextKeyClaimsMapping: named(text, {
    'request.user_id': 'user_id',
    'request.user_name': 'user_name',
    'request.user_roles': 'user_roles',
  }),
  ClaimsJsonContextKey: optionalText,
  IpAddressContextKey: nameOr('request.ip_address'),
  UseUserParameters: flag(false),
  ParameterNameClaimsMapping: named(text, { _user_id: 'user_id', _user_name: 'user_name', _user_roles: 'user_roles' }),
  ClaimsJsonParameterName: nameOr('_user_claims'),
  IpAddressParameterName: nameOr('_ip_address'),
  LoginPath: optionalText,
  LogoutPath: optionalText,
  BasicAuth: section({
    Enabled: flag(false),
    Realm: optionalText,
    Users: named(text),
    SslRequirement: choice(['Required', 'Warning', 'Ignore']).default('Required'),
    UseDefaultPasswordHasher: flag(true),
    ChallengeCommand: optionalText,
  }),
});

export type AuthenticationOptions = z.output<typeof authenticationOptions>;

export const AUTH_REST_KEYS = {
  /** Left out, it depends on where the server listens. */
  RequiresAuthorization: byForm((given) => (given === null ? z.null() : flag(false))),
  AuthenticationOptions: authenticationOptions,
};
