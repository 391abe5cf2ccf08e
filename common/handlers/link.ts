import { DbeditError } from '../errors.ts';
import { fillTemplate, type Placeholder, parseBraces } from '../sql/parameters.ts';
import { encodeComponent } from '../web/url.ts';

/** A placeholder's value, with its default applied; NULL is ''. */
export type TextOf = (placeholder: Placeholder) => string;

/** Stands for a value while the text around it is examined. */
const HOLE = '\0';
const HOST = /^https?:\/\/(?:[^/\\?#]*@)?([^/\\?#:]*)/i;
/** The host is left to the values altogether, or its domain is written after them. */
const OPEN_HOST = /^[\0.]+$|^\0\.[^\0]+$|(?:\.[^.\0]+){2}$/;

export function isLink(code: string): boolean {
  return /^\s*(?:mailto:|https?:\/\/)/i.test(code);
}

/** The link as it may be handed to the system, or null. */
export function openableLink(text: string): string | null {
  const link = withScheme(text.trim());
  return /^(?:mailto:|https?:\/\/[^\s/\\?#])/i.test(link) && !/\p{Cc}/u.test(link) ? link : null;
}

export function fillLink(code: string, textOf: TextOf): string {
  const template = parseBraces(code.trim());
  const values = template.flatMap((part) => (typeof part === 'string' ? [] : [textOf(part)]));
  const outline = fillTemplate(template, () => HOLE);
  const text = /^(?:https?:\/\/)?\0$/i.test(outline)
    ? wholeLink(outline.slice(0, -1), values[0]?.trim() ?? '')
    : withValues(withScheme(outline), values);
  const link = code.includes(HOLE) ? null : openableLink(text);
  if (link === null) throw notOpenable();
  return link;
}

function notOpenable(): DbeditError {
  return new DbeditError(
    'denied',
    'Only http, https and mailto links can be opened, and this is not one. Check the cell and the menu item’s link.',
  );
}

function withScheme(text: string): string {
  return /^www\.[^\s./]/i.test(text) ? `https://${text}` : text;
}

/** A colon before digits is that of a port, and no scheme's. */
function wholeLink(scheme: string, value: string): string {
  return /^[a-z][a-z\d+.-]*:(?!\d)/i.test(value) ? value : scheme + value;
}

function withValues(outline: string, values: string[]): string {
  if (!isLink(outline)) throw notOpenable();
  const host = HOST.exec(outline)?.[1] ?? '';
  if (host.includes(HOLE) && !OPEN_HOST.test(host))
    throw new DbeditError('denied', 'A value could change the site that this link opens. Put a / after its host.');
  const mail = /^mailto:/i.test(outline);
  const tidy = (mail ? outline.replace(/[&?]/, '?').replace(/#|%(?![\da-f]{2})/gi, encodeComponent) : outline).replace(
    /\s/g,
    encodeComponent,
  );
  let next = 0;
  return tidy.replaceAll(HOLE, (_, at: number) => {
    const value = encodeComponent(values[next++] ?? '');
    return mail && tidy.lastIndexOf('?', at) < 0 ? value.replaceAll('%40', '@') : value;
  });
}
