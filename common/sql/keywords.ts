import type { Token } from './scanner.ts';

/** For matching against keywords: a symbol itself, a word in upper case, and nothing for the rest. */
export function spellingOf(token: Token | undefined): string {
  if (token?.kind === 'symbol') return token.text;
  // Upper-casing other scripts can yield a keyword: `ſet` would become SET.
  if (token?.kind === 'word') return /[\u0080-\uffff]/.test(token.text) ? token.text : token.text.toUpperCase();
  return '';
}

export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}
