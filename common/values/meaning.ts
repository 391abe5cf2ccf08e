import { type ColumnType, isNumeric, isTemporal } from '../catalog.ts';
import { decimalPlaces, parseDecimal, plainDecimal } from './decimal-text.ts';
import { parseElapsed, parseTemporal } from './temporal-text.ts';
import { isBytes, parseBytes, sameInput, type Value } from './value.ts';

/** A text that is the same for every spelling of one value of the type: `1.50` and `1.5`. */
export function meaningOf(type: ColumnType, value: Value): string {
  if (value === null) return 'null';
  if (isBytes(value)) return `bytes ${value.hex}`;
  if (isNumeric(type)) {
    const number = parseDecimal(value);
    if (number) return `number ${number.negative ? '-' : ''}${number.digits}e${number.point}`;
  } else if (type.elapsed) {
    const span = parseElapsed(value);
    if (span) return `elapsed ${span.negative ? '-' : ''}${span.seconds}.${span.fraction.padEnd(9, '0')}`;
  } else if (isTemporal(type) && !type.holdsAnything) {
    const parts = parseTemporal(value);
    if (parts) {
      const { hour = 0, minute = 0, second = 0, fraction = '' } = parts.time ?? {};
      const day = parts.date && Object.values(parts.date).join('-');
      const offset = parts.offset?.replace('Z', '+').replaceAll(':', '').padEnd(7, '0').replace('-000000', '+000000');
      return `time ${day} ${hour}:${minute}:${second}.${fraction.padEnd(9, '0')} ${offset}`;
    }
  } else if (type.kind === 'uuid') {
    return `text ${value.toLowerCase().replaceAll('-', '')}`;
  } else if (type.multiple) {
    return `members ${[...new Set(value.split(','))].sort()}`;
  }
  return `text ${value}`;
}

export function sameMeaning(type: ColumnType, a: Value, b: Value): boolean {
  return (
    sameInput(a, b) || (typeof a === 'string' && typeof b === 'string' && meaningOf(type, a) === meaningOf(type, b))
  );
}

const TRUTH: ReadonlyMap<string, 0 | 1> = new Map([
  ...['false', 'f', '0', 'no', 'n', 'off'].map((word) => [word, 0] as const),
  ...['true', 't', '1', 'yes', 'y', 'on'].map((word) => [word, 1] as const),
]);

/** The truth that a boolean cell's text stands for; null when it stands for none. */
export function truthOf(text: string): boolean | null {
  const truth = text.length > 5 ? undefined : TRUTH.get(text.toLowerCase());
  return truth === undefined ? null : truth === 1;
}

/**
 * Locale-neutral text as the value that the column's engine expects: `true` as `t` or `1`, `0x0a` as bytes,
 * `1e3` as `1000`. Text that fits no such reading comes back unchanged, for `checkInput` to judge.
 */
export function fromNeutralText(type: ColumnType, text: string): Value {
  // A column of no particular type, such as SQLite's `guid`, is as likely to hold bytes as text.
  const untyped = type.holdsAnything && (type.name === '' || type.coercesNumbers);
  if (type.kind === 'bytes' || untyped) return parseBytes(text) ?? text;
  if (type.kind === 'boolean') {
    const truth = truthOf(text);
    return truth === null ? text : (type.booleans?.[Number(truth)] ?? text);
  }
  if (type.kind !== 'integer') return text;
  if (text === 'true' || text === 'false') return text === 'true' ? '1' : '0';
  if (/^(?:0x[0-9a-f]{1,16}|0b[01]{1,64})$/i.test(text)) return BigInt(text).toString();
  const number = parseDecimal(text);
  return number && decimalPlaces(number) === 0 && number.point < 100 ? plainDecimal(number) : text;
}
