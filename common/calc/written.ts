/** A1 references mean the letters and numbers that were in sight when a formula was written. */
import { addressText } from '../formula/address.ts';
import type { Address } from '../formula/ast.ts';
import { fieldText } from '../formula/field-text.ts';
import { type Token, tokenize } from '../formula/lexer.ts';
import type { WrittenFormula } from '../workbook.ts';

export function isFormulaText(text: string): boolean {
  return text.length > 1 && text.startsWith('=');
}

/** Where a formula is written or shown: the row's number, and the columns' names from A on. */
export type Spot = NonNullable<WrittenFormula['at']>;

function addressOf(token: Token | undefined): Address | undefined {
  return token?.type === 'operand' && token.operand.kind === 'cell' ? token.operand.address : undefined;
}

function lastColumnOf(token: Token): number {
  return token.type === 'operand' && token.operand.kind === 'columns'
    ? token.operand.to
    : (addressOf(token)?.column ?? 0);
}

export function writtenAt(text: string, { row, columns }: Spot): WrittenFormula {
  const last = tokenize(text).reduce((most, token) => Math.max(most, lastColumnOf(token)), 0);
  return last === 0 ? { text } : { text, at: { row, columns: columns.slice(0, last) } };
}

/** True where sorting the rows would give it another meaning. */
export function readsOtherRows({ text, at }: WrittenFormula): boolean {
  return tokenize(text).some((token) => {
    const address = addressOf(token);
    return address ? address.fixedRow || address.row !== at?.row : /^ROW\($/i.test(token.text);
  });
}

function letters(column: number): string {
  return addressText({ column, row: 1, fixedColumn: false, fixedRow: false }).slice(0, -1);
}

/**
 * The formula as it reads at another spot, and `shift` columns further along. A column that has no letter there goes
 * by its name, where that says the same.
 */
export function textAt({ text, at }: WrittenFormula, spot: Spot, shift = 0): string {
  if (!at) return text;
  const moved = (column: number, isFixed: boolean): number => {
    const now = spot.columns.indexOf(at.columns[column - 1] ?? '') + 1;
    return now > 0 && !isFixed ? now + shift : now;
  };
  const tokens = tokenize(text);
  const respell = (token: Token, place: number): string => {
    if (token.type === 'operand' && token.operand.kind === 'columns') {
      const { from, to } = token.operand;
      const [left = 0, right = 0] = [from, to].map((column) => moved(column, token.text.includes('$')));
      if (left > 0 && right > 0) return `${letters(left)}:${letters(right)}`;
      const name = from === to ? at.columns[from - 1] : undefined;
      return name === undefined ? '#REF!' : fieldText(name, false);
    }
    const address = addressOf(token);
    if (!address) return token.text;
    const [column, name] = [moved(address.column, address.fixedColumn), at.columns[address.column - 1]];
    const row = address.fixedRow ? address.row : address.row + spot.row - at.row;
    if (column > 0 && row > 0) return addressText({ ...address, column, row });
    const isAlone = tokens[place - 1]?.text !== ':' && tokens[place + 1]?.text !== ':';
    return name !== undefined && isAlone && !address.fixedRow && row === spot.row ? fieldText(name, true) : '#REF!';
  };
  let end = 0;
  const parts = tokens.map((token, place) => {
    const gap = text.slice(end, token.at);
    end = token.at + token.text.length;
    return gap + respell(token, place);
  });
  return parts.join('') + text.slice(end);
}

/** The text to show where a reference to the row above the first would read `#REF!`: the formula as it was written. */
export function shownAt(written: WrittenFormula, spot: Spot): { text: string; row: number } {
  const text = textAt(written, spot);
  if (!written.at || !text.includes('#REF!')) return { text, row: spot.row };
  return { text: textAt(written, { ...spot, row: written.at.row }), row: written.at.row };
}
