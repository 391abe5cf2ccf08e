import { DbeditError } from '../../common/errors.ts';
import { decoded } from '../../common/web/url.ts';

/** No message repeats the text, which may hold a password. */
function parse(name: string, text: string): URL {
  // With an unescaped / or # in the password, the URL would parse, and a part of the password pass for its path.
  if (URL.canParse(text) && !/^\w+:\/\/[^/?#@]*:[^/?#@]*[/#][^?]*@/.test(text)) return new URL(text);
  const advice = 'Write it as scheme://host:port, with any / # or ? in a password as %2F, %23 or %3F.';
  throw new DbeditError('invalid', `The URL of the feed ${name} cannot be read. ${advice}`);
}

export function splitPassword(name: string, text: string): { url: string; password: string } {
  const url = parse(name, text);
  const password = decoded(url.password);
  url.password = '';
  return { url: password ? url.href : text, password };
}

export function withPassword(name: string, text: string, password: string | undefined): string {
  if (!password) return text;
  const url = parse(name, text);
  url.password = encodeURIComponent(password);
  return url.href;
}

/** Without the login and the query, which may hold a key. */
export function shownUrl(name: string, text: string): string {
  const { protocol, host, pathname } = parse(name, text);
  return `${protocol}//${host}${pathname === '/' ? '' : pathname}`;
}
