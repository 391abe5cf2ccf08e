import { type BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import { CHANNELS } from '../common/bridge.ts';
import { type CommandId, commandInfo, MENUS } from '../common/commands.ts';

const isMac = process.platform === 'darwin';
const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' };

/** On macOS these reach a text field only through their roles. The grid hears the clipboard events that they raise. */
const ROLES: Partial<Record<CommandId, MenuItemConstructorOptions['role']>> = isMac
  ? { 'edit.cut': 'cut', 'edit.copy': 'copy', 'edit.paste': 'paste' }
  : {};

const EXTRAS: Record<string, MenuItemConstructorOptions[]> = {
  File: isMac ? [] : [SEPARATOR, { role: 'quit' }],
  View: [
    SEPARATOR,
    // Ctrl+Minus and Ctrl+0 are the grid's, as in a spreadsheet.
    { role: 'zoomIn', accelerator: 'CmdOrCtrl+Alt+=' },
    { role: 'zoomOut', accelerator: 'CmdOrCtrl+Alt+-' },
    { role: 'resetZoom', accelerator: 'CmdOrCtrl+Alt+0' },
    { role: 'togglefullscreen' },
  ],
  Help: isMac ? [] : [{ role: 'about' }],
};

export function installMenu(window: BrowserWindow): void {
  const item = (id: CommandId): MenuItemConstructorOptions => {
    const { label, keys } = commandInfo(id);
    const accelerator = keys?.[0]?.replace('Mod', 'CmdOrCtrl').replace('Arrow', '');
    const role = ROLES[id];
    if (role) return { id, role };
    // The page handles the keys, the same in a browser as here; the menu only shows them.
    return {
      id,
      label,
      accelerator,
      registerAccelerator: false,
      click: () => window.webContents.send(CHANNELS.command, id),
    };
  };
  const menus = MENUS.map(({ label, groups }) => ({
    label: isMac ? label : label === 'Formulas' ? 'F&ormulas' : `&${label}`,
    submenu: [
      ...groups.flatMap((group, index) => [...(index > 0 ? [SEPARATOR] : []), ...group.map(item)]),
      ...(EXTRAS[label] ?? []),
    ],
  }));
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...menus, { role: 'windowMenu' }] : menus),
  );
}
