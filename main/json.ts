import { randomBytes } from 'node:crypto';

/** A number is a string that starts with `MARK`, so that it keeps its digits and can be written back as a number. */
export type Json = null | boolean | string | Json[] | JsonObject;
export interface JsonObject {
  [name: string]: Json | undefined;
}

const MARK = `~${randomBytes(6).toString('hex')}`;
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');

/** Where the string that opens at `start` ends. A pattern for that runs out of stack on millions of escapes. */
function closingQuote(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text[end - slashes - 1] === '\\') slashes++;
    if (slashes % 2 === 0) return end;
  }
}

function marked(json: string): string {
  const number = /[\d.eE+-]+/y;
  let [result, copied] = ['', 0];
  for (let at = 0; at < json.length; at++) {
    const char = json.charAt(at);
    if (char === '"') at = closingQuote(json, at);
    else if (char === '-' || (char >= '0' && char <= '9')) {
      number.lastIndex = at;
      result += `${json.slice(copied, at)}"${MARK}${number.exec(json)?.[0]}"`;
      copied = number.lastIndex;
      at = copied - 1;
    }
  }
  return result + json.slice(copied);
}

/** Undefined when the text is not JSON. */
export function parseJson(text: string): Json | undefined {
  try {
    // Checked first, because strings can be told from numbers only in valid JSON.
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
