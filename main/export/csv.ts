import { formatCount } from '../../common/counts.ts';
import { csvField } from '../../common/csv.ts';
import { DbeditError } from '../../common/errors.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import { encodeExactly, encodingOf, UTF8 } from './code-page.ts';

export interface CsvOptions {
  /** A Windows code page's number. Null means UTF-8. */
  codePage: string | null;
  separator: string;
}

export interface SaveAs extends CsvOptions {
  file: string | null;
}

const OPTION = /^\s*(codepage|format|separator)\s*=(.*)$/is;
const BYTE_ORDER_MARK = '\ufeff';

/** The options are themselves cut at semicolons, which leaves `Separator=;` with no value. */
const SEPARATORS = new Map([
  ['', ';'],
  [',', ','],
  ['tab', '\t'],
]);

/** Reads what follows `_saveas` in a handler's target: `[<File name>[;CodePage=<n>][;Format=CSV][;Separator=;|,|Tab]]`. */
export function parseSaveAs(text: string): SaveAs {
  const options: CsvOptions = { codePage: null, separator: ',' };
  const nameParts: string[] = [];
  for (const part of text.split(';')) {
    const [, key, value = ''] = OPTION.exec(part) ?? [];
    if (key) Object.assign(options, readOption(key.toLowerCase(), value.trim()));
    else if (nameParts.length > 0 && part.includes('=')) {
      throw new DbeditError('invalid', `_saveas has no option “${part.trim()}”. Use CodePage, Format or Separator.`);
    } else if (part.trim() !== '') nameParts.push(part);
  }
  const file = nameParts.join(';').trim();
  return { file: file.replace(/^"(.*)"$/s, '$1') || null, ...options };
}

function readOption(key: string, value: string): Partial<CsvOptions> {
  if (key === 'codepage') {
    encodingOf(value);
    return { codePage: value };
  }
  if (key === 'format') {
    if (value.toUpperCase() === 'CSV') return {};
    throw new DbeditError('invalid', `_saveas cannot write the format “${value}”. Use Format=CSV.`);
  }
  const separator = SEPARATORS.get(value.toLowerCase());
  if (separator) return { separator };
  throw new DbeditError('invalid', `_saveas has no separator “${value}”. Use a semicolon, a comma or Tab.`);
}

/** Encodes one file, a batch of rows at each call. */
export function csvEncoder({ codePage, separator }: CsvOptions): (rows: Value[][]) => Buffer {
  const encoding = encodingOf(codePage ?? UTF8);
  // Without the mark, Excel reads Unicode in the system's code page.
  let mark = encoding.startsWith('utf') ? BYTE_ORDER_MARK : '';
  let rowsBefore = 0;
  const lineOf = (row: Value[]): string =>
    `${row.map((value) => csvField(valueText(value), true, separator)).join(separator)}\r\n`;
  return (rows) => {
    const bytes = encodeExactly(mark + rows.map(lineOf).join(''), encoding);
    if (!bytes) {
      const message = `Code page ${codePage} lacks ${firstMissing(rows, rowsBefore, encoding)}. Use CodePage=${UTF8}, which is UTF-8.`;
      throw new DbeditError('invalid', message);
    }
    mark = '';
    rowsBefore += rows.length;
    return bytes;
  };
}

function firstMissing(rows: Value[][], rowsBefore: number, encoding: string): string {
  const isMissing = (text: Value): boolean => typeof text === 'string' && encodeExactly(text, encoding) === null;
  for (const [index, row] of rows.entries()) {
    const column = row.findIndex(isMissing);
    const character = [...(valueText(row[column] ?? null) ?? '')].find(isMissing);
    if (character) return `“${character}”, in row ${formatCount(rowsBefore + index + 1)}, column ${column + 1}`;
  }
  return 'a character of these rows';
}
