import { parseDecimal, plainDecimal } from '../../../common/values/decimal-text.ts';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A longer exponent stays as written, so that a few bytes cannot become millions of zeros. */
const SHORT_EXPONENT = /[eE][+-]?\d{1,2}$/;

/** Parses JSON with each number as the text of its digits. Throws on anything that is not JSON. */
export function parseExactJson(text: string): unknown {
  // Checked first, because the pattern tells strings from numbers, in linear time, only in valid JSON.
  JSON.parse(text);
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${digitsOf(token)}"`)));
}

function digitsOf(token: string): string {
  const number = SHORT_EXPONENT.test(token) ? parseDecimal(token) : null;
  return number ? plainDecimal(number) : token;
}
