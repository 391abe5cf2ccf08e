import type { ColumnType } from '../catalog.ts';
import { plainCharacters } from './characters.ts';
import type { Locale } from './locale.ts';
import { type NumberSigns, readSigns } from './number-signs.ts';
import type { Reading } from './reading.ts';

interface Digits {
  whole: string;
  fraction: string;
}

/** Past this an exponent stays one, so that `1e999999` does not become a million digits. */
const MAX_WRITTEN_OUT = 100;
/** The commonest input, which is the same in every locale. */
const PLAIN_INTEGER = /^-?[1-9]\d*$/;

interface Parts {
  signs: NumberSigns;
  mantissa: string;
  exponent: string | undefined;
  /** What follows the last digit. */
  after: string;
}

function partsOf(typed: string, locale: Locale): Parts | null {
  const text = plainCharacters(typed, locale.decimal);
  // The dot in `Rs.50` ends the currency's name.
  const start = text.search(/\d|(?<!\p{L})[.,]\d/u);
  if (start < 0) return null;
  let end = text.length;
  while (!/\d/.test(text.charAt(end - 1))) end--;
  const after = text.slice(end);
  // On a price tag, `35,-` is a round amount and not a negative one.
  const signs = readSigns(text.slice(0, start), after.replace(/^[.,]-{0,2}/, ''));
  const [, mantissa, exponent] = /^([\d.,' ]+)(?:e([+-]?\d{1,6}))?$/i.exec(text.slice(start, end)) ?? [];
  return signs && mantissa !== undefined ? { signs, mantissa, exponent, after } : null;
}

/** The decimal separator that a number must have, or `either` where its value depends on which. */
export function decimalSignOf(typed: string, locale: Locale): { sign: string; money: boolean } | null {
  const parts = PLAIN_INTEGER.test(typed) ? null : partsOf(typed, locale);
  if (!parts) return null;
  const [point, comma] = ['.', ','].map((sign) => splitDigits(parts.mantissa, sign, parts.exponent === undefined));
  if (point?.whole === comma?.whole) return null;
  return { sign: point && comma ? 'either' : point ? '.' : ',', money: parts.signs.money };
}

/** Excel's accounting formats show zero as a dash, beside a currency or between spaces. */
export function isAccountingZero(typed: string, locale: Locale): boolean {
  const [, before, after = ''] = /^([^\d-]{0,24})-([^\d-]{0,24})$/.exec(typed) ?? [];
  if (before === undefined) return false;
  const signs = readSigns(plainCharacters(before, locale.decimal), plainCharacters(after, locale.decimal));
  return signs !== null && (signs.money || /^\s+-\s+$/.test(typed));
}

/** Null when the text is no number. It has a `problem` only when it could be either of two. */
export function readNumber(type: ColumnType, typed: string, locale: Locale): Reading | null {
  if (PLAIN_INTEGER.test(typed)) return { value: typed };
  const parts = partsOf(typed, locale);
  if (!parts) return null;
  const { signs, mantissa, exponent, after } = parts;
  const mayGroup = exponent === undefined;
  const other = locale.decimal === '.' ? ',' : '.';
  const local = splitDigits(mantissa, locale.decimal, mayGroup);
  const foreign = splitDigits(mantissa, other, mayGroup);
  const digits = local ?? foreign;
  if (!digits) return null;
  const spell = (read: Digits): string => spellNumber(type, read, signs, exponent);
  const show = (read: Digits): string => spell(read).replace('.', locale.decimal);
  const value = spell(digits);
  if (!local || /^[.,]-/.test(after)) return { value, note: `Read as ${show(digits)}` };
  if (!foreign || foreign.whole === local.whole) return { value };
  // Where the locale has no use for the separator, as with `1.234` in French, nothing favours either reading.
  if (locale.group !== other && mantissa.includes(other)) {
    return { value: typed, problem: eitherOf(show(local), show(foreign)) };
  }
  // Money seldom has three decimals, so `$1,200` may come from a place where the comma groups.
  return signs.money && local.fraction !== ''
    ? { value, note: `Read “${locale.decimal}” as the decimal separator` }
    : { value };
}

export function eitherOf(one: string, other: string): string {
  return `could be ${one} or ${other}: type the one you mean`;
}

function splitDigits(mantissa: string, decimal: string, mayGroup: boolean): Digits | null {
  const point = mantissa.indexOf(decimal);
  const whole = point < 0 ? mantissa : mantissa.slice(0, point);
  const fraction = point < 0 ? '' : mantissa.slice(point + 1);
  if (/\D/.test(fraction)) return null;
  const separator = /\D/.exec(whole)?.[0];
  if (separator === undefined) return { whole, fraction };
  const groups = whole.split(separator);
  return mayGroup && isWellGrouped(groups, separator) ? { whole: groups.join(''), fraction } : null;
}

function isWellGrouped(groups: readonly string[], separator: string): boolean {
  const [first = '', ...rest] = groups;
  if (!/^[1-9]\d{0,2}$/.test(first)) return false;
  if (rest.every((group) => /^\d{3}$/.test(group))) return true;
  const isIndianGroup = (group: string, index: number): boolean =>
    (index === rest.length - 1 ? /^\d{3}$/ : /^\d{2}$/).test(group);
  return separator === ',' && first.length <= 2 && rest.every(isIndianGroup);
}

function spellNumber(type: ColumnType, digits: Digits, signs: NumberSigns, exponent: string | undefined): string {
  const power = Number(exponent ?? 0);
  const keepsExponent = exponent !== undefined && (type.kind === 'float' || Math.abs(power) > MAX_WRITTEN_OUT);
  const { whole, fraction } = movePoint(digits, (keepsExponent ? 0 : power) - (signs.percent ? 2 : 0));
  // Only floating point has a negative zero.
  const sign = signs.negative && (type.kind === 'float' || /[1-9]/.test(whole + fraction)) ? '-' : '';
  const plain = `${sign}${whole.replace(/^0+/, '') || '0'}${fraction === '' ? '' : `.${fraction}`}`;
  if (keepsExponent) return `${plain}e${exponent}`;
  return type.kind === 'integer' && !/[1-9]/.test(fraction) ? plain.replace(/\.0*$/, '') : plain;
}

function movePoint(digits: Digits, places: number): Digits {
  if (places === 0) return digits;
  const point = digits.whole.length + places;
  const all = '0'.repeat(Math.max(0, -point)) + (digits.whole + digits.fraction).padEnd(point, '0');
  return { whole: all.slice(0, Math.max(0, point)), fraction: all.slice(Math.max(0, point)) };
}
