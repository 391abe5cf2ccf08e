/** Values between the database's exact text and OData's JSON and URLs. */

import type { ColumnType } from '../../common/catalog.ts';
import { JSON_NUMBER, parseDecimal, plainDecimal } from '../../common/values/decimal-text.ts';
import { fromNeutralText, truthOf } from '../../common/values/meaning.ts';
import { parseTemporal } from '../../common/values/temporal-text.ts';
import { isBytes, type Value, valueText } from '../../common/values/value.ts';
import { type Json, jsonText, textOf } from '../../main/json.ts';
import { isNumber, isUntyped, type Property } from './edm.ts';
import { clockOf, fromDayCount, inUtc } from './moments.ts';
import { invalid, quoted } from './refusal.ts';
import type { Literal } from './tokens.ts';

const DAY = /^\d{4}-\d\d-\d\d$/;
const BASE64 = /^[\w+/-]*={0,2}$/;

function base64(bytes: Buffer): string {
  return bytes.toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}

function bytesIn(text: string): Value | undefined {
  const isWhole = BASE64.test(text) && text.replace(/=/g, '').length % 4 !== 1;
  return isWhole ? { hex: Buffer.from(text, 'base64url').toString('hex') } : undefined;
}

function numberText(text: string, isWhole: boolean): string {
  if (JSON_NUMBER.test(text) && !(isWhole && /[.e]/.test(text))) return text;
  const number = parseDecimal(text);
  return number && Math.abs(number.point) < 400 ? plainDecimal(number) : text.replace(/^(-?)inf(?:inity)?$/i, '$1INF');
}

/** A value that its type cannot spell, such as the date `infinity`, stays as the database wrote it. */
function spelled({ scalar, column }: Property, value: NonNullable<Value>): string {
  if (scalar === 'bytes') return base64(isBytes(value) ? Buffer.from(value.hex, 'hex') : Buffer.from(value));
  const text = valueText(value) ?? '';
  if (isNumber(scalar)) return numberText(text, scalar === 'integer');
  if (scalar === 'boolean') return String(truthOf(text) ?? (/^-?\d+$/.test(text) || text));
  if (scalar === 'time') return /^\d\d:\d\d$/.test(text) ? `${text}:00` : text;
  if (scalar !== 'moment' && (scalar !== 'date' || DAY.test(text))) return text;
  const [day, clock] = inUtc(column.type.holdsAnything ? fromDayCount(text) : text)?.split(' ') ?? [];
  return day === undefined ? text : scalar === 'date' ? day : `${day}T${clock}Z`;
}

/** With `ieee`, the numbers that a double could not hold go in quotes. */
export function jsonOf(property: Property, value: Value, ieee: boolean): string {
  if (value === null) return 'null';
  const { scalar, edm } = property;
  const text = spelled(property, value);
  if (scalar === 'boolean' && (text === 'true' || text === 'false')) return text;
  const isBare = isNumber(scalar) && !(ieee && (edm === 'Edm.Int64' || edm === 'Edm.Decimal'));
  return isBare && JSON_NUMBER.test(text) ? text : JSON.stringify(text);
}

/** As it stands in a URL, percent-encoded. */
export function literalOf(property: Property, value: Value): string {
  if (value === null) return 'null';
  const text = encodeURIComponent(spelled(property, value));
  if (property.scalar === 'bytes') return `binary'${text}'`;
  return property.scalar === 'text' ? `'${text.replaceAll("'", "''")}'` : text;
}

/** A moment in UTC, as a column of the type takes it. */
export function momentFor({ zoned, holdsAnything }: ColumnType, utc: string): string {
  return zoned && !holdsAnything ? `${utc}+00` : utc;
}

/** Text that fits no reading comes back unchanged, for the engine's check to judge. */
function stored({ scalar, column: { type } }: Property, text: string): Value {
  // Where a column has no particular type, bytes are read as `0x` and hex, and must come back as bytes.
  if (scalar === 'text') return fromNeutralText(type, text);
  if (isNumber(scalar) && /^-?INF$/.test(text)) return text.replace('INF', type.holdsAnything ? 'Inf' : 'Infinity');
  if (scalar === 'boolean' || scalar === 'integer') return fromNeutralText(type, text);
  if (scalar === 'uuid') return text.toLowerCase();
  const parts = scalar === 'time' ? parseTemporal(text) : null;
  if (parts && !parts.date && !parts.offset) return clockOf(parts.time);
  const utc = scalar === 'moment' ? inUtc(text) : null;
  return utc === null ? text : momentFor(type, utc.replace(/\.0+$/, ''));
}

/** What a client gives when it sends back what it read. That may say less than is stored, as `true` does for 5. */
export function asSentBack(property: Property, value: Value): Value {
  if (value === null) return null;
  const text = spelled(property, value);
  return property.scalar === 'bytes' ? (bytesIn(text) ?? value) : stored(property, text);
}

function mismatch({ name, edm }: Property, given: string): Error {
  return invalid(`${name} is of the type ${edm}, and cannot be ${quoted(given)}.`, name);
}

export function valueOfJson(property: Property, json: Json): Value {
  if (json === null) return null;
  const { scalar, column } = property;
  const text = textOf(json);
  const isString = text === json;
  if (column.type.kind === 'json') return text;
  if (scalar === 'bytes') {
    const bytes = isString ? bytesIn(text) : undefined;
    if (bytes) return bytes;
    throw invalid(`${property.name} holds bytes. Give them in base64url.`, property.name);
  }
  const fits =
    scalar === 'boolean'
      ? typeof json === 'boolean'
      : isString || (typeof json === 'string' && (isNumber(scalar) || isUntyped(column.type)));
  if (!fits) throw mismatch(property, jsonText(json));
  return stored(property, text);
}

export function valueOfLiteral(property: Property, { type, value }: Literal): Value {
  const { scalar, column } = property;
  if (value === null || (isBytes(value) && scalar === 'bytes')) return value;
  const fits =
    type === scalar ||
    (isNumber(type) && (isNumber(scalar) || isUntyped(column.type))) ||
    (type === 'date' && scalar === 'moment') ||
    (type === 'text' && ['date', 'time', 'moment', 'uuid'].includes(scalar));
  if (!fits || isBytes(value)) throw mismatch(property, valueText(value) ?? '');
  return scalar === 'text' ? value : stored(property, value);
}
