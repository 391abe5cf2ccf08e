import { fastifyCookie, type SerializeOptions } from '@fastify/cookie';
import { DbeditError } from '../../../common/errors.ts';
import { type ConfiguredScheme, cookieNameOf } from '../configured-schemes.ts';
import type { Sealer } from '../keys.ts';
import { type Claims, NO_STORE, type Scheme } from './scheme.ts';

/** Browsers drop a larger one without a word. */
const COOKIE_BYTES = 4096;
const SAME_SITE = { Strict: 'strict', Lax: 'lax', None: 'none', Unspecified: false } as const;

export function cookieScheme(configured: ConfiguredScheme, sealer: Sealer<Claims>): Scheme {
  const { name, path, options } = configured;
  const { CookieSecure, CookieSameSite, CookieValid } = options;
  if (CookieSameSite === 'None' && CookieSecure !== 'Always')
    throw new DbeditError('invalid', `${path}.CookieSecure must be Always, or browsers drop a SameSite=None cookie.`);
  const cookieName = cookieNameOf(configured);
  const write = (value: string, secure: boolean, lifetime: SerializeOptions): string =>
    fastifyCookie.serialize(cookieName, value, {
      ...lifetime,
      path: options.CookiePath ?? '/',
      domain: options.CookieDomain ?? undefined,
      httpOnly: options.CookieHttpOnly,
      sameSite: SAME_SITE[CookieSameSite ?? 'Lax'],
      secure: CookieSecure === 'Always' || (secure && CookieSecure !== 'None'),
    });
  return {
    name,
    read({ cookie }) {
      const value = cookie && fastifyCookie.parse(cookie)[cookieName];
      return value ? sealer.open(value) : undefined;
    },
    grant(claims, secure) {
      const value = sealer.seal(claims, CookieValid);
      if (cookieName.length + value.length > COOKIE_BYTES)
        throw new Error(`The claims do not fit in a cookie of ${COOKIE_BYTES} bytes. Return fewer or shorter columns.`);
      const lifetime = options.CookieMultiSessions ? { maxAge: Math.ceil(CookieValid / 1000) } : {};
      return { status: 200, headers: { ...NO_STORE, 'set-cookie': [write(value, secure, lifetime)] }, body: null };
    },
    revoke: (secure) => write('', secure, { maxAge: 0, expires: new Date(0) }),
  };
}
