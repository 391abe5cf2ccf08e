import type { Column } from '../../common/catalog.ts';
import { jsonObjects } from '../../common/clipboard/copy-as.ts';
import { csvField } from '../../common/csv.ts';
import type { ExportColumn, ExportSheet } from '../../common/export.ts';
import type { Job } from '../../common/job.ts';
import { type Block, csvLine, exportedColumns, exportedRows } from '../../common/sheet/export-rows.ts';
import { textOf } from '../../common/sheet/grid.ts';
import { truthOf } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import { formatted, layoutEntry } from '../grid/configured-look.ts';
import { usualWidth } from '../grid/widths.ts';
import type { Sheet } from '../sheet/sheet.ts';

export type ExportFormat = 'xlsx' | 'csv' | 'json' | 'pdf';

export interface ExportPlan {
  format: ExportFormat;
  path: string;
  /** CSV for a spreadsheet on this computer, and not for a program. */
  localized: boolean;
}

const CELLS_AT_A_TIME = 20_000;
/** Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';

function headsOf(sheet: Sheet, block: Block): ExportColumn[] {
  return exportedColumns(block).map(({ label, type }, place) => {
    const column = block.columns[place] as Column;
    const { width = usualWidth(sheet, column), format } = layoutEntry(sheet.state.layout, column.name) ?? {};
    return { label, type, width, format };
  });
}

/** For a report. A PDF gets the cells' text, and Excel their values. */
export function* wholeSheet(sheet: Sheet, block: Block, format: 'xlsx' | 'pdf'): Job<ExportSheet> {
  const { layout, title } = sheet.state;
  const { locale } = block.grid;
  const columns = exportedColumns(block).map((column, place) => ({
    ...column,
    name: block.columns[place]?.name ?? '',
  }));
  const shown = (value: Value, place: number): string => {
    const column = columns[place] as Column;
    if (column.type.kind === 'boolean' && typeof value === 'string') return truthOf(value) ? '✓' : '';
    return formatted(layout, column, value, locale)?.text ?? textOf(column, value, locale);
  };
  const rows = yield* exportedRows(block, 0, block.rows.length);
  return { title, columns: headsOf(sheet, block), rows: format === 'pdf' ? rows.map((row) => row.map(shown)) : rows };
}

/** What comes before the rows, the rows of one batch, and what comes after them. */
function textFormat(
  block: Block,
  { format, localized }: ExportPlan,
): [string, (rows: Value[][], from: number) => string, string] {
  const columns = exportedColumns(block);
  if (format === 'json') {
    const objectOf = jsonObjects(columns);
    return ['[', (rows, from) => `${from > 0 ? ',' : ''}\n  ${rows.map(objectOf).join(',\n  ')}`, '\n]\n'];
  }
  const locale = localized ? block.grid.locale : undefined;
  const separator = locale?.decimal === ',' ? ';' : ',';
  const names = columns.map(({ name }) => csvField(name, true, separator)).join(separator);
  const lines = (rows: Value[][]): string => rows.map((row) => csvLine(columns, row, separator, locale)).join('');
  return [`${localized ? BYTE_ORDER_MARK : ''}${names}\r\n`, lines, ''];
}

export function* exporting(sheet: Sheet, block: Block, plan: ExportPlan, task: string): Job {
  const { api } = sheet.host;
  const { format, path } = plan;
  if (format === 'pdf') {
    yield api('report.write', { path, kind: format, sheets: [yield* wholeSheet(sheet, block, format)] });
    return;
  }
  const head = format === 'xlsx' ? { title: sheet.state.title, columns: headsOf(sheet, block) } : undefined;
  const [start, textOfRows, end] = head ? [] : textFormat(block, plan);
  yield api('export.open', { task, path, sheet: head });
  yield api('export.write', { task, text: start });
  const count = Math.ceil(CELLS_AT_A_TIME / block.columns.length);
  for (let from = 0; from < block.rows.length; from += count) {
    const rows = yield* exportedRows(block, from, count);
    yield api('export.write', textOfRows ? { task, text: textOfRows(rows, from) } : { task, rows });
  }
  yield api('export.write', { task, text: end });
  yield api('export.close', { task });
}
