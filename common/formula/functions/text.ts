/** Cutting, joining and searching text. */
import { quoteValue } from '../../values/value.ts';
import { MAX_TEXT, TOO_LONG, toText } from '../coerce.ts';
import { toMatrix } from '../matrices.ts';
import { ErrorValue, type FormulaFunction, type Result } from '../result.ts';
import { BOOLEAN, define, optional, overCells, refined, TEXT, variadic, within } from './define.ts';
import { readPattern, searchFor } from './wildcards.ts';

export const COUNT = within(0, Infinity);
export const PLACE = within(1, Infinity);
const NOT_THERE = new ErrorValue('#VALUE!', 'The text was not found');

function join(args: readonly (Result | undefined)[], between = '', skipEmpty = false): string | ErrorValue {
  let joined: string | undefined;
  for (const arg of args) {
    for (const cell of toMatrix(arg ?? null).cells) {
      const text = toText(cell);
      if (text instanceof ErrorValue) return text;
      if (skipEmpty && text === '') continue;
      joined = joined === undefined ? text : joined + between + text;
      if (joined.length > MAX_TEXT) return TOO_LONG;
    }
  }
  return joined ?? '';
}

function textJoin([between, skipEmpty, ...args]: (Result | undefined)[]): Result {
  const separator = TEXT.read(between, true);
  if (separator instanceof ErrorValue) return separator;
  const skips = BOOLEAN.read(skipEmpty ?? true, true);
  return skips instanceof ErrorValue ? skips : join(args, separator, skips);
}

function substitute(text: string, old: string, fresh: string, which: number | undefined): string | ErrorValue {
  if (old === '') return text;
  const parts = text.split(old);
  if (which === undefined) {
    return text.length + (parts.length - 1) * (fresh.length - old.length) > MAX_TEXT ? TOO_LONG : parts.join(fresh);
  }
  return which < parts.length ? parts.slice(0, which).join(old) + fresh + parts.slice(which).join(old) : text;
}

function placeOf(at: number, text: string, start: number): number | ErrorValue {
  return at < 0 || start > text.length + 1 ? NOT_THERE : at + 1;
}

function beside(name: string, about: string, cut: (text: string, at: number, length: number) => string) {
  return define(
    `${name}(text, delimiter, [which])`,
    about,
    'text',
    [TEXT, TEXT, optional(within(-MAX_TEXT, MAX_TEXT), 1)],
    (text, delimiter, which) => {
      if (which === 0) return new ErrorValue('#VALUE!', 'Delimiters count from 1, or from -1 at the end');
      if (delimiter === '') return cut(text, which > 0 ? 0 : text.length, 0);
      const parts = text.split(delimiter);
      if (Math.abs(which) >= parts.length) return new ErrorValue('#N/A', `${quoteValue(delimiter)} was not found`);
      return cut(text, parts.slice(0, which).join(delimiter).length, delimiter.length);
    },
  );
}

export const TEXTS: FormulaFunction[] = [
  define('LEN(text)', 'The number of characters', 'number', [TEXT], (text) => text.length),
  define('LEFT(text, [count])', 'The first characters', 'text', [TEXT, optional(COUNT, 1, 0)], (text, count) =>
    text.slice(0, count),
  ),
  define('RIGHT(text, [count])', 'The last characters', 'text', [TEXT, optional(COUNT, 1, 0)], (text, count) =>
    text.slice(Math.max(0, text.length - count)),
  ),
  define('MID(text, start, count)', 'Characters from a place on', 'text', [TEXT, PLACE, COUNT], (text, start, count) =>
    text.slice(start - 1, start - 1 + count),
  ),
  define('TRIM(text)', 'Leaves only single spaces between words', 'text', [TEXT], (text) =>
    text.split(' ').filter(Boolean).join(' '),
  ),
  define('PROPER(text)', 'Starts each word with a capital', 'text', [TEXT], (text) =>
    text.toLowerCase().replace(/(?<![\p{L}\p{M}])\p{L}/gu, (letter) => letter.toUpperCase()),
  ),
  define('REPT(text, times)', 'Repeats text', 'text', [TEXT, COUNT], (text, times) =>
    text.length * times > MAX_TEXT ? TOO_LONG : text.repeat(times),
  ),
  define(
    'SUBSTITUTE(text, old, new, [which])',
    'Replaces every occurrence of some text, or one of them',
    'text',
    [TEXT, TEXT, TEXT, optional(PLACE, undefined)],
    substitute,
  ),
  define(
    'FIND(part, text, [start])',
    'Where a part starts, minding case',
    'number',
    [TEXT, TEXT, optional(PLACE, 1)],
    (part, text, start) => placeOf(text.indexOf(part, start - 1), text, start),
  ),
  define(
    'SEARCH(pattern, text, [start])',
    'Where a part starts, in any case and with * and ?',
    'number',
    [refined(TEXT, readPattern), TEXT, optional(PLACE, 1)],
    (pattern, text, start) => placeOf(searchFor(pattern, text, start - 1), text, start),
  ),
  beside('TEXTBEFORE', 'The text before a delimiter', (text, at) => text.slice(0, at)),
  beside('TEXTAFTER', 'The text after a delimiter', (text, at, length) => text.slice(at + length)),
  variadic('CONCAT(text, …)', 'Joins text and ranges', 'text', join),
  variadic('CONCATENATE(text, …)', 'Joins text', 'text', (args) => overCells(args, () => true, join)),
  variadic('TEXTJOIN(delimiter, skip_empty, text, …)', 'Joins text and ranges with a delimiter', 'text', textJoin),
];
