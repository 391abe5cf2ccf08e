import { DbeditError } from '../../common/errors.ts';
import { fillLink } from '../../common/handlers/link.ts';
import { named } from '../../common/names.ts';
import { isWebAddress } from '../../common/sources/outside.ts';
import { type ReadOptions, readOptionsSchema } from '../../common/sources/read-options.ts';
import { fillTemplate, type Placeholder, parseBraces, placeholdersOf } from '../../common/sql/parameters.ts';
import { builtInOf } from '../resolve/scope.ts';

/** A file or a URL that gives rows, before its parameters are filled in. */
export interface OutsideBody {
  kind: 'outside';
  type: 'http' | 'text';
  text: string;
  /** Whether `{name}` in the text is a parameter. If not, a URL's own query parameters are. */
  braced: boolean;
  /** How to read it. These may have parameters too. */
  options: [keyof ReadOptions, string][];
  inputs: Placeholder[];
}

const OPTIONS: Record<string, keyof ReadOptions> = {
  codepage: 'encoding',
  format: 'format',
  table: 'table',
  separator: 'separator',
  header: 'header',
  decimal: 'decimal',
  dates: 'dates',
};
const OPTION = new RegExp(`;\\s*(${Object.keys(OPTIONS).join('|')})\\s*=`, 'i');

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    return undefined;
  }
}

function splitQuery(url: string): { path: string; pairs: { text: string; name?: string; value?: string }[] } {
  const [, path = url, query = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(url) ?? [];
  const pairs = query.split('&').flatMap((text) => {
    const [, name, value] = (/^([^=]+)=(.*)$/s.exec(text) ?? []).map(decoded);
    return text === '' ? [] : [{ text, name, value }];
  });
  return { path, pairs };
}

/** One that is repeated, or named like a built-in parameter, stays as it is written. */
function queryInputs(url: string): Placeholder[] {
  const { pairs } = splitQuery(url);
  const isSole = (name: string): boolean =>
    pairs.filter((pair) => pair.name?.toLowerCase() === name.toLowerCase()).length === 1;
  return pairs.flatMap(({ name, value }) =>
    name !== undefined && value !== undefined && isSole(name) && !builtInOf(name) ? [{ name, fallback: value }] : [],
  );
}

/** An address that the user gave. Braces and semicolons in it are plain text. */
export function addressBody(address: string): OutsideBody {
  const type = isWebAddress(address) ? 'http' : 'text';
  const inputs = type === 'http' ? queryInputs(address) : [];
  return { kind: 'outside', type, text: address, braced: false, options: [], inputs };
}

/** The code of an HTTP or TEXT row. A URL may hold semicolons of its own, so its options follow a space. */
export function configuredBody(type: OutsideBody['type'], code: string): OutsideBody {
  const start = code.search(type === 'http' ? new RegExp(`\\s${OPTION.source}`, 'i') : OPTION);
  const text = (start < 0 ? code : code.slice(0, start)).trim();
  if (text === '') throw new DbeditError('invalid', `It names no ${type === 'http' ? 'URL' : 'file'}.`);
  const [, ...parts] = start < 0 ? [] : code.slice(start).split(OPTION);
  const options = parts.flatMap((key, at): OutsideBody['options'] => {
    const option = at % 2 === 0 ? OPTIONS[key.toLowerCase()] : undefined;
    return option ? [[option, parts[at + 1]?.trim() ?? '']] : [];
  });
  const own = placeholdersOf(parseBraces(text));
  const braced = own.length > 0;
  const inputs = placeholdersOf([
    ...(braced || type === 'text' ? own : queryInputs(text)),
    ...options.flatMap(([, value]) => parseBraces(value)),
  ]);
  return { kind: 'outside', type, text, braced, options, inputs };
}

type TextOf = (input: Placeholder) => string;

function withQuery({ text, inputs }: OutsideBody, textOf: TextOf): string {
  const { path, pairs } = splitQuery(text);
  const query = pairs.flatMap((pair) => {
    const input = inputs.find(({ name }) => name === pair.name);
    const value = input ? textOf(input) : pair.value;
    if (value === pair.value) return [pair.text];
    return value ? [pair.text.replace(/=.*/s, '=') + new URLSearchParams({ v: value }).toString().slice(2)] : [];
  });
  return query.length > 0 ? `${path}?${query.join('&')}` : path;
}

function withBraces({ text }: OutsideBody, textOf: TextOf): string {
  const template = parseBraces(text);
  const outline = fillTemplate(template, () => '\0');
  const [whole] = /^(?:https?:\/\/)?\0$/i.test(outline) ? placeholdersOf(template) : [];
  if (whole && textOf(whole).trim() === '') throw new DbeditError('invalid', `Give ${whole.name} a URL to load.`);
  if (!whole && /^(?:https?:\/\/)?[^/\\?#]*\0/i.test(outline))
    throw new DbeditError('denied', 'A parameter could change the host of this URL. Put it after a / or a ?.');
  if (whole && !isWebAddress(outline) && !/^\s*(?:https?:\/\/|www\.)/i.test(textOf(whole))) throw notWeb(textOf(whole));
  // Encoding leaves dots alone, and a URL takes these for a step up its path.
  const steps = fillTemplate(template, (input) => textOf(input).replace(/[^.]+/g, 'x').replaceAll('.', '\0'));
  if (!whole && /\/(?=\.?\0)[\0.]{1,2}(?:\/|$)/.test(steps.replace(/[?#].*/s, '')))
    throw new DbeditError('invalid', 'A parameter in the path of a URL cannot be “.” or “..”.');
  return fillLink(text, textOf);
}

function notWeb(text: string): DbeditError {
  return new DbeditError('invalid', `“${text}” is not a web address. One starts with https:// or http://.`);
}

export function parseUrl(text: string): URL {
  if (!isWebAddress(text) || !URL.canParse(text)) throw notWeb(text);
  return new URL(text);
}

function optionsOf({ options }: OutsideBody, textOf: TextOf): ReadOptions {
  const read: ReadOptions = {};
  for (const [option, template] of options) {
    const text = fillTemplate(parseBraces(template), textOf);
    const value = option === 'table' ? text : text.toLowerCase();
    const parsed = readOptionsSchema.safeParse({ [option]: value });
    if (value !== '' && !parsed.success)
      throw new DbeditError('invalid', `“${text}” is not one of the choices for ${option}.`);
    if (value !== '') Object.assign(read, parsed.data);
  }
  return read;
}

/** `valueIn` gives undefined for a parameter that is to take its default. */
export function fillBody(
  body: OutsideBody,
  valueIn: (name: string) => string | undefined,
): { address: string; read: ReadOptions } {
  const textOf: TextOf = ({ name }) => valueIn(name) ?? named(body.inputs, name)?.fallback ?? '';
  const read = optionsOf(body, textOf);
  if (body.type === 'http')
    return { address: parseUrl((body.braced ? withBraces : withQuery)(body, textOf)).href, read };
  const address = body.braced ? fillTemplate(parseBraces(body.text), textOf).trim() : body.text;
  if (address === '') throw new DbeditError('invalid', `Give ${body.inputs[0]?.name ?? 'it'} a file to load.`);
  return { address, read };
}
