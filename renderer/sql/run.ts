import { EMPTY_LAYOUT } from '../../common/sheet/configured-layout.ts';
import { selectCell } from '../../common/sheet/selection.ts';
import { SheetData } from '../../common/sheet/sheet-data.ts';
import { mayLetGo } from '../app/closing.ts';
import { reloadConfiguration } from '../app/freshness.ts';
import { reload } from '../app/sheets.ts';
import { app, changeSettings, connectionOf } from '../app/state.ts';
import { readCatalog } from '../connections/connections.ts';
import type { Sheet } from '../sheet/sheet.ts';

const MOST_REMEMBERED = 200;
const LONGEST_REMEMBERED = 20_000;

export function sqlText({ draft, source }: Pick<Sheet['state'], 'draft' | 'source'>): string {
  return draft ?? (source.kind === 'sql' ? source.sql : '');
}

function remember(connection: string, sql: string): void {
  // The history is a plain file, and no place for a password.
  if (sql.length > LONGEST_REMEMBERED || /\b(?:password|identified\s+(?:by|via|with))\b[^;]*'/i.test(sql)) return;
  const others = app().settings.sqlHistory.filter((entry) => entry.connection !== connection || entry.sql !== sql);
  changeSettings({ sqlHistory: [{ connection, sql }, ...others].slice(0, MOST_REMEMBERED) });
}

/** A guess from its words, where a wrong yes costs only a reload. */
function writesConfiguration(connection: string, sql: string): boolean {
  const words = new Set(sql.toLowerCase().match(/[\p{L}\d_]+/gu));
  const tables = connectionOf(connection)?.catalog?.configTables ?? [];
  return (
    ['insert', 'update', 'delete', 'merge', 'replace', 'truncate'].some((word) => words.has(word)) &&
    tables.some(({ object }) => words.has(object.name.toLowerCase()))
  );
}

/** Runs the selected text, or all of it. Edits to another query's rows are dealt with first. */
export async function runSql(sheet: Sheet, selected: string): Promise<void> {
  const text = sqlText(sheet.state);
  const sql = selected.trim() || text.trim();
  if (sql === '') return sheet.host.tell('Type some SQL first.');
  if (sheet.state.loading) return sheet.host.tell('The last statement is still running. Wait for it, or cancel it.');
  const { source, layout } = sheet.state;
  if (source.kind !== 'sql' || source.sql !== sql) {
    if (!(await mayLetGo([sheet]))) return;
    const fresh = {
      data: new SheetData(null),
      selection: selectCell({ row: 0, column: 0 }),
      refusal: null,
      target: undefined,
      inDoubt: false,
    };
    sheet.refresh(
      {
        ...fresh,
        source: { kind: 'sql', sql },
        draft: text,
        layout: { ...EMPTY_LAYOUT, reloadSeconds: layout.reloadSeconds },
      },
      0,
    );
    void sheet.journal('all');
  }
  remember(sheet.connection, sql);
  await reload(sheet, { mayWrite: true });
  if (writesConfiguration(sheet.connection, sql)) await reloadConfiguration(sheet.connection);
  else if (/\b(?:create|alter|drop|rename)\b/i.test(sql)) await readCatalog(sheet.connection);
}
