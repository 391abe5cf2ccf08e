import { type ColumnType, isNumeric, isTemporal } from '../../common/catalog.ts';
import { DAY_SECONDS, serialOf } from '../../common/format/serial.ts';
import { decimalPlaces, parseDecimal } from '../../common/values/decimal-text.ts';
import { truthOf } from '../../common/values/meaning.ts';
import { parseElapsed, parseTemporal } from '../../common/values/temporal-text.ts';

/** A value that Excel can hold as something other than text. */
export interface TypedCell {
  type: 'n' | 'b';
  content: string;
  /** The number format to use where the column has none. */
  format: string;
}

export const GENERAL = 'General';

const MAX_DIGITS = 15;
const MAX_EXPONENT = 307;
const MAX_PLACES = 30;
/** 1900-03-01. Excel believes in a 29 February before it. */
const FIRST_SERIAL = 61;
const LAST_YEAR = 9999;

/** Null when only text would keep the whole value. */
export function typedCell(type: ColumnType, text: string): TypedCell | null {
  if (isNumeric(type)) return numberCell(type, text);
  if (isTemporal(type)) return type.elapsed ? elapsedCell(text) : temporalCell(text);
  if (type.kind !== 'boolean') return null;
  const truth = truthOf(text);
  return truth === null ? numberCell(type, text) : { type: 'b', content: truth ? '1' : '0', format: GENERAL };
}

function numberCell(type: ColumnType, text: string): TypedCell | null {
  const number = parseDecimal(text);
  if (!number || number.digits.length > MAX_DIGITS || Math.abs(number.point) > MAX_EXPONENT) return null;
  // General would show a twelve-digit key with an exponent, and drop a price's zeros.
  const written = /\.(\d*)$/.exec(text)?.[1]?.length ?? 0;
  const places = Math.max(type.scale ?? type.displayScale ?? written, decimalPlaces(number));
  const fixed = type.kind !== 'float' && places <= MAX_PLACES && number.point <= MAX_DIGITS;
  const format = !fixed ? GENERAL : places === 0 ? '0' : `0.${'0'.repeat(places)}`;
  const content = text.length <= 40 ? text : `${number.negative ? '-' : ''}0.${number.digits || '0'}E${number.point}`;
  return { type: 'n', content, format };
}

function temporalCell(text: string): TypedCell | null {
  const parts = parseTemporal(text);
  if (!parts || parts.offset !== null) return null;
  const { date, time } = parts;
  const serial = serialOf(parts);
  if (date && (serial < FIRST_SERIAL || date.year > LAST_YEAR)) return null;
  if (!time) return serialCell(serial, '', 'yyyy-mm-dd');
  return serialCell(serial, time.fraction, date ? 'yyyy-mm-dd hh:mm:ss' : time.hour < 24 ? 'hh:mm:ss' : '[hh]:mm:ss');
}

/** Excel cannot show a negative time. */
function elapsedCell(text: string): TypedCell | null {
  const span = parseElapsed(text);
  return !span || span.negative ? null : serialCell(span.seconds / DAY_SECONDS, span.fraction, '[hh]:mm:ss');
}

function serialCell(serial: number, fraction: string, format: string): TypedCell | null {
  if (/[^0]/.test(fraction.slice(3))) return null;
  const milliseconds = Number(fraction.slice(0, 3).padEnd(3, '0'));
  const content = String(serial + milliseconds / (DAY_SECONDS * 1000));
  return { type: 'n', content, format: milliseconds === 0 ? format : `${format}.000` };
}
