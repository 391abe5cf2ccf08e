/** The database's text as JSON, digit for digit. */
import { type Items, parseArray, parseRow } from '../../../main/db/literals.ts';
import type { Cells, DataField, DataType } from '../../../main/db/publisher.ts';

export type Encoder = (text: string) => string;

const NEEDS_ESCAPE = /["\\]|[^ -\uffff]/;

const string: Encoder = (text) => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`);
const asIs: Encoder = (text) => text;
const boolean: Encoder = (text) => (text === 't' ? 'true' : 'false');
/** JSON has no NaN and no Infinity. */
const fraction: Encoder = (text) => (text.endsWith('N') || text.endsWith('y') ? `"${text}"` : text);
const timestamp: Encoder = (text) => `"${text.replace(' ', 'T')}"`;
/** JavaScript cannot read an offset without its minutes. */
const zoned: Encoder = (text) => timestamp(text.replace(/[+-]\d\d(?=$| BC)/, '$&:00'));

export function encoderOf(type: DataType): Encoder {
  const { element, fields, column } = type;
  if (element) {
    const encode = encoderOf(element);
    const list = (items: Items): string =>
      `[${items.map((item) => (item === null ? 'null' : Array.isArray(item) ? list(item) : encode(item))).join(',')}]`;
    return (text) => list(parseArray(text, type.delimiter));
  }
  if (fields) {
    const encode = objectEncoder(fields);
    return (text) => encode(parseRow(text));
  }
  if (type.special === 'record') return (text) => JSON.stringify(parseRow(text));
  if (type.special) return string;
  if (type.json === 'json' || column.kind === 'integer') return asIs;
  if (type.json === 'number') return fraction;
  if (type.json === 'boolean') return boolean;
  if (column.kind === 'datetime') return column.zoned ? zoned : timestamp;
  return string;
}

export function objectEncoder(fields: DataField[]): (cells: Cells) => string {
  const members = fields.map(({ wireName, type }, at) => ({
    at,
    key: `${at === 0 ? '' : ','}${JSON.stringify(wireName)}:`,
    encode: encoderOf(type),
  }));
  return (cells) => {
    let json = '{';
    for (const { at, key, encode } of members) {
      const cell = cells[at];
      json += key + (typeof cell === 'string' ? encode(cell) : 'null');
    }
    return `${json}}`;
  };
}
