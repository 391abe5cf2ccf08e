/** A request's URL and the form in which it wants its answer. */
import type { Request } from './message.ts';
import type { Aliases } from './parser.ts';
import { invalid, quoted, Refusal, unsupported } from './refusal.ts';

const SUPPORTED = ['select', 'filter', 'orderby', 'top', 'skip', 'count', 'skiptoken', 'format'] as const;
const STANDARD = ['expand', 'search', 'apply', 'compute', 'levels', 'index', 'deltatoken', 'schemaversion'];

/** In a batch, where the server's own limit does not reach. */
const LONGEST_URL = 30_000;

export type Option = (typeof SUPPORTED)[number];

export interface Address {
  /** The first segment, up to its brackets. */
  name: string;
  /** What stands between them. */
  brackets?: string;
  /** The segments after it. */
  rest: string[];
  options: Map<Option, string>;
  aliases: Aliases;
}

export interface Format {
  metadata: 'none' | 'minimal' | 'full';
  ieee: boolean;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid(`${quoted(text)} is not percent-encoded as a URL must be. Write % as %25.`);
  }
}

function readQuery(query: string): Pick<Address, 'options' | 'aliases'> {
  const options = new Map<Option, string>();
  const aliases = new Map<string, string>();
  for (const pair of query.split('&').filter(Boolean)) {
    const [name = '', value = ''] = pair.replaceAll('+', ' ').split(/=(.*)/s, 2).map(decoded);
    const bare = name.replace(/^\$/, '').toLowerCase();
    const option = SUPPORTED.find((known) => known === bare);
    if (option ? options.has(option) : aliases.has(name)) throw invalid(`${quoted(name)} is given twice.`);
    if (option) options.set(option, value);
    else if (name.startsWith('@')) aliases.set(name, value);
    else if (STANDARD.includes(bare)) throw unsupported(`$${bare}`);
    else throw invalid(`${quoted(name)} is not a query option. There are $${SUPPORTED.join(', $')}.`);
  }
  return { options, aliases };
}

export function addressOf({ url }: Request): Address {
  if (url.length > LONGEST_URL) throw new Refusal(414, `The URL is longer than ${LONGEST_URL} characters.`);
  const [path = '', query = ''] = url.split(/\?(.*)/s, 2);
  // A slash may stand in the quotes of a key.
  const [, name = '', brackets, rest = ''] =
    /^([^(/]*)(?:\(((?:[^')]|'[^']*')*)\))?(?:\/(.*))?$/s.exec(decoded(path)) ?? [];
  if (name === '' && path !== '')
    throw invalid(`The path ${quoted(path)} cannot be read. Check its brackets and quotes.`);
  return { name, brackets, rest: rest.split('/').filter(Boolean), ...readQuery(query) };
}

/** An option that does not apply is refused, since the client would take the answer for what it asked. */
export function allowOnly({ options }: Address, where: string, ...allowed: Option[]): void {
  const other = [...options.keys()].find((option) => option !== 'format' && !allowed.includes(option));
  if (other) throw invalid(`$${other} does not apply to ${where}.`);
}

export function countOption({ options }: Address, option: 'top' | 'skip'): number | undefined {
  const text = options.get(option);
  if (text === undefined) return undefined;
  if (!/^\d{1,19}$/.test(text)) throw invalid(`$${option} must be a whole number from 0 up, and is ${quoted(text)}.`);
  return Math.min(Number(text), 1e15);
}

export function wantsCount({ options }: Address): boolean {
  const text = options.get('count') ?? 'false';
  if (!/^(?:true|false)$/i.test(text)) throw invalid(`$count must be true or false, and is ${quoted(text)}.`);
  return /^t/i.test(text);
}

/** The media range that takes the subtype, with its parameters. */
export function accepted({ headers }: Request, { options }: Address, subtype: 'json' | 'xml'): string {
  const ranges = (options.get('format') ?? (headers.get('accept') || '*/*')).toLowerCase().split(',');
  for (const type of [`application/${subtype}`, subtype, 'application/*', '*/*']) {
    const range = ranges.find((own) => own.split(';')[0]?.trim() === type);
    if (range) return range;
  }
  throw new Refusal(406, `This is served only as application/${subtype}.`);
}

export function formatOf(request: Request, address: Address): Format {
  const range = accepted(request, address, 'json');
  const metadata = (['none', 'full'] as const).find((level) => range.includes(`metadata=${level}`)) ?? 'minimal';
  return { metadata, ieee: range.includes('ieee754compatible=true') };
}
