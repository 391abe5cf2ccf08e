import { DbeditError } from '../../../common/errors.ts';
import { type ConfiguredScheme, cookieNameOf } from '../configured-schemes.ts';
import { cookieValue, setCookie } from '../cookies.ts';
import type { Sealer } from '../keys.ts';
import { type Claims, NO_STORE, type Scheme } from './scheme.ts';

/** Browsers drop a larger one without a word. */
const COOKIE_BYTES = 4096;

export function cookieScheme(configured: ConfiguredScheme, sealer: Sealer<Claims>): Scheme {
  const { name, path, options } = configured;
  const { CookieSecure, CookieSameSite, CookieValid } = options;
  if (CookieSameSite === 'None' && CookieSecure !== 'Always')
    throw new DbeditError('invalid', `${path}.CookieSecure must be Always, or browsers drop a SameSite=None cookie.`);
  const cookieName = cookieNameOf(configured);
  const write = (value: string, secure: boolean, maxAge: number | null): string =>
    setCookie({
      key: cookieName,
      value,
      maxAge,
      path: options.CookiePath ?? '/',
      domain: options.CookieDomain,
      httpOnly: options.CookieHttpOnly,
      sameSite: CookieSameSite === 'Unspecified' ? undefined : (CookieSameSite ?? 'Lax'),
      secure: CookieSecure === 'Always' || (secure && CookieSecure !== 'None'),
    });
  return {
    name,
    read({ cookie }) {
      const value = cookieValue(cookie, cookieName);
      return value ? sealer.open(value) : undefined;
    },
    grant(claims, secure) {
      const value = sealer.seal(claims, CookieValid);
      if (cookieName.length + value.length > COOKIE_BYTES)
        throw new Error(`The claims do not fit in a cookie of ${COOKIE_BYTES} bytes. Return fewer or shorter columns.`);
      const lifetime = options.CookieMultiSessions ? Math.ceil(CookieValid / 1000) : null;
      return { status: 200, headers: { ...NO_STORE, 'set-cookie': [write(value, secure, lifetime)] }, body: null };
    },
    revoke: (secure) => write('', secure, 0),
  };
}
