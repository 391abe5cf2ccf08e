const NEEDS_QUOTES = /[",\r\n]/;
const FORMULA = /^ *[=+\-@\t\r]/;
const SIGNED_NUMBER = /^ *[+-](?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/**
 * One field of RFC 4180. NULL is nothing, and the empty string is `""`.
 * With `guard`, an apostrophe goes before text that a spreadsheet would run as a formula.
 */
export function csvField(text: string | null, guard: boolean, separator = ','): string {
  if (text === null) return '';
  if (text === '') return '""';
  const safe = guard && FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) || safe.includes(separator) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
