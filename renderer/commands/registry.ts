import { COMMANDS, type CommandId, commandInfo } from '../../common/commands.ts';
import { familyOf } from '../app/family.ts';
import { openObject } from '../app/sheets.ts';
import { app, connectionOf } from '../app/state.ts';
import { exportHandlers } from '../export/handlers.ts';
import { configuredActions, configuredContextMenu } from '../handlers/menu-items.ts';
import { importHandlers } from '../import/handlers.ts';
import { sourceHandlers } from '../sources/handlers.ts';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { isTextField } from '../ui/focus.ts';
import { notify, report } from '../ui/notices.tsx';
import { showPicker } from '../ui/Picker.tsx';
import { webHandlers } from '../web/handlers.ts';
import { configuredHandlers } from './configured-handlers.ts';
import { dataHandlers } from './data-handlers.ts';
import { editHandlers } from './edit-handlers.ts';
import { formulaHandlers } from './formula-handlers.ts';
import type { Handler } from './handler.ts';
import { shortcutOf } from './shortcuts.ts';
import { windowHandlers } from './window-handlers.ts';

const HANDLERS: Record<CommandId, Handler> = {
  ...windowHandlers,
  ...editHandlers,
  ...dataHandlers,
  ...configuredHandlers,
  ...formulaHandlers,
  ...sourceHandlers,
  ...webHandlers,
  ...importHandlers,
  ...exportHandlers,
  'view.palette': { run: showPalette },
};

export function isEnabled(id: CommandId): boolean {
  return HANDLERS[id].enabled?.() ?? true;
}

export function runCommand(id: CommandId): void {
  if (isDialogOpen() || app().halted) return;
  const { active } = app();
  const reason = active?.state.data.description?.readOnlyReason;
  if (isEnabled(id)) void (async () => HANDLERS[id].run())().catch(report);
  else if (id === 'edit.undo' && active && familyOf(active).some(({ editCount }) => editCount > 0))
    notify('There is nothing to undo in these rows. Pending Changes (F8) can revert the others.');
  else if (id === 'edit.undo') notify('There is nothing to undo in these rows.');
  else if (reason && /^(?:cell|row)\.|^edit\.(?:cut|fill)|^data\.save/.test(id)) notify(reason);
}

const TEXT_COMMANDS: Partial<Record<CommandId, string>> = {
  'edit.undo': 'undo',
  'edit.redo': 'redo',
  'edit.cut': 'cut',
  'edit.copy': 'copy',
  'edit.selectAll': 'selectAll',
};

/** From the native menu, whose Edit items belong to a text field while that has the keyboard. */
export function runMenuCommand(id: CommandId, paste: () => void): void {
  const textCommand = TEXT_COMMANDS[id];
  if (isTextField(document.activeElement) && id === 'edit.paste') paste();
  else if (isTextField(document.activeElement) && textCommand) document.execCommand(textCommand);
  else runCommand(id);
}

function showPalette(): Promise<void> {
  const commands = (Object.keys(COMMANDS) as CommandId[])
    .filter((id) => id !== 'view.palette' && isEnabled(id))
    .map((id) => ({ label: commandInfo(id).label, hint: shortcutOf(id), run: () => runCommand(id) }));
  const { profile, catalog } = connectionOf(app().current) ?? {};
  const { active } = app();
  const actions = [...configuredActions(active), ...configuredContextMenu(active)]
    .flat()
    .filter(({ disabled }) => !disabled)
    .map(({ label, run }) => ({ label, hint: `action of ${active?.state.title}`, run: () => run?.() }));
  const objects = (catalog?.objects ?? [])
    .filter(({ hidden }) => !hidden)
    .map((object) => ({
      label: object.label,
      hint: [object.type, object.schema].filter(Boolean).join(' in '),
      run: () => profile && openObject(profile.id, object),
    }));
  return showPicker({
    title: 'Type a command or a table’s name',
    items: [...actions, ...commands, ...objects],
    empty: 'No command or table matches.',
  });
}
