/** `@table_format`: the rows as an HTML table or an Excel workbook. */
import { isNumeric } from '../../../common/catalog.ts';
import { escapeMarkup } from '../../../main/export/markup.ts';
import { XlsxWriter } from '../../../main/export/xlsx.ts';
import type { Settings } from '../../settings/schema.ts';
import type { Conduct } from '../annotations/conduct.ts';
import { invalid, type Values } from '../operation.ts';
import type { Rendering } from './renderers.ts';
import type { Shape } from './shape.ts';

type Options = Settings['NpgsqlRest']['TableFormatOptions'];

const TYPES = {
  html: 'text/html; charset=utf-8',
  excel: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

function html(shape: Shape, { HtmlHeader, HtmlFooter }: Options): Rendering {
  const row = (tag: string, cells: (string | null)[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeMarkup(cell ?? '')}</${tag}>`).join('')}</tr>`;
  return (sink) => {
    sink.write(
      `${HtmlHeader ?? ''}<table>${row(
        'th',
        shape.fields.map(({ wireName }) => wireName),
      )}`,
    );
    return {
      headers: { 'content-type': TYPES.html },
      row: (cells) => sink.write(row('td', shape.spread(cells))),
      end: () => sink.write(`</table>${HtmlFooter ?? ''}`),
    };
  };
}

function attachment(name: string): string {
  const file = /\.xlsx$/i.test(name) ? name : `${name}.xlsx`;
  const plain = file.replace(/[^\w .()-]/g, '_');
  const encoded = [...Buffer.from(file)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  return `attachment; filename="${plain}"${plain === file ? '' : `; filename*=UTF-8''${encoded}`}`;
}

function excel(shape: Shape, options: Options, fileName: string, sheet: string): Rendering {
  const columns = shape.fields.map(({ wireName, type: { column } }) => {
    const dated = column.kind === 'date' || column.kind === 'datetime';
    const format = isNumeric(column) ? options.ExcelNumericFormat : dated ? options.ExcelDateTimeFormat : null;
    return { label: wireName, type: column, format: format ?? undefined };
  });
  return (sink) => {
    const writer = new XlsxWriter((bytes) => void sink.write(bytes));
    writer.sheet(sheet, columns);
    return {
      headers: { 'content-type': TYPES.excel, 'content-disposition': attachment(fileName) },
      // A failure waits for `end`.
      row: (cells) => void writer.rows([shape.spread(cells)]),
      end: () => writer.end(),
    };
  };
}

export interface TableFormats {
  /** Where no parameter chooses the format. */
  contentType?: string;
  /** Undefined leaves the answer as JSON. */
  rendering(values: Values): Rendering | undefined;
}

export function tableFormats(
  shapes: Shape[],
  table: NonNullable<Conduct['table']>,
  name: string,
  options: Options,
): TableFormats {
  const [shape, ...others] = shapes.filter(({ key }) => key !== null);
  if (!shape?.columns || others.length > 0)
    throw invalid('@table_format needs exactly one result with rows. Leave others out with @skip.');
  const formatOf = (given: string): keyof typeof TYPES | undefined => {
    const key = given.toLowerCase();
    if (options.HtmlEnabled && (key === options.HtmlKey.toLowerCase() || key === 'html_table')) return 'html';
    return options.ExcelEnabled && key === options.ExcelKey.toLowerCase() ? 'excel' : undefined;
  };
  const fixed = table.format.fixed === undefined ? undefined : formatOf(table.format.fixed);
  if (table.format.fixed !== undefined && table.format.fixed !== 'json' && !fixed)
    throw invalid(
      `@table_format takes ${options.HtmlKey} or ${options.ExcelKey}, if TableFormatOptions enables it, or a {parameter}.`,
    );
  const place = shapes.indexOf(shape);
  return {
    contentType: fixed && TYPES[fixed],
    rendering(values) {
      const format = formatOf(table.format.fill(values));
      if (!format) return undefined;
      const sheet = table.sheet?.fill(values) || options.ExcelSheetName || name;
      const render =
        format === 'html' ? html(shape, options) : excel(shape, options, table.fileName?.fill(values) || name, sheet);
      return (sink) => {
        const renderer = render(sink);
        let at = 0;
        return { ...renderer, row: (cells) => at === place && renderer.row(cells), complete: () => void at++ };
      };
    },
  };
}
