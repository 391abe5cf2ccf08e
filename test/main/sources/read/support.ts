import { zipSync } from 'fflate';
import type { ReadOptions } from '../../../../common/sources/read-options.ts';
import { bufferBytes, readSource } from '../../../../main/sources/read/read.ts';
import type { SourceBytes } from '../../../../main/sources/read/table.ts';

type Content = string | Uint8Array | SourceBytes;

export function bytesOf(content: Content): SourceBytes {
  if (typeof content === 'string') return bufferBytes('source', Buffer.from(content));
  return content instanceof Uint8Array ? bufferBytes('source', content) : content;
}

/** A source with each cell read as its column's own type. */
export async function read(content: Content | Content[], options: ReadOptions = {}) {
  const table = await readSource([content].flat().map(bytesOf), options);
  const { columns } = table.reading;
  const readers = columns.map((_, at) => table.readerOf(at));
  const rows: (string | null | undefined)[][] = [];
  const lines: number[] = [];
  for await (const batch of table.batches()) {
    for (const row of batch.rows) rows.push(row.map((cell, at) => (cell === null ? null : readers[at]?.(cell))));
    lines.push(...batch.lines);
  }
  const [names, kinds] = [columns.map(({ name }) => name), columns.map(({ type }) => type.kind)];
  return { ...table.reading, table, names, kinds, rows, lines };
}

export interface TestSheet {
  name: string;
  rows: string;
  hidden?: boolean;
}

/** Style 0 is General, and each further one has a format from the list: a built-in number, or a code. */
export function workbookParts(
  sheets: TestSheet[],
  { strings = '', formats = [] as (number | string)[], from1904 = false } = {},
) {
  const relation = (id: string, type: string, target: string): string =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const listed = sheets.map(
    ({ name, hidden }, at) => `<sheet name="${name}" r:id="r${at}"${hidden ? ' state="hidden"' : ''}/>`,
  );
  const codes = formats.map((code, at) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>` : '',
  );
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === 'string' ? 164 + at : code}"/>`);
  const parts: Record<string, string> = {
    '_rels/.rels': `<Relationships>${relation('r', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="r"><workbookPr date1904="${from1904}"/><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${sheets.map((_, at) => relation(`r${at}`, 'worksheet', `/xl/s${at}.xml`)).join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs><xf numFmtId="0"/>${styles.join('')}</cellXfs></styleSheet>`,
  };
  for (const [at, { rows }] of sheets.entries())
    parts[`xl/s${at}.xml`] = `<worksheet><sheetData>${rows}</sheetData></worksheet>`;
  return parts;
}

export function zipOf(parts: Record<string, string | Uint8Array>, level: 0 | 6 = 6): Uint8Array {
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, part]) => [path, Buffer.from(part)])), { level });
}

export const textCell = (text: string): string => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
export const numberCell = (number: string, style = 0): string => `<c s="${style}"><v>${number}</v></c>`;
export const rowOf = (...cells: string[]): string => `<row>${cells.join('')}</row>`;
