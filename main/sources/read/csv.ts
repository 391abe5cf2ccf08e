import { DbeditError } from '../../../common/errors.ts';
import { CsvParser, type Dialect } from './csv-parser.ts';
import type { Candidate, Page, RawTable, Row } from './found.ts';
import { isBlank, modeOf, tableOfGrid } from './header.ts';
import { count, quoted, Unreadable } from './limits.ts';
import type { Batch } from './table.ts';
import { type Piece, piecesOf, textOf } from './text.ts';

const SAMPLE_LENGTH = 2 ** 17;
/** Where two fit alike the earlier wins, since values hold commas more often than tabs. */
const USUAL = ['\t', ';', '|', ','];
const NAMES: Record<string, string> = { tab: '\t', semicolon: ';', pipe: '|', comma: ',', space: ' ', none: '' };
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?=[\r\n]|$)/i;
const COMMA_NUMBER = /^[\s(\p{Sc}-]*\d[\d.\s']*(?:,\d+)*(?:\.\d+)?[\s)%\p{Sc}]*$/u;

function separatorNamed(name: string): string {
  const lower = name === '\\t' ? 'tab' : name.toLowerCase();
  const separator = Object.hasOwn(NAMES, lower) ? (NAMES[lower] as string) : name;
  if (separator.length > 1 || /["\r\n]/.test(separator))
    throw new DbeditError('invalid', `A separator is one character, “tab” or “none”, not ${quoted(name)}.`);
  return separator;
}

function nameOf(separator: string): string {
  return Object.keys(NAMES).find((name) => NAMES[name] === separator) ?? separator;
}

function optionOf(separator: string): string {
  return separator.trim() === '' ? nameOf(separator) : separator;
}

function sampleRows({ text }: Piece, last: boolean, dialect: Dialect): { rows: Row[]; strays: number } {
  const parser = new CsvParser(dialect);
  try {
    // The added break ends the last row without a complaint about an open quote.
    const { rows } = parser.push(last ? `${text}\n` : text, false);
    return { rows: rows.filter((row) => !row.every(isBlank)).slice(0, 500), strays: parser.strays.count };
  } catch (error) {
    if (error instanceof Unreadable) return { rows: [[null, null]], strays: 0 };
    throw error;
  }
}

/** From 0 to 1: how well the separator makes rows of one width. */
function fitOf(sample: Piece, separator: string): number {
  const { rows, strays } = sampleRows(sample, sample.last, { separator, padded: true });
  const widths = rows.map((row) => row.length);
  const width = modeOf(widths.filter((each) => each > 1));
  if (width === 0) return 0;
  const start = widths.findIndex((each) => each > 1);
  if (start > 0) {
    // Under a single name, `1,5` and `Smith, Ann` are single values.
    const lines = sample.text.split(/\r\n?|\n/, 200).filter((line) => line.includes(separator));
    const isProse = (line: string): boolean =>
      line
        .split(separator)
        .slice(1)
        .every((part) => part.startsWith(' '));
    const hasGap = /^\s*[^\r\n]+(?:\r?\n\r?\n|\r\r)/.test(sample.text);
    if (separator === ',' && lines.every((line) => COMMA_NUMBER.test(line))) return 0;
    if (!hasGap && lines.every(isProse)) return 0;
    if (widths.filter((each) => each > 1).length * 2 < widths.length - start + (start > 3 ? 3 : 1)) return 0;
  }
  const fit = widths.reduce((sum, each) => sum + (each === width ? 1 : each > 1 ? 0.6 : 0), 0);
  return Math.max(0.01, (fit - strays / 2) / rows.length);
}

function findSeparator(page: Page, sample: Piece): string {
  const fits = USUAL.filter((separator) => sample.text.includes(separator))
    .map((separator) => ({ separator, fit: fitOf(sample, separator) }))
    .filter(({ fit }) => fit > 0)
    .sort((a, b) => b.fit - a.fit);
  const [best] = fits;
  if (!best) return '';
  const rivals = fits.filter(({ fit }) => fit === best.fit).map(({ separator }) => separator);
  if (rivals.length > 1) {
    page.doubts.push({
      option: 'separator',
      message: `The lines can be split at each ${rivals.map(nameOf).join(' or at each ')}. They were split at each ${nameOf(best.separator)}.`,
      choices: rivals.map((separator) => ({ value: optionOf(separator), label: nameOf(separator) })),
      taken: optionOf(best.separator),
    });
  }
  return best.separator;
}

function findDialect(page: Page, sample: Piece, declared: string | undefined): Dialect {
  const { separator: given } = page.given;
  const separator = given === undefined ? (declared ?? findSeparator(page, sample)) : separatorNamed(given);
  const { rows } = sampleRows(sample, sample.last, { separator });
  const width = modeOf(rows.map((row) => row.length));
  const [header = []] = rows.filter((row) => row.length > 1 && !row.slice(1).every(isBlank));
  const isPadded = (cell: string | null): boolean => cell === null || cell.startsWith(' ');
  const later = rows.flatMap((row) => row.slice(1));
  const padded =
    separator !== ' ' &&
    header.length > 1 &&
    header.slice(1).every(isPadded) &&
    later.filter(isPadded).length * 3 > later.length * 2;
  // A writer that quotes a plain word quotes everything, and then `""` is all it has for NULL.
  const quotesAll = /(?:^|[,;\t|]) ?"[\p{L}\d_]+"(?:$|[,;\t|])/mu.test(sample.text);
  return { separator, padded, keepsEmpty: !quotesAll && width > 0 };
}

async function openCsv(page: Page, encoding: string): Promise<RawTable> {
  const start = await textOf(page, encoding, SAMPLE_LENGTH);
  const [sepLine = '', declared] = SEP_LINE.exec(start.text) ?? [];
  const dialect = findDialect(page, { ...start, text: start.text.slice(sepLine.length) }, declared);
  page.found.separator = optionOf(dialect.separator);
  let strays = { line: 0, count: 0 };

  async function* batches(): AsyncIterable<Batch> {
    const parser = new CsvParser(dialect);
    let skip = sepLine.length;
    for await (const { text, progress, last } of piecesOf(page.bytes, encoding)) {
      yield { ...parser.push(skip > 0 ? text.slice(skip) : text, last), progress };
      skip -= text.length;
    }
    strays = parser.strays;
  }
  const table = await tableOfGrid(page, { unit: 'line', expectsFullRows: true, batches });
  const note = (): string =>
    `Stray quotes were kept as text in ${count(strays.count, 'row')}, first at line ${count(strays.line)}.`;
  return { ...table, notes: () => [...(table.notes?.() ?? []), ...(strays.count > 0 ? [note()] : [])] };
}

export function csvTables(page: Page, encoding: string): Candidate[] {
  return [{ id: 'table', label: 'Table', rows: 0, columns: 0, open: () => openCsv(page, encoding) }];
}
