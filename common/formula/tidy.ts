/** What Excel lets a person leave out, or write their own way, as they type a formula. */
import { doubtfulCommas } from './commas.ts';
import { tokenize } from './lexer.ts';
import { parseFormula } from './parse.ts';

/** Turns the locale's decimal commas into points, and closes parentheses. Text that is still faulty stays as typed. */
export function tidyFormula(typed: string, decimal: string): string {
  const tokens = tokenize(typed);
  let text = typed;
  for (const { at, isDecimal } of decimal === ',' ? doubtfulCommas(tokens) : [])
    if (isDecimal) text = `${text.slice(0, at)}.${text.slice(at + 1)}`;
  const opened = tokens.filter((token) => token.type === 'function' || token.text === '(').length;
  const closed = tokens.filter((token) => token.text === ')').length;
  // After a separator, closing would turn an argument that is yet to be typed into an empty one.
  if (!/^[,;]$/.test(tokens.at(-1)?.text ?? '')) text += ')'.repeat(Math.max(0, opened - closed));
  return parseFormula(text).ok ? text : typed;
}
