import type { Row } from './found.ts';
import { checkColumns, checkLength, count, MAX_COLUMNS, MAX_ROW_LENGTH, Unreadable } from './limits.ts';

export interface Dialect {
  /** One character, or none for a single column. */
  separator: string;
  /** Spaces after a separator are not part of the value. */
  padded?: boolean;
  /** `""` is the empty string and not NULL, as in files that quote only where they must. */
  keepsEmpty?: boolean;
}

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;

/**
 * RFC 4180 with any line ending, in pieces. It is our own because csv-parse takes over ten times as long, which alone
 * would be more than an import may take; the tests hold the two to the same results.
 */
export class CsvParser {
  /** The first line with a quote that follows no rule, and how many there were. */
  readonly strays = { line: 0, count: 0 };
  readonly #dialect: Dialect;
  #rest = '';
  #retryAt = 0;
  #line = 1;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** The rows that this piece completes. */
  push(piece: string, last: boolean): { rows: Row[]; lines: number[] } {
    const rows: Row[] = [];
    const lines: number[] = [];
    const size = this.#rest.length + piece.length;
    // An unfinished row is parsed again only once it has doubled, so that a long one takes linear time.
    if (!last && size < this.#retryAt) {
      this.#rest += piece;
      return { rows, lines };
    }
    // Ending in a line break, the text needs no check of bounds. Joining makes it flat, which is quicker to walk.
    const text = [this.#rest, piece, '\n'].join('');
    let limit = last ? text.length : size;
    if (!last && text.charCodeAt(limit - 1) === CR) limit--;
    while (limit > 0 && text.charCodeAt(limit - 1) !== LF && text.charCodeAt(limit - 1) !== CR) limit--;
    const done = this.#parse(text, limit, size, rows, lines);
    this.#rest = text.slice(done, size);
    const isOpen = done < Math.min(limit, size);
    if (isOpen && (last || this.#rest.length > MAX_ROW_LENGTH)) {
      const where = last ? 'is never closed' : `is not closed within the limit of ${count(MAX_ROW_LENGTH)} characters`;
      throw new Unreadable(`a quote in the row at line ${count(this.#line)} ${where}. Close it or remove it.`);
    }
    checkLength(this.#rest.length, this.#line);
    this.#retryAt = Math.min(this.#rest.length * 2, MAX_ROW_LENGTH + 1);
    return { rows, lines };
  }

  /** Returns where the first unfinished row starts. */
  #parse(text: string, limit: number, size: number, rows: Row[], lines: number[]): number {
    const { padded = false, keepsEmpty = false } = this.#dialect;
    const separator = this.#dialect.separator === '' ? -1 : this.#dialect.separator.charCodeAt(0);
    const mark = this.#dialect.separator || '\n';
    const end = Math.min(limit, size);
    // The next of each, found by `indexOf`, which is far quicker than a loop over characters.
    let [nextSeparator, nextFeed, nextReturn, lineEnd] = [-1, -1, -1, -1];
    let at = 0;
    while (at < end) {
      const rowStart = at;
      const row: Row = [];
      let breaks = 0;
      let strays = 0;
      let code: number;
      do {
        code = text.charCodeAt(at);
        if (padded) while (code === SPACE) code = text.charCodeAt(++at);
        const start = at;
        if (code === QUOTE) {
          let escaped = false;
          let inner = 0;
          for (at++; ; at++) {
            if (at >= limit) return rowStart;
            code = text.charCodeAt(at);
            if (code === QUOTE) {
              if (text.charCodeAt(at + 1) !== QUOTE) break;
              escaped = true;
              at++;
            } else if (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF)) inner++;
          }
          const close = at;
          do code = text.charCodeAt(++at);
          while (code === SPACE && code !== separator);
          if (code === separator || code === LF || code === CR) {
            const value = text.slice(start + 1, close);
            row.push(escaped ? value.replaceAll('""', '"') : value === '' && !keepsEmpty ? null : value);
            breaks += inner;
          } else {
            strays++;
            at = start;
            do code = text.charCodeAt(++at);
            while (code !== separator && code !== LF && code !== CR);
            row.push(withStrayQuotes(text.slice(start, at)));
          }
        } else {
          if (lineEnd < at) {
            if (nextFeed < at) nextFeed = find(text, '\n', at);
            if (nextReturn < at) nextReturn = find(text, '\r', at);
            lineEnd = Math.min(nextFeed, nextReturn);
          }
          if (nextSeparator < at) nextSeparator = find(text, mark, at);
          at = Math.min(nextSeparator, lineEnd);
          code = text.charCodeAt(at);
          row.push(at === start ? null : text.slice(start, at));
        }
        at++;
        if (row.length > MAX_COLUMNS) checkColumns(row.length);
      } while (code === separator);
      if (code === CR && text.charCodeAt(at) === LF) at++;
      if (strays > 0 && this.strays.count++ === 0) this.strays.line = this.#line;
      rows.push(row);
      lines.push(this.#line);
      this.#line += breaks + 1;
    }
    return at;
  }
}

function find(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/** `"say "hi" now"` was quoted by a writer that escapes nothing, whereas `"Big" Joe` was not quoted at all. */
function withStrayQuotes(field: string): string {
  return /^"[^"]*(?:"[^"]*"[^"]*)*\s"[^"]*"[^"]*"$/.test(field.length < 1000 ? field : '') ? field.slice(1, -1) : field;
}
