import type { WebResponse } from './exchange.ts';

type Json = Record<string, unknown>;

/** Names that mean paging and nothing else. Their links may be relative in any way. */
const CERTAIN = [['@odata.nextLink'], ['@nextLink'], ['odata.nextLink'], ['d', '__next'], ['nextRecordsUrl']];
const NAMES = [
  'next',
  'nextLink',
  'next_link',
  'nextUrl',
  'next_url',
  'nextPage',
  'next_page',
  'next_page_url',
  'nextPageUrl',
];
const HOLDERS = ['links', '_links', 'paging', 'pagination', 'meta', 'info', 'pages'];

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function at(root: unknown, path: string[]): unknown {
  return path.reduce((value, name) => (isObject(value) ? value[name] : undefined), root);
}

function fromHeader(header: string): string | undefined {
  for (const [, target, parameters = ''] of header.matchAll(/<([^<>]*)>((?:"[^"]*"|[^<"])*)/g)) {
    const found = [...parameters.matchAll(/;\s*([\w*-]+)\s*=\s*(?:"([^"]*)"|([^\s;,]+))/g)];
    const relation = found.find(([, name]) => name?.toLowerCase() === 'rel');
    if ((relation?.[2] ?? relation?.[3])?.toLowerCase().split(/\s+/).includes('next')) return target;
  }
  return undefined;
}

/** Whether an object wraps a list of records, as a page does. */
function holdsRecords(root: Json, depth = 0): boolean {
  return Object.entries(root).some(([name, value]) => {
    if (HOLDERS.includes(name) && name !== 'pages') return false;
    if (Array.isArray(value)) return value.every((item) => typeof item === 'object');
    return depth < 2 && isObject(value) && holdsRecords(value, depth + 1);
  });
}

/** A page number or a cursor is no link. */
function linkIn(value: unknown): string | undefined {
  const text = isObject(value) ? (value.href ?? value.url ?? value.uri ?? value.link) : value;
  return typeof text === 'string' && /^(https?:\/\/|\.{0,2}\/|[\w./-]*\?)\S+$/i.test(text) ? text : undefined;
}

function fromJson(root: Json, here: URL): string | undefined {
  const certain = CERTAIN.map((path) => at(root, path)).find((link) => typeof link === 'string' && link !== '');
  if (certain) return certain as string;
  const listed = [root.links, root.link].flatMap((links): unknown[] => (Array.isArray(links) ? links : []));
  const held = [
    ...HOLDERS.flatMap((holder) => NAMES.map((name) => at(root, [holder, name]))),
    at(root, ['meta', 'pagination', 'links', 'next']),
    listed.find((link) => isObject(link) && (link.rel ?? link.relation) === 'next'),
  ]
    .map(linkIn)
    .find(Boolean);
  const link = held ?? NAMES.map((name) => linkIn(root[name])).find(Boolean);
  if (!link || !URL.canParse(link, here.href)) return undefined;
  const there = new URL(link, here);
  const hasList = Object.values(root).some(Array.isArray) || holdsRecords(root);
  if (there.pathname === here.pathname && there.search !== '') return hasList ? link : undefined;
  // A record may have a field called "next" too: the next chapter, or the page to go to after signing in.
  const looksPaged =
    held || there.origin === here.origin || /page|cursor|offset|skip|after/i.test(there.pathname + there.search);
  return holdsRecords(root) && looksPaged && !('id' in root && !held) ? link : undefined;
}

function fromAtom(text: string): string | undefined {
  // An entry's own links are not the feed's.
  const [first, last] = [text.indexOf('<entry'), text.lastIndexOf('</entry>')];
  const outside = first < 0 ? text : text.slice(0, first) + text.slice(last);
  const link = outside.match(/<link\s[^<>]*>/g)?.find((tag) => /\srel=["']next["']/.test(tag));
  return link?.match(/\shref=(["'])(.*?)\1/)?.[2]?.replaceAll('&amp;', '&');
}

/** The link to the page that follows, as the server spelled it. */
export function nextLink({ headers, body, url }: WebResponse): string | undefined {
  const start = body.toString('utf8', 0, 500).trimStart();
  // A web page's "next" is the next article.
  const isPage = /html/i.test(headers['content-type'] ?? '') && !/<table/i.test(body.toString('latin1'));
  const linked = isPage ? undefined : fromHeader(headers.link ?? '');
  if (linked !== undefined || !body.includes('next')) return linked;
  if (/^(<\?xml[^>]*>\s*)?<feed[\s>]/.test(start)) return fromAtom(body.toString());
  if (!start.startsWith('{')) return undefined;
  let root: Json;
  try {
    root = JSON.parse(body.toString().trimStart());
  } catch {
    // JSON Lines, or damaged: the reader will say which.
    return undefined;
  }
  return fromJson(root, new URL(url));
}
