import { COMMANDS, type CommandId, commandInfo } from '../../common/commands.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { spellKeys } from './shortcuts.ts';

const GRID_KEYS: [string, string][] = [
  ['Replace the cell', 'Just type'],
  ['Edit the cell, or pick a value', 'F2'],
  ['Enter, and move down or right', 'Enter, Tab'],
  ['Enter into every selected cell', 'Mod+Enter'],
  ['New line in a cell', 'Alt+Enter'],
  ['Leave the cell as it was', 'Esc'],
  ['Clear the selection', 'Delete'],
  ['Tick a checkbox', 'Space'],
  ['Jump to the edge of the data', 'Mod+arrow'],
  ['Extend the selection', 'Shift+any move'],
  ['Select rows, columns', 'Shift+Space, Ctrl+Space'],
  ['Context menu', 'Shift+F10'],
];

export function showShortcuts(): Promise<unknown> {
  const commands = (Object.keys(COMMANDS) as CommandId[]).flatMap((id): [string, string][] => {
    const { label, keys } = commandInfo(id);
    return keys ? [[label.replace('…', ''), keys.slice(0, 2).join(', ')]] : [];
  });
  return showDialog((close) => (
    <Dialog title="Keyboard shortcuts" size="large" cancelLabel="Close" onCancel={close}>
      <dl className="shortcuts" tabIndex={0}>
        {[...GRID_KEYS, ...commands].map(([label, keys]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{spellKeys(keys)}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  ));
}
