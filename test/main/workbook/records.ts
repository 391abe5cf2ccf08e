import type { JournalRecord, OpenWorkbook, StoredEdit } from '../../../common/workbook.ts';

const layout = { columns: [], frozen: 0, criteria: { sort: [], filters: [], search: '' }, reloadSeconds: 0 };

/** A window with a sheet for each name. With `sql` they are SQL sheets. */
export function windowOf(names: string[], { file = '/a.db', sql = '' } = {}): JournalRecord {
  const sheets = names.map((name) => ({
    id: name,
    title: name,
    connection: 'c',
    source: sql ? { kind: 'sql' as const, sql } : { kind: 'object' as const, schema: null, name },
    parameters: [],
    layout,
  }));
  const connections = [{ id: 'c', name: 'C', engine: 'sqlite', file }];
  return { type: 'window', connections, sheets, activeSheet: names[0] ?? null, path: null, modified: false };
}

function insertOf(value: string): StoredEdit {
  return { op: 'insert', row: [], cells: [{ column: 'v', old: null, value }] };
}

export function edits(
  sheet: string,
  values: Record<number, string | null>,
  { reset = false, continues = false } = {},
): JournalRecord {
  const rows = Object.entries(values).map(([row, value]): [number, StoredEdit | null] => [
    Number(row),
    value === null ? null : insertOf(value),
  ]);
  return { type: 'edits', sheet, reset, continues, rows };
}

/** Each sheet's pending values. */
export function valuesOf(recovered: OpenWorkbook | null) {
  const sheets = recovered?.workbook.sheets ?? [];
  return Object.fromEntries(sheets.map((sheet) => [sheet.id, sheet.edits.map((edit) => edit.cells[0]?.value)]));
}
