import type { ReadOptions } from '../../../common/sources/read-options.ts';
import { gunzipped, headOf } from './bytes.ts';
import type { Candidate, Page } from './found.ts';
import { Unreadable } from './limits.ts';
import { findEncoding, roughText } from './text.ts';

type Format = NonNullable<ReadOptions['format']>;

const HEAD_BYTES = 2 ** 14;
const HINTS: [Format, extension: RegExp, mediaType: RegExp][] = [
  ['csv', /^(?:csv|tsv|tab|psv)$/, /csv|tab-separated/],
  ['json', /^(?:json|jsonl|ndjson|geojson)$/, /json/],
  ['html', /^x?html?$/, /html/],
  ['xml', /^(?:xml|rss|atom)$/, /[/+]xml/],
];
const HTML =
  /^<(?:!doctype\s+html|html|head|body|meta|div|h[1-6]|p|br|style|script|center)[\s>/]|^<table[^>]*>\s*<(?:t[rhd]|tbody|thead|caption|col|colgroup)[\s>]/i;
const JSON_START =
  /^(?:\{\s*(?:"(?:[^"\\]|\\.)*"\s*:|\}|\/[/*])|\[\s*(?:[[{"\]]|\/[/*]|(?:-?\d[\d.eE+-]*|true|false|null)\s*(?:,|\]\s*$)))/;
const NOT_TABLES: [RegExp, string][] = [
  [/^%PDF-/, 'a PDF document'],
  [/^SQLite format 3/, 'a SQLite database'],
  [/^PAR1/, 'a Parquet file'],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image'],
];

function hintOf({ bytes: { name, mediaType = '' } }: Page): Format | undefined {
  const path = /^https?:/i.test(name) ? name.replace(/[?#].*/, '') : name;
  const extension = /\.(\w+)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? '';
  const hint = HINTS.find(([, , type]) => type.test(mediaType)) ?? HINTS.find(([, ending]) => ending.test(extension));
  return hint?.[0];
}

/** By content first, since servers and people mislabel files: many an `.xls` is HTML or tab-separated text. */
function formatOf(text: string, hint: Format | undefined): Format {
  const start = text.trimStart();
  if (/^```\w*\s*(?:\{|\[\s*[[{]|<)/.test(start))
    throw new Unreadable('it is in a Markdown code fence. Remove the lines with ```.');
  if (JSON_START.test(start.replace(/^(?:\/\/.*\n\s*)+/, ''))) return 'json';
  if (/^<(?:[?!]|[\p{L}_][\p{L}\d_:.-]*[\s/>])/u.test(start) && !(hint === 'csv' && !/<\/|\/>|^<[?!]/.test(start))) {
    const body = start.replace(/^(?:<\?[^>]*>\s*|<!--.*?-->\s*)+/s, '');
    if (start.startsWith('<?xml') && !/^<(?:!doctype\s+)?html/i.test(body)) return 'xml';
    return HTML.test(body) || (hint === 'html' && /<t(?:able|r)[\s>]/i.test(body)) ? 'html' : 'xml';
  }
  if (hint === 'json' && /^(?:[[{]|\/[/*]|(?:null|true|false|-?[\d.]+|"[^"]*")?\s*$)/.test(start)) return 'json';
  return hint === 'html' && /<[a-z]+[\s>]/i.test(start) ? 'html' : 'csv';
}

function declaredEncoding(format: Format, text: string): string | undefined {
  const inXml = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(text)?.[1];
  return format === 'html' ? (/<meta[^>]*charset\s*=\s*["']?([\w-]+)/i.exec(text)?.[1] ?? inXml) : inXml;
}

/** The tables in a page, whatever its format. Each reader is loaded only when it is needed. */
export async function tablesOf(page: Page): Promise<Candidate[]> {
  let head = await headOf(page.bytes, HEAD_BYTES);
  if (head[0] === 0x1f && head[1] === 0x8b) {
    page.bytes = await gunzipped(page.bytes, page.check);
    head = await headOf(page.bytes, HEAD_BYTES);
  }
  const magic = head.toString('hex', 0, 4);
  if (magic === 'd0cf11e0') {
    throw new Unreadable(
      'it is an Excel 97–2003 workbook (.xls), or one with a password. Save it as .xlsx with no password, or as CSV.',
    );
  }
  const text = roughText(head);
  const format = page.given.format ?? (/^504b0(?:304|506)/.test(magic) ? 'xlsx' : formatOf(text, hintOf(page)));
  page.found.format = format;
  if (format === 'xlsx') return (await import('./xlsx.ts')).xlsxTables(page);

  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text.
  const controls = text.match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  const kind = NOT_TABLES.find(([pattern]) => pattern.test(head.toString('latin1', 0, 20)))?.[1];
  if (kind || (controls > 3 && controls > text.length / 50 && !page.given.encoding))
    throw new Unreadable(`it is ${kind ?? 'binary data'}, not CSV, Excel, JSON, XML or HTML.`);
  const encoding = await findEncoding(page, head, declaredEncoding(format, text));
  page.found.encoding = encoding;
  if (format === 'csv') return (await import('./csv.ts')).csvTables(page, encoding);
  if (format === 'json') return (await import('./json.ts')).jsonTables(page, encoding);
  if (format === 'xml') return (await import('./xml.ts')).xmlTables(page, encoding);
  return (await import('./html.ts')).htmlTables(page, encoding);
}
