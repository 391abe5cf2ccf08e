/** Keeps sheets up with what has happened elsewhere. Those out of sight catch up when they are next shown. */

import { foldName } from '../../common/names.ts';
import { connectLabels } from '../../common/sheet/labels.ts';
import { api } from '../host/api.ts';
import type { SheetCore } from '../sheet/core.ts';
import { askList, loadSheet } from '../sheet/loading.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { report } from '../ui/notices.tsx';
import { familyOf, masterOf } from './family.ts';
import { app, connectionOf, currentLanguage, updateConnection, useApp } from './state.ts';

const stale = new WeakMap<Sheet, 'lists' | 'rows'>();

/** Takes new lists without loading the rows again. `fresh` also runs the routines behind them again. */
export async function reloadLists(sheet: Sheet, fresh: boolean): Promise<void> {
  const { data, source, parameters: given } = sheet.state;
  if (source.kind === 'sql' || !data.description) return;
  const { columns, parameters } = await api('query.describe', {
    connection: sheet.connection,
    query: sheet.query,
    freshLists: fresh,
  });
  if (sheet.state.data !== data || sheet.state.parameters !== given) return;
  connectLabels([...columns, ...parameters], askList(sheet));
  for (const column of data.columns) column.list = columns.find(({ name }) => name === column.name)?.list;
  // The values stay those that the rows were loaded with.
  const bar = sheet.state.bar.map((parameter) => ({
    ...parameter,
    list: parameters.find(({ name }) => name === parameter.name)?.list,
  }));
  sheet.refresh({ bar });
}

function catchUp(): void {
  const { active } = app();
  for (const sheet of active ? familyOf(active) : []) {
    const need = sheet.state.parked || sheet.state.waiting ? undefined : stale.get(sheet);
    if (need) stale.delete(sheet);
    if (need === 'rows') void loadSheet(sheet);
    else if (need === 'lists') reloadLists(sheet, false).catch(report);
  }
}

export function markStale(sheets: Sheet[], need: 'lists' | 'rows'): void {
  for (const sheet of sheets) {
    if (sheet.state.source.kind !== 'sql' && sheet.state.data.description && stale.get(sheet) !== 'rows')
      stale.set(sheet, need);
  }
  catchUp();
}

export function keepSheetsFresh(): void {
  useApp.subscribe(({ active }, before) => active !== before.active && catchUp());
}

export function sheetsOn(connection: string): Sheet[] {
  return app().sheets.filter((sheet) => sheet.connection === connection);
}

/** Reads a database's configuration again, or only its labels, and has its sheets follow. */
export async function reloadConfiguration(connection: string, fresh = true): Promise<void> {
  const before = connectionOf(connection)?.catalog?.objects ?? [];
  const catalog = await api('catalog.read', { connection, language: currentLanguage(), fresh });
  updateConnection(connection, { catalog });
  for (const sheet of sheetsOn(connection)) {
    const { source, title } = sheet.state;
    const isOwn = ({ schema, name }: (typeof before)[number]): boolean =>
      source.kind === 'object' && source.name === name && source.schema === schema;
    if (before.find(isOwn)?.label === title) sheet.set({ title: catalog.objects.find(isOwn)?.label ?? title });
  }
  markStale(sheetsOn(connection), 'rows');
}

/** A save may have changed other sheets' lists, its master's totals, or the configuration itself. */
export function afterWriting(sheet: SheetCore): void {
  const { description } = sheet.state.data;
  const written = description?.setup?.saving.writes ?? [foldName(description?.target?.name ?? '')];
  const tables = connectionOf(sheet.connection)?.catalog?.configTables ?? [];
  if (tables.some(({ object }) => written.includes(foldName(object.name))))
    return void reloadConfiguration(sheet.connection).catch(report);
  const depends = ({ state: { data, bar } }: Sheet): boolean =>
    [...data.columns, ...bar].some(({ list }) => list?.dependsOn.some((name) => written.includes(name)));
  markStale(sheetsOn(sheet.connection).filter(depends), 'lists');
  for (let master = masterOf(sheet); master; master = masterOf(master)) {
    if (master.state.data.description?.type !== 'table') markStale([master], 'rows');
  }
}
