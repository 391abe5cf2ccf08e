const CELL_END = /[\t\r\n]/g;
const QUOTED_FOR_A_REASON = /[\t\r\n"]/;
const NEEDS_QUOTES = /^"|[\t\r\n]/;

/** Reads a spreadsheet's clipboard text. Empty text is one empty cell. */
export function* tsvRows(text: string): Generator<string[]> {
  let row: string[] = [];
  for (let start = 0; ; ) {
    const quotedEnd = text[start] === '"' ? quotedCellEnd(text, start) : null;
    const end = quotedEnd ?? plainCellEnd(text, start);
    row.push(quotedEnd === null ? text.slice(start, end) : text.slice(start + 1, end - 1).replaceAll('""', '"'));
    start = end + (text.startsWith('\r\n', end) ? 2 : 1);
    if (text[end] === '\t') continue;
    yield row;
    if (start >= text.length) return;
    row = [];
  }
}

function plainCellEnd(text: string, start: number): number {
  CELL_END.lastIndex = start;
  return CELL_END.test(text) ? CELL_END.lastIndex - 1 : text.length;
}

/**
 * Null when the opening quote is the cell's own. Spreadsheets add quotes only around a tab or a line break and
 * otherwise leave a cell as it is, so `"big"` keeps its quotes. Doubled quotes inside also show that they were added.
 */
function quotedCellEnd(text: string, start: number): number | null {
  let closing = text.indexOf('"', start + 1);
  while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
  if (closing < 0 || /[^\t\r\n]/.test(text.charAt(closing + 1))) return null;
  return QUOTED_FOR_A_REASON.test(text.slice(start + 1, closing)) ? closing + 1 : null;
}

/** One row, without a line ending. A leading quote is protected too, lest it pair up with a later cell's. */
export function tsvLine(cells: readonly string[]): string {
  return cells.map((cell) => (NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join('\t');
}
