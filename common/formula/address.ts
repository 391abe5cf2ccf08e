import type { Address } from './ast.ts';

const LAST_COLUMN = 16_384;
const LAST_ROW = 1_048_576;

export function parseAddress(text: string): Address | null {
  const [, columnMark, letters, rowMark, digits] = /^(\$?)([a-z]{1,3})(\$?)([1-9]\d{0,6})$/i.exec(text) ?? [];
  if (letters === undefined) return null;
  const column = [...letters].reduce((sum, letter) => sum * 26 + Number.parseInt(letter, 36) - 9, 0);
  const row = Number(digits);
  if (column > LAST_COLUMN || row > LAST_ROW) return null;
  return { column, row, fixedColumn: columnMark === '$', fixedRow: rowMark === '$' };
}

export function addressText({ column, row, fixedColumn, fixedRow }: Address): string {
  let letters = '';
  for (let rest = column; rest > 0; rest = Math.floor((rest - 1) / 26)) {
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  }
  return `${fixedColumn ? '$' : ''}${letters}${fixedRow ? '$' : ''}${row}`;
}
