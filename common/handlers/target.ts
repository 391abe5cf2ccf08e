type Side = 'top' | 'left' | 'right' | 'bottom';

const PLACES = ['new', 'self', 'none', 'browser', 'popup', 'msgbox', 'taskpane'] as const;
const SIDES: Side[] = ['top', 'left', 'right', 'bottom'];
const OPTIONS = ['transpose', 'transposeauto', 'reload', 'commit', 'notransaction', 'notnull', 'keepnull'];
const KEYS = [...PLACES, ...SIDES.map((side) => `${side}window`), ...OPTIONS];
/**
 * The separators before a key go with it, so that a list around the key stays a list; but not that of `Separator=;`.
 * A match starts only at the head of a run, which keeps a long run from taking quadratic time.
 */
const SEPARATORS = '(?:(?<![\\s,;=])|(?<==[,;])|(?<==)(?=\\s))[\\s,;]+';
const KEY = new RegExp(`(?:^|${SEPARATORS})_(${KEYS.join('|')})(?![^\\s,;])`, 'gi');
const SAVE_AS = /(?<![^\s,;])_saveas(?![^\s,;])/i;

export interface Target {
  place: 'default' | 'sheet' | (typeof PLACES)[number] | 'saveas';
  /** What is left once the keys are taken out: a sheet's name (spaces kept), a list of them, or all the text after `_saveas`. */
  name: string;
  side: Side | null;
  transpose: 'never' | 'always' | 'auto';
  reload: boolean;
  commit: boolean;
  noTransaction: boolean;
  notNull: boolean;
  keepNull: boolean;
}

/** Reads a handler's TARGET_WORKSHEET. */
export function parseTarget(text: string | null): Target {
  const [before = '', ...after] = (text ?? '').split(SAVE_AS);
  const saves = after.length > 0;
  const keys = new Set<string>();
  const takeKeys = (part: string): string =>
    part.replace(KEY, (_, key: string) => {
      keys.add(key.toLowerCase());
      return '';
    });
  const sheet = takeKeys(before).replace(/^[\s,;]+|(?<![\s,;])[\s,;]+$/g, '');
  // A file's options keep their punctuation, as `;Separator=;` needs.
  const file = takeKeys(after.join('')).replace(/^[\s,]+|(?<! ) +$/g, '');
  const side = SIDES.find((one) => keys.has(`${one}window`)) ?? null;
  const implied = sheet ? 'sheet' : side ? 'new' : 'default';
  return {
    place: saves ? 'saveas' : (PLACES.find((place) => keys.has(place)) ?? implied),
    name: saves ? file : sheet,
    side,
    transpose: keys.has('transpose') ? 'always' : keys.has('transposeauto') ? 'auto' : 'never',
    reload: keys.has('reload'),
    commit: keys.has('commit'),
    noTransaction: keys.has('notransaction'),
    notNull: keys.has('notnull'),
    keepNull: keys.has('keepnull'),
  };
}

/** A comma- or semicolon-separated list of sheets or objects. */
export function namesIn(text: string | null): string[] {
  return (text ?? '')
    .split(/[,;]/)
    .map((name) => name.trim())
    .filter((name) => name !== '');
}
