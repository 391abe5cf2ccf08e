import { RE2JS } from 're2js';

/** An escaped character, a set in brackets, or a character that SQL and regular expressions read differently. */
const DIFFERENCES = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|[%_.^$(]/gs;
const MEANINGS: Record<string, string> = { '%': '.*', _: '.', '.': '\\.', '^': '\\^', $: '\\$', '(': '(?:' };

/** Tests a whole name as PostgreSQL's SIMILAR TO does. Undefined for a pattern that is not one. */
export function similarTo(pattern: string): ((name: string) => boolean) | undefined {
  const source = pattern.replace(DIFFERENCES, (found) => MEANINGS[found] ?? found);
  try {
    const expression = RE2JS.compile(source, RE2JS.DOTALL);
    return (name) => expression.matches(name);
  } catch {
    return undefined;
  }
}
