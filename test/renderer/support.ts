import { afterAll, beforeAll, expect } from 'vitest';
import type { Api } from '../../common/api.ts';
import { localeOf } from '../../common/locale/locale.ts';
import { EMPTY_LAYOUT } from '../../common/sheet/configured-layout.ts';
import { typedEntry } from '../../common/sheet/draft.ts';
import { setCells } from '../../common/sheet/gestures.ts';
import { editedRows, storedEdit } from '../../common/sheet/stored-edits.ts';
import { type StoredSheet, workbookSchema } from '../../common/workbook.ts';
import type { EngineHost } from '../../main/engine.ts';
import { saveSheets } from '../../renderer/saving/save-sheets.ts';
import type { SheetHost } from '../../renderer/sheet/core.ts';
import { loadSheet } from '../../renderer/sheet/loading.ts';
import { Sheet } from '../../renderer/sheet/sheet.ts';
import { createDatabase, type EngineName, type TestDatabase } from '../support/databases.ts';
import { startEngine, type TestEngine } from '../support/engine.ts';

export const LOCALE = localeOf('en-US');

export function unloadedSheet(api: Api, stored: Partial<StoredSheet> = {}, host: Partial<SheetHost> = {}): Sheet {
  const source = { kind: 'object', schema: null, name: 't' } as const;
  return new Sheet(
    { id: 's', title: 't', connection: 'c', source, parameters: [], layout: EMPTY_LAYOUT, edits: [], ...stored },
    { api, locale: () => LOCALE, journal: async () => {}, tell: () => {}, ...host },
  );
}

export async function load(sheet: Sheet): Promise<Sheet> {
  await loadSheet(sheet);
  expect(sheet.state.failure).toBeNull();
  return sheet;
}

/** A database and an engine for the tests of the enclosing `describe`. */
export function useDatabase(name: EngineName, options: Partial<EngineHost> = {}) {
  let engine: TestEngine;
  let database: TestDatabase;
  let connection: string;
  beforeAll(async () => {
    engine = startEngine(options);
    database = await createDatabase(name);
    connection = await engine.connect(database);
  });
  afterAll(async () => {
    await engine.close();
    await database.drop();
  });
  return {
    run: (sql: string) => database.run(sql.replaceAll('AUTO_ID', database.autoId)),
    rows: (sql: string) => database.rows(sql),
    get engine() {
      return engine;
    },
    get database() {
      return database;
    },
    open: (table: string, host?: Partial<SheetHost>) =>
      load(
        unloadedSheet(
          engine.api,
          { connection, source: { kind: 'object', schema: database.schema, name: table } },
          host,
        ),
      ),
  };
}

export function storedEdits({ state: { data } }: Sheet) {
  return editedRows(data).map(([row, edit]) => storedEdit(data, row, edit));
}

/** The sheet as the next start would bring it back. */
export function restarted(sheet: Sheet): Promise<Sheet> {
  const text = JSON.stringify({
    connections: [],
    sheets: [{ ...sheet.head, edits: storedEdits(sheet) }],
    activeSheet: null,
  });
  return load(unloadedSheet(sheet.host.api, workbookSchema.parse(JSON.parse(text)).sheets[0], sheet.host));
}

export function shown(sheet: Sheet) {
  const { data, view } = sheet.state;
  return Array.from({ length: view.count }, (_, index) =>
    data.columns.map(({ name }) => data.current(view.rowAt(index) ?? -1, name)),
  );
}

export function cell(row: number, column: number) {
  return [{ top: row, bottom: row, left: column, right: column }];
}

export function type(sheet: Sheet, row: number, column: number, text: string): Promise<void> {
  return sheet.edit(setCells(cell(row, column), (target) => typedEntry(target, text, LOCALE)));
}

export async function save(sheet: Sheet) {
  const outcome = await saveSheets([sheet]);
  if (outcome.status === 'saved') await outcome.reloaded;
  return outcome;
}
