const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\r': '&#13;' };

/** Safe as the content, or as a double-quoted attribute, of XML and HTML. A parser would turn a bare CR into LF. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"\r]/g, (character) => ENTITIES[character] ?? character);
}

/** What XML cannot hold, and an underscore that would read as the start of an escape once the rest is escaped. */
const NEEDS_CODE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|_(?=x[0-9A-Fa-f]{4}(?:_|[^ -~]))/gu;

/** Office spells such characters `_xHHHH_`. */
export function escapeOffice(text: string): string {
  const coded = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return escapeMarkup(text.replace(NEEDS_CODE, coded));
}
