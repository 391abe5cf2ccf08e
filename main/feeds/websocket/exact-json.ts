import { parseDecimal, plainDecimal } from '../../../common/values/decimal-text.ts';

/**
 * All up to the next number, and that number unless it stands as a key. Each match starts where the last ended, so
 * text that is not JSON takes linear time, and stays no JSON.
 */
const UP_TO_NUMBER =
  /([^"\d-]*(?:"[^"\\]*(?:\\.[^"\\]*)*"[^"\d-]*)*)(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?!\s*:)/gy;

/** A longer exponent stays as written, so that a few bytes cannot become millions of zeros. */
const SHORT_EXPONENT = /[eE][+-]?\d{1,2}$/;

/** Parses JSON with each number as the text of its digits. Throws on anything that is not JSON. */
export function parseExactJson(text: string): unknown {
  // Calling back for each number is slower, and few feeds write exponents.
  if (!/\d[eE]/.test(text)) return JSON.parse(text.replace(UP_TO_NUMBER, '$1"$2"'));
  return JSON.parse(text.replace(UP_TO_NUMBER, (_, before: string, token: string) => `${before}"${digitsOf(token)}"`));
}

function digitsOf(token: string): string {
  const number = SHORT_EXPONENT.test(token) ? parseDecimal(token) : null;
  return number ? plainDecimal(number) : token;
}
