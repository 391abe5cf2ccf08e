/** A number read digit for digit: `0.digits × 10^point`. Zero has no digits. */
export interface DecimalText {
  negative: boolean;
  /** With neither leading nor trailing zeros. */
  digits: string;
  point: number;
}

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,6}))?$/;

export function parseDecimal(text: string): DecimalText | null {
  const match = NUMBER.exec(text);
  if (!match) return null;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const all = whole + fraction;
  if (all === '') return null;
  let start = 0;
  let end = all.length;
  while (start < end && all[start] === '0') start++;
  while (end > start && all[end - 1] === '0') end--;
  if (start === end) return { negative: false, digits: '', point: 0 };
  return { negative: sign === '-', digits: all.slice(start, end), point: whole.length - start + Number(exponent) };
}

export function compareDecimals(a: DecimalText, b: DecimalText): number {
  const sign = signOf(a);
  if (sign !== signOf(b)) return sign - signOf(b);
  if (a.point !== b.point) return sign * (a.point - b.point);
  return a.digits === b.digits ? 0 : a.digits < b.digits ? -sign : sign;
}

function signOf(number: DecimalText): number {
  return number.digits === '' ? 0 : number.negative ? -1 : 1;
}

export function decimalPlaces(number: DecimalText): number {
  return Math.max(0, number.digits.length - number.point);
}

/** The shortest spelling without an exponent. */
export function plainDecimal({ negative, digits, point }: DecimalText): string {
  if (digits === '') return '0';
  const sign = negative ? '-' : '';
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, '0');
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** A double's shortest digits, which are exact, with a point that tells it from an integer. */
export function realText(real: number): string {
  if (!Number.isFinite(real)) return real > 0 ? 'Inf' : '-Inf';
  const text = String(real);
  return text.includes('.') ? text : text.replace(/e|$/, '.0$&');
}

export const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
