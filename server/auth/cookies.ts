import { Cookie, type CreateCookieOptions } from 'tough-cookie';

/** A cookie's value in a request's header, as it was sent. */
export function cookieValue(header: string | undefined, name: string): string | undefined {
  const pairs = header?.split(';').map((pair) => pair.trim());
  return pairs?.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
}

export function setCookie(options: CreateCookieOptions): string {
  return new Cookie(options).toString();
}
