import { setImmediate as nextTurn } from 'node:timers/promises';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import { EXCEL_ROWS, type ExportColumn, type ExportSheet } from '../../common/export.ts';
import { quoteValue, type Value, valueText } from '../../common/values/value.ts';
import { escapeOffice } from './markup.ts';
import { sheetName } from './sheet-name.ts';
import { GENERAL, typedCell } from './xlsx-cells.ts';
import {
  columnLetters,
  FIRST_FORMAT_STYLE,
  HEADER_STYLE,
  packageParts,
  type SheetExtent,
  sheetEnd,
  sheetPath,
  sheetStart,
  TEXT_FORMAT,
} from './xlsx-parts.ts';
import { type WriteBytes, ZipStream } from './zip-stream.ts';

const MAX_COLUMNS = 16_384;
const MAX_CELL_LENGTH = 32_767;
const CELLS_PER_TURN = 20_000;

interface Field extends ExportColumn {
  letters: string;
}

/** What `sheet` began. It fills more than one worksheet when it is long. */
interface Table {
  title: string;
  fields: Field[];
  rowCount: number;
  extent: SheetExtent;
}

/**
 * Streams an .xlsx file. It may be fed from an event handler, so no method throws: the first failure, that of `sheet`
 * too, rejects each later `rows` and `end`.
 */
export class XlsxWriter {
  readonly #zip: ZipStream;
  readonly #sheets: SheetExtent[] = [];
  readonly #styles = new Map<string, number>();
  #table: Table | null = null;
  #failed: Promise<void> | undefined;

  constructor(write: WriteBytes) {
    this.#zip = new ZipStream(write);
  }

  sheet(title: string, columns: ExportColumn[]): void {
    void this.#attempt(() => this.#startTable(title, columns));
  }

  /** Returns a promise when the producer should wait for the output to catch up. */
  rows(rows: Value[][]): Promise<void> | undefined {
    return this.#attempt(() => {
      if (!this.#table) throw new DbeditError('internal', 'Rows came before their sheet.');
      for (const row of rows) this.#addRow(this.#table, row);
    });
  }

  async end(): Promise<void> {
    await this.#attempt(() => {
      // A workbook without a sheet does not open.
      if (!this.#table) this.#startTable('', []);
      this.#endWorksheet();
      for (const [path, xml] of packageParts(this.#sheets, [...this.#styles.keys()])) this.#zip.file(path, xml);
      this.#zip.end();
    });
  }

  #attempt(work: () => void): Promise<void> | undefined {
    if (this.#failed) return this.#failed;
    let outcome: Promise<void> | undefined;
    try {
      work();
      outcome = this.#zip.drain();
    } catch (error) {
      outcome = this.#failed = Promise.reject(error);
    }
    // Also marks the rejection as handled, since the caller may leave it for `end` to report.
    outcome?.catch(() => {
      this.#failed ??= outcome;
    });
    return outcome;
  }

  #startTable(title: string, columns: ExportColumn[]): void {
    if (columns.length > MAX_COLUMNS) {
      throw overLimit(`“${title}” has ${formatCount(columns.length)} columns`, 'sheet', MAX_COLUMNS);
    }
    const fields = columns.map((column, index) => ({ ...column, letters: columnLetters(index) }));
    this.#table = { title, fields, rowCount: 0, extent: this.#startWorksheet(title, fields) };
  }

  #startWorksheet(title: string, fields: Field[]): SheetExtent {
    this.#endWorksheet();
    const header = fields.map(({ label, letters }) => {
      if (label.length > MAX_CELL_LENGTH) throw tooLong(`The heading of column ${letters} in “${title}”`, label);
      return textCell(`${letters}1`, HEADER_STYLE, label);
    });
    this.#zip.file(sheetPath(this.#sheets.length), `${sheetStart(fields)}<row r="1">${header.join('')}</row>`);
    const taken = this.#sheets.map(({ name }) => name);
    const extent = { name: sheetName(title, taken), columnCount: fields.length, rowCount: 1 };
    this.#sheets.push(extent);
    return extent;
  }

  #endWorksheet(): void {
    if (this.#table) this.#zip.append(sheetEnd(this.#table.extent));
  }

  #addRow(table: Table, row: Value[]): void {
    const { title, fields } = table;
    if (table.extent.rowCount === EXCEL_ROWS) table.extent = this.#startWorksheet(title, fields);
    table.rowCount++;
    const number = String(++table.extent.rowCount);
    let cells = '';
    for (const [index, field] of fields.entries()) {
      const text = valueText(row[index] ?? null);
      if (text === null) continue;
      if (text.length > MAX_CELL_LENGTH) {
        throw tooLong(`Column ${quoteValue(field.label)} in row ${formatCount(table.rowCount)} of “${title}”`, text);
      }
      cells += this.#cell(field.letters + number, field, text);
    }
    this.#zip.append(`<row r="${number}">${cells}</row>`);
  }

  #cell(reference: string, { type, format }: Field, text: string): string {
    const typed = typedCell(type, text);
    // The text format keeps `007` and `=1+1` as they are even after an edit in Excel.
    if (!typed) return textCell(reference, this.#styleOf(TEXT_FORMAT), text);
    // General would show a date as its serial number.
    const style = this.#styleOf(format && format !== GENERAL ? format : typed.format);
    return `<c r="${reference}" s="${style}" t="${typed.type}"><v>${typed.content}</v></c>`;
  }

  #styleOf(format: string): number {
    let style = this.#styles.get(format);
    if (style === undefined) {
      style = FIRST_FORMAT_STYLE + this.#styles.size;
      this.#styles.set(format, style);
    }
    return style;
  }
}

function textCell(reference: string, style: number, text: string): string {
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeOffice(text)}</t></is></c>`;
}

function tooLong(place: string, text: string): DbeditError {
  return overLimit(`${place} has ${formatCount(text.length)} characters`, 'cell', MAX_CELL_LENGTH);
}

function overLimit(fact: string, holder: string, limit: number): DbeditError {
  const message = `${fact}, and an Excel ${holder} holds at most ${formatCount(limit)}. Export as CSV instead.`;
  return new DbeditError('invalid', message);
}

export async function xlsxOf(sheets: ExportSheet[]): Promise<Buffer> {
  const pieces: Buffer[] = [];
  const writer = new XlsxWriter((bytes) => void pieces.push(bytes));
  for (const { title, columns, rows } of sheets) {
    writer.sheet(title, columns);
    const step = Math.ceil(CELLS_PER_TURN / Math.max(1, columns.length));
    for (let from = 0; from < rows.length; from += step) {
      await writer.rows(rows.slice(from, from + step));
      // The engine has other calls to answer meanwhile.
      await nextTurn();
    }
  }
  await writer.end();
  return Buffer.concat(pieces);
}
