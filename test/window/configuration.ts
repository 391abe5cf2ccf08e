import type { Desktop } from '../support/window.ts';

const quoted = (value: string | number | undefined) =>
  value === undefined ? 'NULL' : `'${String(value).replaceAll("'", "''")}'`;

export const CONFIGURATION = `
  CREATE TABLE handlers (id AUTO_ID, table_schema text, table_name text, column_name text, event_name text, handler_schema text,
    handler_name text, handler_type text, handler_code text, target_worksheet text, menu_order integer, edit_parameters integer);
  CREATE TABLE objects (id AUTO_ID, table_schema text, table_name text, table_type text, table_code text,
    insert_object text, update_object text, delete_object text);`;

interface Row {
  column?: string;
  name?: string;
  type?: string;
  code?: string;
  target?: string;
  order?: number;
  edit?: number;
}

export function handler(table: string, event: string, { column, name, type, code, target, order, edit }: Row = {}) {
  return `INSERT INTO handlers (table_name, column_name, event_name, handler_name, handler_type, handler_code, target_worksheet, menu_order, edit_parameters)
    VALUES (${[table, column, event, name, type ?? (code ? 'CODE' : undefined), code, target, order, edit].map(quoted)});`;
}

export function codeObject(name: string, code: string) {
  return `INSERT INTO objects (table_name, table_type, table_code) VALUES (${[name, 'CODE', code].map(quoted)});`;
}

export async function act(win: Desktop, item: string) {
  await win.button('Actions').click();
  await win.page.getByRole('menuitem', { name: item }).click();
}

export function pane(win: Desktop, title: string, page = win.page) {
  const region = page.getByRole('region', { name: title, exact: true });
  return Object.assign(region, {
    cell: (row: number, column: string) => region.locator(`[row-index="${row}"] [col-id="${column}"]`),
  });
}

/** Stands in for the system's browser and mail program, and gives the links that they were handed. */
export async function catchLinks(win: Desktop) {
  await win.app.evaluate(async ({ shell }) => {
    const opened: string[] = [];
    Object.assign(globalThis, { opened });
    shell.openExternal = async (link) => void opened.push(link);
  });
  return () => win.app.evaluate(async () => (globalThis as unknown as { opened: string[] }).opened);
}
