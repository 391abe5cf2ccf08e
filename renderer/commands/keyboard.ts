import { type CommandId, commandInfo } from '../../common/commands.ts';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { isTextField } from '../ui/focus.ts';
import { commandFor } from './shortcuts.ts';

export function listenForKeys(view: Window, run: (id: CommandId) => void): void {
  // Monaco would take Ctrl+K for the start of a chord.
  const first = (event: KeyboardEvent): void => {
    if (commandFor(event) !== 'view.palette') return;
    event.preventDefault();
    event.stopPropagation();
    run('view.palette');
  };
  view.addEventListener('keydown', first, true);
  view.addEventListener('keydown', (event) => {
    const id = event.defaultPrevented || event.isComposing ? undefined : commandFor(event);
    // Only the browser's own paste event may read the clipboard.
    if (!id || id === 'edit.paste' || id === 'edit.pasteValues') return;
    const isText =
      isTextField(event.target) && !(id === 'cell.expand' && (event.target as Element).matches('.cell-editor'));
    if (commandInfo(id).gridOnly && (isText || isDialogOpen())) return;
    event.preventDefault();
    run(id);
  });
}
