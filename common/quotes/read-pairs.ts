/** QuoteLink's `KEY=value|KEY=value` text, which may arrive in any number of pieces. */

const KEYS = [
  'TYPE',
  'SYMBOL',
  'FIELD',
  'FEED',
  'PERIOD',
  'START',
  'DAYS',
  'STREAM',
  'MMID',
  'LEVEL',
  'WHAT',
  'WANT',
  'CLASS',
  'EXPIRATION',
  'INDEX',
  'ACCOUNT',
  'VALUE',
] as const;
export type Key = (typeof KEYS)[number];

/** `QUOTES=LAST` stands for `TYPE=QUOTES|FIELD=LAST`. */
const SHORTHANDS = ['QUOTES', 'SERIES', 'DEPTH'];
const KNOWN = new Set<string>([...KEYS, ...SHORTHANDS]);

/** An empty one of these means none. Any other empty key waits for its value, so a blank cell never turns into IBM. */
const MAY_BE_EMPTY = new Set<Key>(['FEED', 'START', 'MMID', 'LEVEL', 'ACCOUNT']);

export interface Pairs {
  /** The last of each key. */
  values: Partial<Record<Key, string>>;
  /** A key still lacks its value. */
  waiting: boolean;
  /** What another call can go on from. */
  text(): string;
}

function keyOf(term: string): string | null {
  const at = term.indexOf('=');
  const key = at < 0 ? '' : term.slice(0, at).trim().toUpperCase();
  return KNOWN.has(key) ? key : null;
}

/** Whether the arguments are a symbol, a field and a feed. A symbol may hold `=`, as `ES=F` does. */
export function isSimpleForm(args: string[]): boolean {
  return args.every((arg, index) => {
    if (arg.includes('|')) return false;
    if (!arg.includes('=')) return true;
    return index === 0 && args.length > 1 && keyOf(arg) === null && !arg.trimEnd().endsWith('=');
  });
}

/** The pairs, or what is wrong with them. */
export function readPairs(args: string[]): Pairs | string {
  const pairs: [Key, string][] = [];
  for (const piece of args.join('|').split('|')) {
    const term = piece.trim();
    if (term === '') continue;
    const key = keyOf(term);
    const last = pairs.at(-1);
    if (key === null) {
      if (last?.[1] !== '') return strayTerm(term);
      last[1] = term;
      continue;
    }
    const value = term.slice(term.indexOf('=') + 1).trim();
    if (SHORTHANDS.includes(key)) pairs.push(['TYPE', key], ['FIELD', value]);
    else pairs.push([key as Key, value]);
  }
  const values: Pairs['values'] = {};
  for (const [key, value] of pairs) values[key] = key === 'VALUE' ? value : value.replace(/;$/, '');
  let waiting = pairs.at(-1)?.[1] === '';
  for (const [key] of pairs) {
    if (values[key] !== '') continue;
    if (!MAY_BE_EMPTY.has(key)) waiting = true;
    values[key] = undefined;
  }
  return { values, waiting, text: () => pairs.map(([key, value]) => `${key}=${value}`).join('|') };
}

function strayTerm(term: string): string {
  const [name = ''] = term.slice(0, 40).split('=');
  return term.includes('=')
    ? `“${name.trim()}” is not a key of a quote request. Use ${KEYS.join(', ')}.`
    : `“${name}” has no key. Put one before it, as in "SYMBOL=".`;
}
