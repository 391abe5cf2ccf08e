/** The XML of a workbook, other than its rows. */
import { isTemporal } from '../../common/catalog.ts';
import type { ExportColumn } from '../../common/export.ts';
import { charactersOf } from '../../common/format/widths.ts';
import { escapeOffice } from './markup.ts';
import { GENERAL } from './xlsx-cells.ts';

export interface SheetExtent {
  name: string;
  columnCount: number;
  /** With the header. */
  rowCount: number;
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const SPREADSHEET = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA = 'application/vnd.openxmlformats';

export const TEXT_FORMAT = '@';
export const HEADER_STYLE = 1;
/** Style 0 is the default, and each number format has one after the header's. */
export const FIRST_FORMAT_STYLE = 2;

const BUILT_IN_FORMATS = new Map([
  [GENERAL, 0],
  [TEXT_FORMAT, 49],
]);
const FIRST_CUSTOM_FORMAT = 164;

/** In characters. A date or number that does not fit shows as `####`. */
const WIDTHS: Record<string, number> = { boolean: 8, date: 12, time: 14, datetime: 23, integer: 12, uuid: 38 };
const OTHER_WIDTH = 20;
const FILTER_BUTTON = 4;
const MAX_HEADER_WIDTH = 40;

export function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

export function sheetPath(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

function widthOf({ label, type, width, format }: ExportColumn): number {
  const usual = Math.max(WIDTHS[type.kind] ?? OTHER_WIDTH, Math.min(OTHER_WIDTH, type.max?.length ?? 0));
  if (width === undefined) return Math.max(usual, Math.min(MAX_HEADER_WIDTH, label.length + FILTER_BUTTON));
  // The width was chosen for the locale's dates, which may be shorter than ISO's.
  return Math.max(charactersOf(width), isTemporal(type) && !format ? usual : 0);
}

export function sheetStart(columns: ExportColumn[]): string {
  const widths = columns.map(
    (column, index) => `<col min="${index + 1}" max="${index + 1}" width="${widthOf(column)}" customWidth="1"/>`,
  );
  return `${DECLARATION}<worksheet xmlns="${SPREADSHEET}"><sheetViews><sheetView workbookViewId="0">\
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>\
${wrapped('cols', widths)}<sheetData>`;
}

export function sheetEnd({ columnCount, rowCount }: SheetExtent): string {
  const filter = columnCount === 0 ? '' : `<autoFilter ref="A1:${columnLetters(columnCount - 1)}${rowCount}"/>`;
  return `</sheetData>${filter}</worksheet>`;
}

/** The files that tie the sheets together, by path. */
export function packageParts(sheets: SheetExtent[], formats: string[]): [path: string, xml: string][] {
  const worksheets = sheets.map((_, index): [string, string] => ['worksheet', sheetPath(index).replace('xl/', '')]);
  return [
    ['xl/workbook.xml', workbook(sheets)],
    ['xl/styles.xml', styles(formats)],
    ['xl/_rels/workbook.xml.rels', relationships([...worksheets, ['styles', 'styles.xml']])],
    ['_rels/.rels', relationships([['officeDocument', 'xl/workbook.xml']])],
    ['[Content_Types].xml', contentTypes(sheets)],
  ];
}

/** Excel takes an empty list for damage. */
function wrapped(tag: string, items: string[]): string {
  return items.length === 0 ? '' : `<${tag}>${items.join('')}</${tag}>`;
}

function workbook(sheets: SheetExtent[]): string {
  const entries = sheets.map(
    ({ name }, index) => `<sheet name="${escapeOffice(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  // Excel sorts through a filter only when this hidden name gives its range.
  const filters = sheets.flatMap(({ name, columnCount, rowCount }, index) => {
    if (columnCount === 0) return [];
    const range = `'${name.replaceAll("'", "''")}'!$A$1:$${columnLetters(columnCount - 1)}$${rowCount}`;
    return `<definedName name="_xlnm._FilterDatabase" localSheetId="${index}" hidden="1">${escapeOffice(range)}</definedName>`;
  });
  return `${DECLARATION}<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}">\
<bookViews><workbookView/></bookViews>${wrapped('sheets', entries)}${wrapped('definedNames', filters)}</workbook>`;
}

function styles(formats: string[]): string {
  const custom = formats.filter((format) => !BUILT_IN_FORMATS.has(format));
  const idOf = (format: string): number => BUILT_IN_FORMATS.get(format) ?? FIRST_CUSTOM_FORMAT + custom.indexOf(format);
  const list = (tag: string, items: string[]): string =>
    items.length === 0 ? '' : `<${tag} count="${items.length}">${items.join('')}</${tag}>`;
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
  const style = (format: string, fontId = 0): string =>
    `<xf numFmtId="${idOf(format)}" fontId="${fontId}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const codes = custom.map((format) => `<numFmt numFmtId="${idOf(format)}" formatCode="${escapeOffice(format)}"/>`);
  const lists = [
    list('numFmts', codes),
    list('fonts', [font(''), font('<b/>')]),
    list('fills', [fill('none'), fill('gray125')]),
    list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list('cellXfs', [style(GENERAL), style(TEXT_FORMAT, 1), ...formats.map((format) => style(format))]),
    list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
  ];
  return `${DECLARATION}<styleSheet xmlns="${SPREADSHEET}">${lists.join('')}</styleSheet>`;
}

function relationships(targets: [type: string, path: string][]): string {
  const entries = targets.map(
    ([type, path], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

function contentTypes(sheets: SheetExtent[]): string {
  const part = (path: string, type: string): string =>
    `<Override PartName="/${path}" ContentType="${MEDIA}-officedocument.spreadsheetml.${type}+xml"/>`;
  const entries = [
    `<Default Extension="rels" ContentType="${MEDIA}-package.relationships+xml"/>`,
    '<Default Extension="xml" ContentType="application/xml"/>',
    part('xl/workbook.xml', 'sheet.main'),
    part('xl/styles.xml', 'styles'),
    ...sheets.map((_, index) => part(sheetPath(index), 'worksheet')),
  ];
  return `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">${entries.join('')}</Types>`;
}
