/** Excel's number format codes: checking, presets, and what `formatValue` needs to know of one. */
import { getFormatInfo, isValidFormat, type Token, tokenize } from 'numfmt';

export interface NumberFormatPreset {
  label: string;
  code: string;
  kinds: 'number' | 'date' | 'time';
}

export const NUMBER_FORMATS: readonly NumberFormatPreset[] = [
  { label: 'Whole number', code: '#,##0', kinds: 'number' },
  { label: 'Two decimals', code: '#,##0.00', kinds: 'number' },
  { label: 'Negatives in red', code: '#,##0.00;[Red]-#,##0.00', kinds: 'number' },
  { label: 'Negatives in parentheses', code: '#,##0.00_);(#,##0.00)', kinds: 'number' },
  { label: 'Percent', code: '0.00%', kinds: 'number' },
  { label: 'Scientific', code: '0.00E+00', kinds: 'number' },
  { label: 'Short date', code: 'm/d/yyyy', kinds: 'date' },
  { label: 'Long date', code: 'd mmmm yyyy', kinds: 'date' },
  { label: 'ISO date', code: 'yyyy-mm-dd', kinds: 'date' },
  { label: 'Date and time', code: 'm/d/yyyy h:mm', kinds: 'date' },
  { label: 'Hours and minutes', code: 'hh:mm', kinds: 'time' },
  { label: '12-hour time', code: 'h:mm AM/PM', kinds: 'time' },
];

/** Excel's own limit. */
const MAX_CODE_LENGTH = 255;

/** Why the code is bad; null when it is good. */
export function checkNumberFormat(code: string): string | null {
  if (code.trim() === '') return 'The format is empty.';
  if (code.length > MAX_CODE_LENGTH) return `A format has at most ${MAX_CODE_LENGTH} characters.`;
  if (isValidFormat(code) && getFormatInfo(code).type !== 'error') return null;
  return 'This is not an Excel number format. Put any text in double quotes, as in 0.0 "kg".';
}

/** The parts between semicolons: positive, negative, zero and text. */
export function sectionsOf(code: string): Token[][] {
  const sections: Token[][] = [[]];
  for (const token of tokenize(code)) {
    if (token.type === 'BREAK') sections.push([]);
    else sections.at(-1)?.push(token);
  }
  return sections;
}

export function has(tokens: readonly Token[], ...types: Token['type'][]): boolean {
  return tokens.some(({ type }) => types.includes(type));
}

export function codeOf(tokens: readonly Token[]): string {
  return tokens.map(({ raw }) => raw).join('');
}
