import { type Column, isNumeric, isTemporal } from '../catalog.ts';
import type { Locale } from '../locale/locale.ts';
import { showValue } from '../locale/show-value.ts';
import { parseDecimal } from '../values/decimal-text.ts';
import { parseTemporal } from '../values/temporal-text.ts';
import { type Value, valueText } from '../values/value.ts';

/** The first attribute tells Excel that a cell is text, and the second tells LibreOffice. */
const TEXT_FORMAT = `style='mso-number-format:"\\@";white-space:pre-wrap' sdnum="1033;0;@"`;
/** Without the style, Excel starts a new row. */
const LINE_BREAK = '<br style="mso-data-placement:same-cell">';
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** A table without a header, for pasting into a spreadsheet. */
export function* htmlTable(
  columns: readonly Column[],
  rows: Iterable<readonly Value[]>,
  locale: Locale,
): Generator<string> {
  yield '<meta charset="utf-8"><table>';
  for (const row of rows) {
    yield `<tr>${columns.map((column, index) => cellHtml(column, valueText(row[index] ?? null), locale)).join('')}</tr>`;
  }
  yield '</table>';
}

function cellHtml(column: Column, text: string | null, locale: Locale): string {
  if (text === null) return '<td></td>';
  const shown = showValue(column, text, locale);
  if (isOfItsKind(column, text)) return `<td>${escapeHtml(shown)}</td>`;
  // Google Sheets takes a cell's type and content from this attribute; type 2 is text.
  const forSheets = escapeHtml(JSON.stringify({ 1: 2, 2: shown }));
  return `<td ${TEXT_FORMAT} data-sheets-value="${forSheets}">${escapeHtml(shown).replace(/\r\n?|\n/g, LINE_BREAK)}</td>`;
}

/** SQLite lets any column hold any text, and a formula there must not reach the spreadsheet as one. */
function isOfItsKind({ type }: Column, text: string): boolean {
  if (isNumeric(type)) return parseDecimal(text) !== null;
  if (isTemporal(type)) return type.elapsed ? /^\d[\d:.]*$/.test(text) : parseTemporal(text) !== null;
  return type.booleans?.includes(text) ?? false;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}
