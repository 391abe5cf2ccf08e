/** Numbers that a double cannot hold: the digits are worked out here, and numfmt adds only what surrounds them. */
import type { Token } from 'numfmt';
import type { Locale } from '../locale/locale.ts';
import type { DecimalText } from '../values/decimal-text.ts';
import { codeOf, has } from './number-code.ts';

const PLACEHOLDERS: Token['type'][] = ['ZERO', 'HASH', 'QMARK'];
const NUMERAL: Token['type'][] = [...PLACEHOLDERS, 'GROUP', 'POINT', 'SCALE'];
const MAX_WHOLE_DIGITS = 1000;

export interface LongNumber {
  /** The section that applies, with `SLOT` where the digits go. */
  code: string;
  digits: string;
}

/** numfmt remembers every code that it sees, so the digits stay out of it. */
export const SLOT = '\ue000';

/** Null when the code is too intricate for this. */
export function longNumber(sections: Token[][], number: DecimalText, locale: Locale): LongNumber | null {
  if (has(sections.flat(), 'CONDITION') || number.point > MAX_WHOLE_DIGITS) return null;
  const ownSection = number.negative && sections[1] && !has(sections[1], 'TEXT') ? sections[1] : undefined;
  const section = ownSection ?? sections[0] ?? [];
  const start = section.findIndex(({ type }) => NUMERAL.includes(type));
  const end = section.findLastIndex(({ type }) => NUMERAL.includes(type)) + 1;
  const numeral = section.slice(start, end);
  if (start < 0 || !numeral.every(({ type }) => NUMERAL.includes(type))) return null;

  const point = numeral.findIndex(({ type }) => type === 'POINT');
  const [whole, fraction] = point < 0 ? [numeral, []] : [numeral.slice(0, point), numeral.slice(point)];
  const places = count(fraction, ...PLACEHOLDERS);
  const thousands = codeOf(numeral.filter(({ type }) => type === 'SCALE')).length;
  const kept = number.point + 2 * count(section, 'PERCENT') - 3 * thousands + places;
  const carry = (number.digits[kept] ?? '0') >= '5' ? 1n : 0n;
  const units = BigInt(number.digits.padEnd(kept, '0').slice(0, Math.max(0, kept))) + carry;

  const digits = (units === 0n ? '' : String(units)).padStart(places + count(whole, 'ZERO'), '0');
  const integer = digits.slice(0, digits.length - places);
  const decimals = digits.slice(integer.length).replace(/0+$/, '').padEnd(count(fraction, 'ZERO'), '0');
  const grouped = has(numeral, 'GROUP') ? integer.replace(/\B(?=(?:\d{3})+$)/g, locale.group) : integer;
  const sign = number.negative && !ownSection && units !== 0n ? '"-"' : '';
  return {
    code: `${sign}${codeOf(section.slice(0, start))}"${SLOT}"${codeOf(section.slice(end))}`,
    digits: grouped + (point < 0 ? '' : locale.decimal) + decimals,
  };
}

function count(tokens: Token[], ...types: Token['type'][]): number {
  return tokens.filter(({ type }) => types.includes(type)).length;
}
