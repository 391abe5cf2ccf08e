import {
  COLUMN_COMMANDS,
  type CommandId,
  commandInfo,
  FORMULA_COMMANDS,
  LAYOUT_COMMANDS,
  MENUS,
} from '../../common/commands.ts';
import { app } from '../app/state.ts';
import { configuredActions, configuredContextMenu } from '../handlers/menu-items.ts';
import type { MenuGroups, MenuItem } from '../ui/menus.tsx';
import { isEnabled, runCommand } from './registry.ts';
import { shortcutOf } from './shortcuts.ts';

export function commandItems(...ids: CommandId[]): MenuItem[] {
  return ids.map((id) => ({
    label: commandInfo(id).label,
    hint: shortcutOf(id),
    disabled: !isEnabled(id),
    run: () => runCommand(id),
  }));
}

function copyAsItem(): MenuItem {
  return {
    label: 'Copy As',
    submenu: [commandItems('copy.names', 'copy.csv', 'copy.json', 'copy.markdown', 'copy.sql')],
  };
}

function columnItems(): MenuItem[] {
  return commandItems(...COLUMN_COMMANDS);
}

function formulaItems(): MenuItem[] {
  return commandItems(...FORMULA_COMMANDS).filter(({ disabled }) => !disabled);
}

export function cellMenu(): MenuGroups {
  const configured = configuredContextMenu(app().active);
  const cell = commandItems('cell.expand', 'cell.null', 'cell.empty', 'cell.default', 'cell.revert');
  return [
    ...configured,
    commandItems('cell.open', 'row.referenced', 'row.related').filter(({ disabled }) => !disabled),
    commandItems('quotes.chart', 'quotes.ladder').filter(({ disabled }) => !disabled),
    [...commandItems('edit.cut', 'edit.copy'), copyAsItem(), ...commandItems('edit.paste')],
    // The database's items need the room.
    configured.flat().length > 0 ? [{ label: 'Cell', submenu: [cell] }] : cell,
    commandItems('row.add', 'row.duplicate', 'row.delete'),
    [...commandItems('filter.value'), { label: 'Column', submenu: headerMenu() }],
  ];
}

export function headerMenu(): MenuGroups {
  return [
    commandItems('sort.ascending', 'sort.descending', 'filter.column', 'filter.clear'),
    formulaItems(),
    columnItems(),
  ];
}

export function actionsMenu(): MenuGroups {
  return [
    ...configuredActions(app().active),
    commandItems('data.saveAll', 'data.discard'),
    commandItems('import.file', 'export.sheet'),
    commandItems('edit.find', 'edit.replace', 'filter.clear', 'data.timer'),
    formulaItems(),
    [
      copyAsItem(),
      { label: 'Columns', submenu: [columnItems()] },
      { label: 'Layout', submenu: [commandItems(...LAYOUT_COMMANDS)] },
    ],
  ];
}

/** The menu bar, for a browser, which has none to offer. */
export function appMenu(): MenuGroups {
  return [MENUS.map(({ label, groups }) => ({ label, submenu: groups.map((group) => commandItems(...group)) }))];
}
