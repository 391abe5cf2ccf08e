import { headOf } from './bytes.ts';
import { type Candidate, HOLDS, type Page, type RawTable, type Row } from './found.ts';
import { tableOfGrid } from './header.ts';
import { checkCells, checkColumns, checkLength, checkSize, count, MAX_WORKBOOK_BYTES } from './limits.ts';
import type { Example } from './profile.ts';
import { numberWith } from './spellings.ts';
import type { Batch } from './table.ts';
import { type Listener, openWorkbook, type Workbook, walk } from './xlsx-parts.ts';
import { NUMBER, numberText, paddedText, temporalText, unescaped } from './xlsx-values.ts';
import { damaged, Zip } from './zip.ts';

/** The column of a reference such as `AB12`, from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

function readsEitherWay(text: string): boolean {
  if (text.length > 30 || !/\d[.,]\d{3}/.test(text)) return false;
  const [point, comma] = [numberWith('.', text), numberWith(',', text)];
  return point !== undefined && comma !== undefined && point !== comma;
}

/** Gathers a sheet's rows as its XML goes by. */
class SheetListener implements Listener {
  rows: Row[] = [];
  lines: number[] = [];
  /** For each column, the last row with a number, and with a cell that its format makes text. */
  readonly lastNumber: number[] = [];
  readonly lastText: number[] = [];
  readonly eitherText: Example[] = [];
  readonly errors: string[] = [];
  readonly uncalculated: string[] = [];
  readonly #book: Workbook;
  readonly #hasDecimalComma: boolean;
  #row: Row = [];
  #line = 0;
  #column = -1;
  #cell: Record<string, string | undefined> = {};
  #value = '';
  #inValue = false;
  #inPhonetics = false;
  #hasFormula = false;
  #spanned = 0;
  #written = 0;

  constructor(book: Workbook, { given }: Page) {
    this.#book = book;
    this.#hasDecimalComma = given.decimal === ',';
  }

  open(name: string, attributes: Record<string, string | undefined>): void {
    this.#inValue = name === 'v' || (name === 't' && !this.#inPhonetics);
    if (name === 'c') {
      this.#cell = attributes;
      this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
      this.#value = '';
      this.#hasFormula = false;
    } else if (name === 'row') {
      this.#line = Number(attributes.r) || this.#line + 1;
      this.#row = [];
      this.#column = -1;
    } else if (name === 'f') this.#hasFormula = true;
    else if (name === 'rPh') this.#inPhonetics = true;
  }

  text = (text: string): void => {
    if (this.#inValue) this.#value += text;
  };

  close(name: string): void {
    this.#inValue = false;
    if (name === 'c') this.#endCell();
    else if (name === 'rPh') this.#inPhonetics = false;
    else if (name === 'row' && this.#row.length > 0) {
      this.#spanned += this.#row.length;
      checkCells(this.#spanned, this.#written);
      this.rows.push(this.#row);
      this.lines.push(this.#line);
    }
  }

  #endCell(): void {
    if (this.#value === '') {
      if (this.#hasFormula && this.#cell.t !== 'str') this.#remember(this.uncalculated);
      return;
    }
    if (this.#column < 0) throw damaged();
    checkColumns(this.#column + 1);
    checkLength(this.#value.length, this.#line);
    while (this.#row.length < this.#column) this.#row.push(null);
    this.#row[this.#column] = this.#cellText() || null;
    this.#written++;
  }

  #remember(places: string[]): void {
    if (places.length < 3) places.push(this.#cell.r ?? `row ${count(this.#line)}`);
  }

  #cellText(): string {
    const { t: type = 'n', s: style = 0 } = this.#cell;
    const value = this.#value;
    const look = this.#book.looks[Number(style)] ?? NUMBER;
    if (type === 'b') return /^(?:1|true)$/i.test(value.trim()) ? 'true' : 'false';
    if (type === 'd')
      return value
        .replace(/Z$/, '')
        .replace(/\.0+$/, '')
        .replace('T', ' ')
        .replace(look.kind === 'date' ? / 00:00:00$/ : /^ /, '');
    if (type === 'e') this.#remember(this.errors);
    if (type !== 'n') {
      if (look.kind === 'text') this.lastText[this.#column] = this.#line;
      const text = type === 's' ? this.#book.strings[Number(value)] : unescaped(value);
      if (text === undefined) throw damaged();
      if (readsEitherWay(text)) this.eitherText[this.#column] ??= { line: this.#line, cell: text };
      return text;
    }
    const isTemporal = look.kind !== 'number' && look.kind !== 'text' && look.kind !== 'digits';
    const temporal = isTemporal ? temporalText(value, look, this.#book.from1904) : undefined;
    if (temporal !== undefined) return temporal;
    const number = numberText(value.trim());
    const padded = look.kind === 'digits' ? paddedText(number, look.pattern) : undefined;
    (padded === undefined ? this.lastNumber : this.lastText)[this.#column] = this.#line;
    return padded ?? (this.#hasDecimalComma ? number.replace('.', ',') : number);
  }
}

async function openSheet(page: Page, book: Workbook, path: string): Promise<RawTable> {
  let seen = new SheetListener(book, page);
  async function* batches(): AsyncIterable<Batch> {
    const sheet = new SheetListener(book, page);
    for await (const progress of walk(book.zip, path, sheet))
      yield { rows: sheet.rows.splice(0), lines: sheet.lines.splice(0), progress };
    seen = sheet;
  }
  const table = await tableOfGrid(page, { unit: 'row', batches });
  const isBelowHeader = (line = 0): boolean => line > (Number(page.found.header) || 0);
  return {
    ...table,
    holds: (column) =>
      isBelowHeader(seen.lastNumber[column]) ? HOLDS.numbers : isBelowHeader(seen.lastText[column]) ? HOLDS.strings : 0,
    eitherText: (column) => (isBelowHeader(seen.lastNumber[column]) ? seen.eitherText[column] : undefined),
    notes: () => [
      ...(table.notes?.() ?? []),
      ...(seen.errors.length > 0 ? [`Error values were kept as text, first in ${seen.errors.join(', ')}.`] : []),
      ...(seen.uncalculated.length > 0
        ? [
            `Formulas with no saved result are empty, first in ${seen.uncalculated.join(', ')}. Open the workbook in a spreadsheet and save it.`,
          ]
        : []),
    ],
  };
}

/** Counts values without parsing. A sheet's own `dimension` takes in cells that are only formatted, if it is there. */
async function measure(page: Page, zip: Zip, path: string): Promise<{ rows: number; columns: number }> {
  let [rows, columns, inRow, rest] = [0, 0, 0, ''];
  for await (const chunk of zip.open(path)) {
    page.check();
    const text = rest + chunk.toString('latin1');
    const end = Math.max(text.lastIndexOf('>') + 1, text.length - 100);
    for (const [, tag] of text.slice(0, end).matchAll(/<(?:\w{1,20}:)?(row|v|is)[ >]/g)) {
      inRow = tag === 'row' ? 0 : inRow + 1;
      if (inRow === 1) rows++;
      columns = Math.max(columns, inRow);
    }
    rest = text.slice(end);
  }
  return { rows: Math.max(0, rows - 1), columns };
}

export async function xlsxTables(page: Page): Promise<Candidate[]> {
  checkSize(page.bytes.size, MAX_WORKBOOK_BYTES, 'a workbook');
  const book = await openWorkbook(new Zip(await headOf(page.bytes)), page.check);
  const tables: Candidate[] = [];
  for (const { name, path, hidden } of book.sheets) {
    const size = book.sheets.length > 1 ? await measure(page, book.zip, path) : { rows: 0, columns: 1 };
    const label = hidden ? `${name} (hidden)` : name;
    tables.push({ id: name, label, ...size, minor: hidden, open: () => openSheet(page, book, path) });
  }
  const filled = tables.filter(({ id, columns }) => columns > 0 || id === page.given.table);
  return filled.length > 0 ? filled : tables.slice(0, 1);
}
