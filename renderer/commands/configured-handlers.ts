/** The commands that have to do with a database's configuration, and with the layout that it can hold. */

import { type Column, isNumeric, isTemporal } from '../../common/catalog.ts';
import { configuredLayout } from '../../common/sheet/configured-layout.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import type { TotalKind } from '../../common/sheet/totals.ts';
import type { Layout } from '../../common/workbook.ts';
import { markStale, reloadConfiguration, reloadLists, sheetsOn } from '../app/freshness.ts';
import { app, changeSettings, connectionOf, currentLanguage, setApp } from '../app/state.ts';
import { hasSql } from '../connections/connections.ts';
import { goToReferenced, referenceAt, showRelated } from '../details/related.ts';
import { installFramework, openConfigurationTables, removeFramework } from '../developer/framework.ts';
import { showInformation } from '../developer/InformationDialog.tsx';
import { showLog } from '../developer/LogDialog.tsx';
import { hasTotals, TOTAL_NAMES } from '../grid/totals-row.ts';
import { openCellLink } from '../handlers/events.ts';
import { api } from '../host/api.ts';
import { editNames } from '../parameters/NamesDialog.tsx';
import { setCriteria } from '../sheet/criteria.ts';
import { askNumberFormat } from '../sheet/FormatDialog.tsx';
import { setEntries } from '../sheet/layout.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { choose } from '../ui/dialogs.tsx';
import { notify } from '../ui/notices.tsx';
import { showPicker } from '../ui/Picker.tsx';
import { newFromServer } from '../workbook/from-server.ts';
import { onColumn, selectedColumns } from './data-handlers.ts';
import { type Handler, type Handlers, onCells, onSheet } from './handler.ts';

function onDatabase(run: (connection: string) => unknown): Handler {
  const handler = onConnection(run);
  return { ...handler, enabled: () => hasSql() && handler.enabled?.() === true };
}

function onConnection(run: (connection: string) => unknown): Handler {
  return { run: () => run(app().current ?? ''), enabled: () => Boolean(connectionOf(app().current)?.catalog) };
}

const isConfigured = ({ state }: Sheet): boolean => state.data.description?.setup !== undefined;

function applyLayout(sheet: Sheet, { criteria, ...layout }: Layout): Promise<void> {
  const { reloadSeconds, criteria: before } = sheet.state.layout;
  sheet.refresh({ layout: { ...layout, reloadSeconds, criteria: before } });
  return setCriteria(sheet, criteria);
}

/** Keys and references are numbers that nobody wants added up. */
function toggleTotals(sheet: Sheet): void {
  const { data, columns } = sheet.state;
  const { key = [], foreignKeys = [] } = data.description ?? {};
  const isAmount = (column: Column): boolean =>
    isNumeric(shownColumn(column).type) &&
    !key.includes(column.name) &&
    !foreignKeys.some((foreign) => foreign.columns.includes(column.name));
  const sums = columns.filter(isAmount).map(({ name }) => name);
  const showing = !hasTotals(sheet.state);
  setEntries(sheet, (name) => ({
    total: !showing
      ? undefined
      : sums.includes(name)
        ? 'sum'
        : sums.length === 0 && name === columns[0]?.name
          ? 'count'
          : undefined,
  }));
}

function chooseTotal(sheet: Sheet, column: Column): Promise<void> {
  const { type } = shownColumn(column);
  const kinds: TotalKind[] = isNumeric(type)
    ? ['sum', 'average', 'count', 'min', 'max']
    : isTemporal(type)
      ? ['count', 'min', 'max']
      : ['count'];
  const items = [...kinds, undefined].map((total) => ({
    label: total ? TOTAL_NAMES[total] : 'None',
    run: () => setEntries(sheet, (name) => (name === column.name ? { total } : {})),
  }));
  return showPicker({ title: `Total of ${column.label}`, items, empty: 'There is no such total.' });
}

function chooseView(sheet: Sheet): Promise<void> {
  const { description } = sheet.state.data;
  const views = [
    { name: 'Default', layout: configuredLayout(description) },
    ...(description?.setup?.format.views ?? []),
  ];
  const items = views.map(({ name, layout }) => ({ label: name, run: () => applyLayout(sheet, layout) }));
  return showPicker({ title: 'Saved views', items, empty: 'There is no such view.' });
}

async function saveLayout(sheet: Sheet): Promise<void> {
  const { layout, title } = sheet.state;
  const agreed = await choose({
    title: `Save the layout of ${title} in the database?`,
    message: 'Everyone who opens it will start with these columns, widths, formats, totals, sort and filters.',
    choices: [{ value: 'save', label: 'Save layout', tone: 'primary' }],
  });
  if (!agreed) return;
  await api('layout.save', { connection: sheet.connection, query: sheet.query, layout });
  await reloadConfiguration(sheet.connection);
  notify('Saved the layout.');
}

function chooseLanguage(): Promise<void> {
  const tags = new Set(['en', ...app().connections.flatMap(({ catalog }) => catalog?.languages ?? [])]);
  const nameOf = (tag: string): string => {
    try {
      return new Intl.DisplayNames(tag, { type: 'language' }).of(tag) ?? tag;
    } catch {
      return tag;
    }
  };
  const use = (language: string): Promise<unknown> => {
    setApp({ workbookLanguage: null });
    changeSettings({ language });
    return Promise.all(
      app()
        .connections.filter(({ catalog }) => catalog)
        .map(({ profile }) => reloadConfiguration(profile.id, false)),
    );
  };
  const items = [...tags].map((tag) => ({
    label: nameOf(tag),
    hint: tag === currentLanguage() ? `${tag}, in use` : tag,
    run: () => use(tag),
  }));
  return showPicker({
    title: 'Language of the database’s labels',
    items,
    empty: 'The database has no translations into that language.',
  });
}

export const configuredHandlers = {
  'workbook.server': onDatabase(newFromServer),
  'workbook.names': onConnection(editNames),
  'cell.open': onCells(openCellLink, ({ activePlace }) => activePlace?.column.link === true),
  'row.referenced': onCells(goToReferenced, (sheet) => referenceAt(sheet) !== undefined),
  'row.related': onSheet(showRelated, ({ state }) => Boolean(state.data.description?.setup?.anchor)),
  'data.reloadConfiguration': onConnection((connection) =>
    reloadConfiguration(connection).then(() => notify('Reloaded the configuration.')),
  ),
  'data.reloadLists': onSheet(async (sheet) => {
    await reloadLists(sheet, true);
    markStale(
      sheetsOn(sheet.connection).filter((other) => other !== sheet),
      'lists',
    );
    notify('Reloaded the lists.');
  }, isConfigured),
  'column.format': onColumn((sheet) => askNumberFormat(sheet, selectedColumns(sheet))),
  'column.total': onColumn(chooseTotal),
  'layout.totals': onColumn(toggleTotals),
  'layout.views': onSheet(chooseView, ({ state }) => Boolean(state.data.description?.setup?.format.views.length)),
  'layout.save': onSheet(saveLayout, (sheet) => isConfigured(sheet) && hasSql(sheet.connection)),
  'layout.reset': onColumn((sheet) => applyLayout(sheet, configuredLayout(sheet.state.data.description))),
  'sheet.unhide': {
    run: () => app().sheets.map((sheet) => sheet.set({ hidden: false })),
    enabled: () => app().sheets.some(({ state }) => state.hidden),
  },
  'view.language': onDatabase(chooseLanguage),
  'framework.install': onDatabase(installFramework),
  'framework.remove': onDatabase(removeFramework),
  'developer.tables': onDatabase(openConfigurationTables),
  'developer.information': onSheet(showInformation),
  'developer.log': onDatabase(showLog),
} satisfies Handlers;
