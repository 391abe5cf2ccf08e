import { isNumeric, isTemporal } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { parseDecimal, plainDecimal } from '../../common/values/decimal-text.ts';
import { isoDate, parseTemporal } from '../../common/values/temporal-text.ts';
import { isBytes, quoteValue, type Value } from '../../common/values/value.ts';
import { fieldOf, type Json, jsonNumber, jsonText, parseJson, textOf } from '../json.ts';
import type { Property } from './properties.ts';
import type { Typed } from './types.ts';

/** Past this an exponent stays, so that a few characters cannot become millions of zeros. */
const LONGEST_PLAIN = 400;

/** Undefined when the entity leaves the property out. */
export function valueIn(entity: Json, { path, type }: Property): Value | undefined {
  let json: Json | undefined = entity;
  for (const name of path) if (json !== null) json = fieldOf(json, name);
  if (json === null || json === undefined) return json;
  if (type.kind === 'json') return jsonText(json);
  const text = textOf(json);
  if (type.kind === 'bytes') return { hex: Buffer.from(text, 'base64url').toString('hex') };
  return type.multiple ? text.replaceAll(' ', '') : text;
}

function numberText(text: string): string {
  const number = parseDecimal(text);
  if (!number) return /^nan$/i.test(text) ? 'NaN' : text.toUpperCase();
  const { negative, digits, point } = number;
  if (Math.abs(point) <= LONGEST_PLAIN) return plainDecimal(number);
  return `${plainDecimal({ negative, digits, point: 1 })}e${point - 1}`;
}

/** A moment that names no offset is taken as UTC. */
function temporalText({ type: { kind } }: Typed, text: string): string {
  const parts = parseTemporal(text);
  if (!parts) return text;
  const two = (count = 0): string => String(count).padStart(2, '0');
  const { date, time, offset } = parts;
  const day = date ? isoDate(date.year, date.month, date.day) : '';
  const clock = `${two(time?.hour)}:${two(time?.minute)}:${two(time?.second)}${time?.fraction ? `.${time.fraction}` : ''}`;
  if (kind !== 'datetime') return kind === 'date' ? day : clock;
  return `${day}T${clock}${offset?.replace(/^([+-]\d\d)(\d\d)?$/, (_all, hours, minutes = '00') => `${hours}:${minutes}`) ?? 'Z'}`;
}

/** The value as OData spells it, before any quotes. */
function spelled(typed: Typed, value: NonNullable<Value>): string {
  const { type } = typed;
  if (isBytes(value)) return Buffer.from(value.hex, 'hex').toString('base64').replaceAll('+', '-').replaceAll('/', '_');
  if (isNumeric(type)) return numberText(value);
  if (isTemporal(type)) return temporalText(typed, value);
  if (type.kind === 'uuid') return value.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5');
  return type.multiple && value === '' ? '0' : value;
}

/** For a body that says `IEEE754Compatible=true`. The value has been checked against its type. */
export function jsonOf(typed: Typed, value: Value): Json {
  if (value === null) return null;
  const { type, edm } = typed;
  const text = spelled(typed, value);
  if (type.kind === 'boolean') return text === 'true';
  if (type.kind === 'json') return parseJson(text) ?? null;
  const isBare = isNumeric(type) && edm !== 'Edm.Int64' && edm !== 'Edm.Decimal' && parseDecimal(text) !== null;
  return isBare ? jsonNumber(text) : text;
}

/** The value as it stands in a URL, percent-encoded. */
export function literalOf(typed: Typed, value: Value): string {
  if (value === null) return 'null';
  const { type, edm } = typed;
  const text = spelled(typed, value);
  const prefixes: Partial<Record<typeof type.kind, string>> = {
    text: '',
    bytes: 'binary',
    enum: edm,
    other: edm === 'Edm.Duration' ? 'duration' : '',
  };
  const prefix = prefixes[type.kind];
  const isBare = prefix === undefined && type.kind !== 'json';
  // Without quotes around it, anything more could be read as a part of the URL.
  if (/\p{Surrogate}/u.test(text) || (isBare && !/^[\w.:+-]+$/.test(text)))
    throw new DbeditError('value', `${quoteValue(value)} is not a value of the type ${type.name}.`);
  return encodeURIComponent(prefix === undefined ? text : `${prefix}'${text.replaceAll("'", "''")}'`);
}
