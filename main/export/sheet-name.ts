const MAX_LENGTH = 31;
/** Excel keeps this name for a sheet of its own. */
const RESERVED = 'History';

/** The nearest name to the title that Excel allows and that is not taken, in any case. */
export function sheetName(title: string, taken: string[]): string {
  const used = new Set([RESERVED, ...taken].map((name) => name.toUpperCase()));
  const legal = title.replace(/[[\]:*?/\\\p{Cc}]/gu, '_').replace(/^[\s']+/, '');
  for (let copy = 1; ; copy++) {
    const suffix = copy === 1 ? '' : ` (${copy})`;
    // The cut may fall inside a surrogate pair, or just after an apostrophe.
    const stem = legal.slice(0, MAX_LENGTH - suffix.length).replace(/[\s'\p{Cs}]+$/u, '');
    const name = (stem || 'Sheet') + suffix;
    if (!used.has(name.toUpperCase())) return name;
  }
}
