import { fileName } from '../../common/address.ts';
import { closeSheets } from '../app/closing.ts';
import { showSettings } from '../app/SettingsDialog.tsx';
import { activateNeighbour, openSqlSheet } from '../app/sheets.ts';
import { type AppState, app, changeSettings, setApp } from '../app/state.ts';
import { editConnection } from '../connections/ConnectionDialog.tsx';
import { hasSql, openDatabaseFile, openSample } from '../connections/connections.ts';
import { closePane } from '../details/panes.ts';
import { focusSheet, focusSoon } from '../ui/focus.ts';
import { showPicker } from '../ui/Picker.tsx';
import { newWorkbook, openWorkbook, saveWorkbook } from '../workbook/workbook.ts';
import { type Handler, type Handlers, onSheet } from './handler.ts';
import { showShortcuts } from './ShortcutsDialog.tsx';

function toggling(panel: NonNullable<AppState['panel']>): Handler {
  return onSheet(() => {
    const closing = app().panel === panel;
    setApp({ panel: closing ? null : panel });
    if (closing) focusSheet();
    else if (panel === 'form') focusSoon('.form-field :is(textarea:read-write, select, input)');
  });
}

const AREAS =
  '.sidebar, .tabs, .toolbar, .parameters, .sql-pane, .find-bar, .chips, .grid, .empty-state, .task-pane, .banner, .panel, .status-bar, .popup, .notice';

function entranceOf(area: Element): HTMLElement | null {
  return (
    area.querySelector('[role=tree], [role=tab][aria-selected=true], .cell-editor, .native-edit-context') ??
    area.querySelector(':is(input, select, textarea, button):enabled')
  );
}

/** Tab belongs to the grid, so this is the way in and out of it. */
function focusArea(step: 1 | -1): void {
  const areas = [...document.querySelectorAll(AREAS)].filter(
    (area) => entranceOf(area) && !area.parentElement?.closest('.sidebar, .panel'),
  );
  const here = areas.findLastIndex((area) => area.contains(document.activeElement));
  const next = areas.at((Math.max(here, step === 1 ? -1 : 0) + step) % areas.length);
  if (next) entranceOf(next)?.focus();
}

function showRecent(): Promise<void> {
  const items = app().settings.recentWorkbooks.map((path) => ({
    label: fileName(path),
    hint: path,
    run: () => openWorkbook(path),
  }));
  return showPicker({ title: 'Recent workbooks', items, empty: 'No workbook like that has been opened.' });
}

export const windowHandlers = {
  'workbook.new': { run: newWorkbook },
  'workbook.open': { run: () => openWorkbook() },
  'workbook.recent': { run: showRecent },
  'workbook.save': { run: () => saveWorkbook(false) },
  'workbook.saveAs': { run: () => saveWorkbook(true) },
  'connection.new': { run: () => editConnection() },
  'connection.file': { run: openDatabaseFile },
  'connection.sample': { run: openSample },
  'sheet.sql': { run: () => openSqlSheet(app().current ?? ''), enabled: () => hasSql() },
  'sheet.close': onSheet((sheet) => (sheet.state.pane ? closePane(sheet) : closeSheets([sheet]))),
  'sheet.next': onSheet(() => activateNeighbour(1)),
  'sheet.previous': onSheet(() => activateNeighbour(-1)),
  'app.settings': { run: showSettings },
  'view.nextArea': { run: () => focusArea(1) },
  'view.previousArea': { run: () => focusArea(-1) },
  'view.form': toggling('form'),
  'view.pending': toggling('pending'),
  'view.theme': { run: () => changeSettings({ theme: app().dark ? 'light' : 'dark' }) },
  'help.keys': { run: showShortcuts },
} satisfies Handlers;
