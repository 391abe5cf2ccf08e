import { type Column, isNumeric } from '../catalog.ts';
import type { Locale } from './locale.ts';

const NUMBER = /^([+-]?(?=\.?\d)\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i;

/** The text of a cell and of its editor alike, which `readInput` reads back as the same value. */
export function showValue({ type }: Column, value: string, locale: Locale): string {
  if (type.kind === 'boolean') {
    return value === type.booleans?.[0] ? 'FALSE' : value === type.booleans?.[1] ? 'TRUE' : value;
  }
  if (!isNumeric(type) || (locale.decimal === '.' && !type.displayScale)) return value;
  return padNumber(value, type.displayScale ?? 0, locale.decimal);
}

/** Text that is no number comes back as it is. */
export function padNumber(value: string, places: number, decimal: string): string {
  const [, whole, fraction = '', exponent = ''] = NUMBER.exec(value) ?? [];
  if (whole === undefined) return value;
  const padded = exponent === '' ? fraction.padEnd(places, '0') : fraction;
  return `${whole}${padded === '' ? '' : decimal}${padded}${exponent}`;
}
