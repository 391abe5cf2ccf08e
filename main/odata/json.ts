import { randomBytes } from 'node:crypto';

/** A number is a string that starts with `MARK`, so that it keeps its digits and can be written back as a number. */
export type Json = null | boolean | string | Json[] | JsonObject;
export interface JsonObject {
  [name: string]: Json | undefined;
}

const MARK = `~${randomBytes(6).toString('hex')}`;
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');
/** Piece by piece, since a pattern for a whole string runs out of stack on millions of escapes. */
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g;

function marked(text: string): string {
  let isInString = false;
  return text.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' ? token : `"${MARK}${token}"`;
  });
}

/** Undefined when the text is not JSON. */
export function parseJson(text: string): Json | undefined {
  try {
    // Checked first, because the pattern tells strings from numbers only in valid JSON.
    JSON.parse(text);
    return JSON.parse(marked(text));
  } catch {
    return undefined;
  }
}

export function jsonText(json: Json): string {
  return JSON.stringify(json).replace(MARKED, '$1');
}

export function jsonNumber(digits: string): Json {
  return MARK + digits;
}

/** A string or a number as it was written, and anything else as JSON. */
export function textOf(json: Json): string {
  if (typeof json !== 'string') return jsonText(json);
  return json.startsWith(MARK) ? json.slice(MARK.length) : json;
}

export function isObject(json: Json | undefined): json is JsonObject {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

export function fieldOf(json: Json | undefined, name: string): Json | undefined {
  return isObject(json) && Object.hasOwn(json, name) ? json[name] : undefined;
}

/** Control information, which OData 4.01 may write without `odata.`. */
export function controlOf(json: Json | undefined, name: string): string | undefined {
  const found = fieldOf(json, `@odata.${name}`) ?? fieldOf(json, `@${name}`);
  return typeof found === 'string' && found !== '' ? textOf(found) : undefined;
}
