import { DbeditError } from '../../common/errors.ts';

export function webUrl(text: string, base?: URL | string): URL {
  const url = URL.canParse(text, base?.toString()) ? new URL(text, base) : null;
  if (!url) throw new DbeditError('invalid', 'That is not a web address. One begins with https:// or http://.');
  if (url.protocol !== 'http:' && url.protocol !== 'https:')
    throw new DbeditError('invalid', `Only http and https addresses can be opened, and this one is ${url.protocol}`);
  url.hash = '';
  return url;
}

/** An address for messages: a password or a key may be in the parts left out. */
export function shownUrl(url: URL | string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/** Leaves the rest of the query spelled as it is, which `searchParams` would not. */
export function dropParameter(url: URL, matches: (name: string, value: string) => boolean): void {
  const pairs = url.search.slice(1).split('&');
  const kept = pairs.filter((pair) => ![...new URLSearchParams(pair)].some(([name, value]) => matches(name, value)));
  if (kept.length < pairs.length) url.search = kept.join('&');
}

export function addParameter(url: URL, name: string, value: string): void {
  url.search += `${url.search ? '&' : ''}${encodeURIComponent(name)}=${encodeURIComponent(value)}`;
}

export function basicHeader(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
